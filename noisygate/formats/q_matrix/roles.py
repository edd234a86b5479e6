"""What a row or a column of a Q-matrix can be: in the words shown to users, and in those that head it."""

import re

from noisygate.formats.tables import vocabulary as shared
from noisygate.formats.tables.cells import TOTALS, folded, heading_key, is_unnamed
from noisygate.formats.tables.numbering import is_numbered
from noisygate.formats.tables.roles import IGNORE
from noisygate.formats.tables.sheets import Row
from noisygate.formats.tables.vocabulary import NAMING, Words, words_in

COLUMNS = {
    "question": "Question",
    "part": "Part of it",
    "label": "Wording",
    "skill": "A skill",
    "skill names": "Skills’ names",
    "strength": "Link’s number",
    "marks": "Marks",
    "gate": "Gate",
    "guess": "Guess",
    "slip": "Slip",
    "leak": "Guess or slip",
    "share": "Share who get it right",
    "options": "Number of options",
    "mark of": "Mark of",
    "mark number": "Mark number",
    "mark order": "Order of marks",
    IGNORE: "Left out",
}
ROWS = {
    "question": "A question",
    "skill label": "Skills’ labels",
    "prior": "Priors",
    "skill share": "Skills’ shares",
    "in results": "In results",
    "builds on": "A skill’s links",
    "graded": "Has marks",
    "skills go together": "Going together",
    "classes": "Classes counted",
    "model name": "Model’s name",
    "model description": "Description",
    IGNORE: "Left out",
}
REPEATABLE = {"part", "skill", "skill names", "builds on", "graded", IGNORE}
GATE_ROLES = {"gate", "leak", "guess", "slip"}
_COLUMN_ROLES = {
    **dict.fromkeys(["id", "question id", "item id", "questionid", "itemid"], "id"),
    **dict.fromkeys(["question", "questions", "item", "items", "task", "tasks", "exercise"], "question"),
    **dict.fromkeys(["label", "question label", "item label"], "label"),
    **dict.fromkeys(["text", "question text", "item text", "name", "title", "description"], "wording"),
    **dict.fromkeys(["gate", "gate type"], "gate"),
    "leak": "leak",
    **dict.fromkeys(["guess", "guessing"], "guess"),
    **dict.fromkeys(["slip", "slipping"], "slip"),
    **dict.fromkeys(TOTALS, "total"),
}
_ROW_ROLES = {
    **dict.fromkeys(["prior", "priors", "prior probability"], "prior"),
    **dict.fromkeys(["label", "labels", "skill label"], "skill label"),
    "model name": "model name",
    "model description": "model description",
    **dict.fromkeys(TOTALS, "total"),
}
# These need no escaping: a skill with such a name has a prior, and a question has a guess or a slip.
IN_RESULTS = "in results"
MARK_HEADINGS = ("mark of", "mark number")
SHARE, OPTIONS, MARK_ORDER = "share", "options", "mark order"
SKILL_SHARE, TOGETHER, CLASSES = "skill share", "skills go together", "classes"
_JUDGEMENTS = {
    **dict.fromkeys([SHARE, "overall share", "share right", "% right", "% correct", "percent right"], SHARE),
    **dict.fromkeys([OPTIONS, "number of options", "choices"], OPTIONS),
    MARK_ORDER: MARK_ORDER,
}
SKILL_PREFIX, GRADED_PREFIX = "skill", "marks"
_ROLE_PREFIX = re.compile(rf"({SKILL_PREFIX}|{GRADED_PREFIX}):\s*(\S.*)", re.IGNORECASE | re.DOTALL)

LAMBDA_CORNER = "question (cells are lambda)"
_DECLARATION = re.compile(r"\(?\bcells ?(?:are|:|=) ?(lambda|λ|importance)\)?", re.IGNORECASE)
_PREFIX = re.compile(r"id:\s*(?=\S)", re.IGNORECASE)
_RANKS = "first second third main other primary secondary"


def column_role(heading: str) -> str | None:
    key = heading_key(_DECLARATION.sub("", folded(heading)))
    return None if _PREFIX.match(heading) else _COLUMN_ROLES.get(key)


def judgement_in(heading: str) -> str | None:
    """The role of a column that has what the expert said of each question."""
    return _JUDGEMENTS.get(heading_key(heading))


def names_skills(heading: str) -> bool:
    return _DECLARATION.sub("", heading) in SKILL_WORDS


def names_questions(heading: str) -> bool:
    return column_role(heading) in ("id", "question") or heading in QUESTION_WORDS


def heads_a_list(heading: str) -> bool:
    """The word "Skill" may head the names of skills, but "Skill 1" is one."""
    return names_skills(heading) and not is_numbered(heading)


def numbers_rows(heading: str) -> bool:
    return heading_key(heading) in ("no", "nr", "#", "number", "nummer")


def row_role(name: str) -> str | None:
    return _ROW_ROLES.get(heading_key(name))


def prefixed(name: str) -> tuple[str | None, str]:
    """The role that the start of a row's name gives it, and the rest of the name.

    >>> prefixed("Skill: carry"), prefixed("marks: 2"), prefixed("q1")
    (('builds on', 'carry'), ('graded', '2'), (None, 'q1'))
    """
    if match := _ROLE_PREFIX.fullmatch(name):
        return "builds on" if match[1].lower() == SKILL_PREFIX else "graded", match[2]
    return None, name


def declared_cells(text: str) -> str | None:
    """What a title or the corner cell says that the numbers are.

    >>> declared_cells(LAMBDA_CORNER), declared_cells("Cells: importance"), declared_cells("Question")
    ('lambda', 'importance', None)
    """
    match = _DECLARATION.search(folded(text))
    return match[1].replace("λ", "lambda") if match else None


def is_our_header(row: Row) -> bool:
    return any(declared_cells(cell) and column_role(cell) for cell in row.cells)


def escaped(node_id: str) -> str:
    """An id as a heading that cannot be mistaken for a special one.

    >>> escaped("slip"), escaped("long"), unescaped(escaped("slip"))
    ('id: slip', 'long', 'slip')
    """
    readers = (column_role, row_role, declared_cells, is_unnamed, _PREFIX.match)
    return f"id: {node_id}" if any(read(node_id) for read in readers) else node_id


def unescaped(heading: str) -> str:
    match = _PREFIX.match(heading)
    return heading[match.end() :] if match else heading


def _words(words: str, fillers: str) -> Words:
    return Words.of(",".join(words.split()), ",".join(fillers.split())).loose()


def heading_stem(heading: str) -> str:
    """What "Skill 1" and "Second skill" have in common."""
    return " ".join(word for word in words_in(heading, is_loose=True) if word not in _RANKS.split())


# These only hint at what a column holds: the cells must bear them out.
QUESTION_WORDS, PART_WORDS = shared.QUESTION.loose(), shared.PART.loose()
SKILL_WORDS = _words(
    """skill skills attribute attributes attr trait traits competence competences competency
    competencies topic topics subtopic concept concepts objective objectives outcome outcomes standard
    standards tag tags kc kcs lo los knowledge strand kompetenz kompetenzen thema themen fähigkeit
    fähigkeiten fertigkeit lernziel thème thèmes notion notions capacité competenza competenze abilità
    argomento argomenti competencia competencias habilidad habilidades habilidade destreza tema temas
    vaardigheid vaardigheden onderwerp leerdoel färdighet ämne taito aihe umiejętność umiejętności temat
    dovednost beceri konu навык навыки умение тема 知识点 技能 属性 単元 스킬""",
    f"{NAMING} {_RANKS} learning component components area tested assessed needed required list",
)
MARKS_WORDS = _words(
    """mark marks point points pts score scores weight max maximum punkte punktzahl punkt pkt punti punteggio
    puntos puntuación puntaje pontos pontuação cotação barème punten poäng poeng pisteet punkty body bodů
    pontszám puan балл баллы баллов 分值 分数 配点 배점""",
    "total full possible available out of maximale maximal massimo máximo máxima no number",
)
WORDING_WORDS = _words(
    """wording stem prompt text fragetext aufgabentext énoncé texte testo enunciado texto vraagtekst treść
    текст 题干""",
    "question item",
)
STRENGTH_WORDS = _words("importance lambda λ weight strength value link q gewicht poids peso", "")
_SUBMISSION = _words("username email mail timestamp submitted 姓名 氏名", "e address adresse")
LEARNER_WORDS = _SUBMISSION | shared.LEARNER | shared.PART_OF_NAME
ABOUT_QUESTION_WORDS = _words(
    """answer answers key solution response difficulty facility type format section lösung antwort
    schwierigkeit réponse difficulté risposta difficoltà respuesta dificultad resposta gabarito antwoord""",
    "correct right question item level",
)
"""Said of a question, and no skill."""
