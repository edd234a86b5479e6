"""The words that give a row or a column of a Q-matrix a special role."""

import re

from noisygate.formats.q_matrix import vocabulary
from noisygate.formats.tables.cells import TOTALS, folded, heading_key, is_unnamed

COLUMN_ROLES = {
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
ROW_ROLES = {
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


def column_role(heading: str) -> str | None:
    if _PREFIX.match(heading):
        return None
    return COLUMN_ROLES.get(_undeclared_key(heading))


def judgement_in(heading: str) -> str | None:
    """The role of a column that has what the expert said of each question."""
    return _JUDGEMENTS.get(heading_key(heading))


def names_skills(heading: str) -> bool:
    return _DECLARATION.sub("", heading) in vocabulary.SKILL


def names_questions(heading: str) -> bool:
    return column_role(heading) in ("id", "question") or heading in vocabulary.QUESTION


def numbers_rows(heading: str) -> bool:
    return heading_key(heading) in ("no", "nr", "#", "number", "nummer")


def _undeclared_key(heading: str) -> str:
    return heading_key(_DECLARATION.sub("", folded(heading)))


def row_role(name: str) -> str | None:
    return ROW_ROLES.get(heading_key(name))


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


def escaped(node_id: str) -> str:
    """An id as a heading that cannot be mistaken for a special one.

    >>> escaped("slip"), escaped("long"), unescaped(escaped("slip"))
    ('id: slip', 'long', 'slip')
    """
    is_special = (
        column_role(node_id)
        or row_role(node_id)
        or declared_cells(node_id)
        or is_unnamed(node_id)
        or _PREFIX.match(node_id)
    )
    return f"id: {node_id}" if is_special else node_id


def unescaped(heading: str) -> str:
    match = _PREFIX.match(heading)
    return heading[match.end() :] if match else heading
