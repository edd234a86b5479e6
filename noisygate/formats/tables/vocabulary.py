"""Matching a heading against words, and the words that head both a Q-matrix and a class's answers."""

# ruff: noqa: RUF001 (other alphabets are meant here)
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from noisygate.formats.tables.cells import folded

_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+|%")
_LONGEST_HEADING = 200


def plain(text: str) -> str:
    """The words alone.

    >>> plain("Prénom:"), plain("StudentID"), plain("E-Mail_Adresse")
    ('prenom', 'student id', 'e mail adresse')
    """
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", folded(_CAMEL_CASE.sub(" ", text))))
    return " ".join(_WORD.findall(bare))


def phrases(listing: str) -> tuple[str, ...]:
    """Commas part them."""
    return tuple(filter(None, map(plain, listing.split(","))))


@lru_cache(maxsize=8192)
def words_in(heading: str, is_loose: bool = False) -> tuple[str, ...]:
    """Loosely, numbers and a remark in brackets are left out.

    >>> words_in("Compétence_2"), words_in("KC2 (Default)", is_loose=True)
    (('competence', '2'), ('kc',))
    """
    text = heading[:_LONGEST_HEADING]
    words = re.sub(r"\d", " ", plain(text.partition("(")[0])) if is_loose else plain(text)
    return tuple(words.split())


@dataclass(frozen=True)
class Words:
    """A heading is in it if it is one of the phrases, or is made of its single words and any fillers.

    >>> ["Anon Student Id" in LEARNER, "Student age" in LEARNER, "Q1" in QUESTION, "Q1" in QUESTION.loose()]
    [True, False, False, True]
    """

    phrases: frozenset[str]
    fillers: frozenset[str] = frozenset()
    is_loose: bool = False

    @classmethod
    def of(cls, listing: str, fillers: str = "", plurals: bool = False) -> "Words":
        found = phrases(listing)
        forms = [*found, *(f"{each}s" for each in found if plurals)]
        return cls(frozenset(forms), frozenset(phrases(fillers)))

    def loose(self) -> "Words":
        """The same, whatever number or remark in brackets a heading has."""
        return replace(self, is_loose=True)

    def __or__(self, other: "Words") -> "Words":
        return replace(self, phrases=self.phrases | other.phrases, fillers=self.fillers | other.fillers)

    def __contains__(self, heading: str) -> bool:
        words = words_in(heading, self.is_loose)
        is_made_of_them = not self.phrases.isdisjoint(words) and self.fillers >= set(words) - self.phrases
        return is_made_of_them or " ".join(words) in self.phrases

    def occurs_in(self, text: str) -> bool:
        return not self.phrases.isdisjoint(words_in(text, self.is_loose))


NAMING = """id, ids, identifier, code, codes, name, names, no, nr, num, number, n, s, nummer, numéro, nom,
    nombre, de, del, la, l, du, der"""
"""Words that turn a thing into its name, as in "Question no." and "Nombre del alumno"."""

QUESTION = Words.of(
    """question, item, task, exercise, problem, prob, q, qu, qn, ques, ex, Frage, Fragen, Aufgabe, Aufgaben,
    exercice, pregunta, ejercicio, reactivo, domanda, domande, quesito, esercizio, questão, questões,
    pergunta, vraag, vragen, opgave, uppgift, fråga, oppgave, spørsmål, kysymys, tehtävä, pytanie, zadanie,
    otázka, úloha, feladat, soru, вопрос, задание, задача,
    问题, 题目, 题号, 试题, 問, 問題, 設問, 문항""",
    NAMING,
    plurals=True,
)
PART = Words.of(
    """part, sub, subquestion, subitem, subpart, Teil, Teilaufgabe, partie, sous, parte, apartado, inciso,
    alínea, onderdeel, deel, deluppgift, podpunkt, пункт, 小题, 小问""",
    f"{NAMING}, question, item",
    plurals=True,
)
LEARNER = Words.of(
    """learner, student, pupil, candidate, participant, examinee, respondent, user, player, Schüler,
    Schülerin, Teilnehmer, élève, étudiant, alumno, alumna, estudiante, aluno, studente, alunno,
    allievo, leerling, elev, uczeń, öğrenci, ученик, студент, 学生""",
    f"{NAMING}, anon",
    plurals=True,
)
PART_OF_NAME = Words.of("""first name, firstname, given name, forename, first, last name, lastname,
    family name, surname, last, Vorname, Nachname, Familienname, prénom, nom de famille, apellido,
    apellidos, apellido s, cognome, sobrenome, apelido, voornaam, achternaam, förnamn, efternamn,
    fornavn, etternavn, efternavn, etunimi, sukunimi, imię, nazwisko, jméno, příjmení, adı, soyadı, имя,
    фамилия, 姓, 名""")
