"""The words that head columns and label rows, in the languages that we know. Structure covers the rest."""

# ruff: noqa: RUF001 (other alphabets are meant here)
from collections.abc import Iterable
from functools import lru_cache

from noisygate.formats.answers.roles import RowRole
from noisygate.formats.tables import vocabulary as shared
from noisygate.formats.tables.vocabulary import NAMING, PART_OF_NAME, Words, plain, words_in

# Headings of columns about the learner.
_LEARNER = shared.LEARNER | Words.of("person, subject, child, stud", plurals=True)
_FULL_NAME = Words.of("""name, names, full name, your name, display name, nom, nom complet, nombre, nome,
    naam, nombre completo, nome completo, namn, navn, nimi, imię i nazwisko, ad soyad, ФИО,
    姓名, 氏名, 名前, 이름""")
PERSONAL_NAME = _FULL_NAME | PART_OF_NAME | Words.of("", fillers="and, und, et, y, e, en, och, i")
_ACCOUNT = Words.of("""id, username, user name, userid, studentid, idstud, email, e mail, email address,
    sid, e mail address, login, id number, sis id, external id, custom id, zip grade id, roll no,
    roll number, login id, E-Mail-Adresse, Benutzername, Matrikelnummer, adresse de courriel,
    adresse e mail, courriel, matricola, dirección de correo, correo electrónico,
    dirección de correo electrónico, indirizzo email, e mailadres""")
CLASS = Words.of("""class, class name, quiz class, section, group, teaching group, period, Klasse, Kurs,
    Gruppe, classe, groupe, clase, grupo, turma, klas, klass, klasa""")
GROUP = Words.of("""class, section, group, form, set, year, school, teacher, course, gender, sex, age, status,
    state, date, time, timestamp, version, booklet, quiz, test, quiz name, quiz class, attempt, Klasse, Kurs,
    Gruppe, Fach, Datum, classe, groupe, matière, clase, grupo, curso, asignatura, materia, turma, klas""")
TOTAL = Words.of(
    """total, totals, sum, score, total score, total points, total marks, points, marks, mark,
    grade, result, percent, percentage, %, Summe, Gesamt, Punkte, Punktzahl, Gesamtpunktzahl, Bewertung, note,
    score total, puntuación, puntuación total, calificación, nota, totale, punteggio, pontuação, totaal""",
    fillers="raw, final, overall, out, of",
).loose()

# Words above a column of questions.
_STEP = Words.of("step", f"{NAMING}, text, title, label", plurals=True)
QUESTION_OR_PART = shared.QUESTION | shared.PART | _STEP

MARK_UNITS = Words.of("""mark, marks, m, mk, mks, point, points, pt, pts, p, Punkt, Punkte, Pkt, BE, punto,
    puntos, ptos, punti, ponto, pontos, punt, punten, poäng, poeng, балл, балла, баллов, 分, 点""")

# Words in the label of a row that is no learner. A label counts only if it has no other words.
FULL_ROW = Words.of("""max, maximum, maximal, maximale, possible, full, available, out, worth, weight,
    weights, Maximalpunktzahl, Maximalpunkte, Höchstpunktzahl, erreichbar, erreichbare, mögliche,
    barème, maximaux, máximo, máxima, máximos, posibles, massimo, massimi, maximaal, maxpoäng, maks,
    максимум, 满分, 配点""")
_MARKS_ROW = Words(MARK_UNITS.phrases - {"mark", "m", "p", "be", "mk"}) | Words.of("""score, scores,
    value, Punktzahl, puntuación, puntaje, punteggio, pontuação, valor, note, nota""")
SUMMARY_ROW = Words.of("""total, totals, sum, average, averages, avg, mean, median, min, minimum, facility, %,
    difficulty, percent, percentage, count, number, deviation, stdev, Summe, Gesamt, Durchschnitt, Schnitt,
    Gesamtdurchschnitt, Gruppendurchschnitt, Klassendurchschnitt, Mittelwert, moyenne, somme, promedio, media,
    suma, totale, somma, soma, gemiddelde, totaal, medel, medelvärde, gjennomsnitt, keskiarvo, średnia,
    průměr, ortalama, среднее, итого, 平均, 合计, 合計""")
KEY_ROW = Words.of("""key, keys, answerkey, answer, answers, response, correct, solution, solutions,
    scheme, Lösung, Lösungen, Musterlösung, Schlüssel, Lösungsschlüssel, richtige, Antwort, Antworten,
    corrigé, clé, réponse, réponses, clave, solución, soluciones, respuesta, respuestas, chiave,
    soluzione, soluzioni, risposta, risposte, gabarito, chave, resposta, respostas, sleutel, antwoord,
    antwoorden, facit, fasit, klucz, odpowiedzi, anahtarı, ключ, ответы, 答案, 正解""")
_ABOUT_ROW = Words.of("""topic, topics, skill, skills, type, category, text, description, Thema, thème, tema,
    compétence""")
_FILLERS = Words.of(
    "",
    fillers="""of, the, per, class, group, overall, all, right, model, mark, standard, std, question, de,
    la, du, des, di, Klasse, Gruppe, classe, groupe, générale, globale, general, geral, generale, complessiva,
    bonne, bonnes, correcte, correctes, correcta, correctas, corretta, corrette, correta, juiste, algemeen,
    cevap, общее, правильные""",
)
NO_LEARNER = FULL_ROW | _MARKS_ROW | SUMMARY_ROW | KEY_ROW | _ABOUT_ROW | _FILLERS
_GIVEN_NAMES = {"Max", "Min", "max", "min", "MAX", "MIN", "Maks", "Massimo", "Suma", "Soma"}
_GIVEN_NAMES |= {"Máximo", "Maximo", "Máxima"}


@lru_cache(maxsize=4096)
def names_learners(heading: str) -> bool:
    return heading in _LEARNER or heading in PERSONAL_NAME or heading in _ACCOUNT


def is_about_learner(heading: str) -> bool:
    """Whether it heads their name, their total or a group that they are in, and so no question."""
    return names_learners(heading) or heading in TOTAL or heading in GROUP


@lru_cache(maxsize=4096)
def role_of_label(label: str) -> RowRole:
    """It counts only if it has no other words, since Max Key may be a learner.

    >>> [role_of_label(label).name for label in ("Max marks", "Class average 2026", "Key", "Max", "Ana Key")]
    ['FULL', 'UNUSED', 'KEY', 'LEARNER', 'LEARNER']
    """
    words = words_in(label)
    if sum(map(str.isalpha, words)) > 1:
        words = tuple(word for word in words if not word[0].isdigit())
    if (text := " ".join(words)) not in NO_LEARNER or label in _GIVEN_NAMES:
        return RowRole.LEARNER
    if FULL_ROW.occurs_in(text):
        return RowRole.FULL
    if SUMMARY_ROW.occurs_in(text) or _ABOUT_ROW.occurs_in(text):
        return RowRole.UNUSED
    return RowRole.KEY if KEY_ROW.occurs_in(text) else RowRole.FULL


def may_hold_labels(cells: Iterable[str]) -> bool:
    """For many rows at once, which is far quicker than asking each."""
    return not NO_LEARNER.phrases.isdisjoint(plain(" ".join(cells)).split())
