"""How each platform heads its columns. Every file is tried against all of it, so none needs recognising."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from noisygate.formats.answers.roles import Role
from noisygate.formats.tables.vocabulary import phrases


class Platform(NamedTuple):
    name: str
    words: Mapping[Role, str] = {}
    """What a column holds, as in "Points 3", "Q3 points" or, in a log, "Points". The best come first."""
    beside: str = ""
    """A heading that repeats another one as its `stem`, with a `word` in any language."""
    before_marks: str = ""
    """A heading that is followed by its marks, under the full marks as their heading."""
    sheet: str = ""
    """The one to read, of several."""


PLATFORMS = (
    Platform("Google Forms", beside=r"(?P<stem>.+) \[(?P<word>[^\[\]]{1,30})\]"),
    Platform("Microsoft Forms", beside=r"(?P<word>[^\d\-–]{1,30}) ?[-–:] (?P<stem>.+)"),
    Platform(
        "Canvas",
        {Role.MARKS: "earned points, points earned, points given, points awarded"},
        before_marks=r"\d+: .+",
    ),
    Platform(
        "Blackboard",
        {
            Role.QUESTION: "question id",
            Role.MARKS: "auto score",
            Role.OVERRIDE: "manual score",
            Role.FULL: "possible points",
        },
    ),
    Platform("ZipGrade", {Role.RESPONSE: "stu", Role.KEY: "pri key"}),
    Platform("Kahoot", {Role.MARKS: "correct / incorrect"}, sheet="RawReportData Data"),
    Platform("DataShop", {Role.MARKS: "correct first attempt, first attempt", Role.ORDER: "problem view"}),
    Platform(
        "Moodle",
        {
            Role.RESPONSE: """response, Antwort, réponse, respuesta, risposta, resposta, antwoord, svar,
                odpowiedź, ответ""",
            Role.KEY: """right answer, richtige Antwort, réponse correcte, bonne réponse, respuesta correcta,
                risposta corretta, risposta esatta, resposta correta, resposta certa, juiste antwoord,
                goede antwoord, rätt svar, poprawna odpowiedź, правильный ответ""",
        },
    ),
    Platform(
        "Sheets made by hand",
        {
            Role.MARKS: """score, points, marks, pts, grade, correct, is correct, iscorrect, correctness,
                answered correctly, outcome, result, mark, right, success, Punkte, Punktzahl, richtig,
                korrekt, Ergebnis, note, résultat, puntos, puntuación, nota, resultado, correcto, acierto,
                punti, punteggio, corretto, esito, pontos, pontuação, punten, poäng, баллы""",
            Role.FULL: """max, maximum, max score, max points, max marks, maximum score, maximum points,
                maximum marks, full marks, points possible, possible, out of, max Punkte, Maximalpunkte,
                barème, máximo, massimo""",
            Role.RESPONSE: """answer, student answer, user answer, student response, given answer, choice,
                chosen, selected, resp""",
            Role.KEY: "key, answer key, correct answer, correct answers, correct response, solution, Lösung",
            Role.ORDER: """attempt, attempt number, attempt no, try, Versuch, tentative, intento,
                tentativo, timestamp, time stamp, start time, submitted, submitted at, started on,
                started, answered at, created at, datetime, date, time, order id, Zeitstempel, Datum,
                Uhrzeit, fecha, hora, data, ora, heure""",
            Role.UNUSED: "feedback, comment, comments, duration, seconds",
        },
    ),
)

WORDS = {
    phrase: role
    for platform in PLATFORMS
    for role, listing in platform.words.items()
    for phrase in phrases(listing)
}
RANKS = {phrase: rank for rank, phrase in enumerate(WORDS)}
BESIDE = [re.compile(platform.beside) for platform in PLATFORMS if platform.beside]
BEFORE_MARKS = [re.compile(platform.before_marks) for platform in PLATFORMS if platform.before_marks]
SHEETS = {platform.sheet for platform in PLATFORMS if platform.sheet}


def by_rank(words: Mapping[int, str]) -> dict[int, Role]:
    """The roles of the columns whose words are known, the best first."""
    known = sorted((at for at in words if words[at] in WORDS), key=lambda at: RANKS[words[at]])
    return {at: WORDS[words[at]] for at in known}
