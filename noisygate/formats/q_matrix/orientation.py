"""Whether each row of a table is a question or a skill. Where the evidence is weak, ask."""

import re
from dataclasses import replace

from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.q_matrix import vocabulary
from noisygate.formats.q_matrix.header import is_our_header
from noisygate.formats.q_matrix.headings import (
    column_role,
    names_questions,
    names_skills,
    numbers_rows,
    row_role,
)
from noisygate.formats.q_matrix.names import (
    are_distinct,
    is_numbered_part,
    is_skill_name,
    is_standard,
    mostly,
)
from noisygate.formats.q_matrix.settings import is_blank, is_tick, is_value, leading_number
from noisygate.formats.tables.cells import counts_rows, heading_key
from noisygate.formats.tables.numbering import is_bare_number, is_numbered, is_question_name, numbered
from noisygate.formats.tables.sheets import Row, Table

ROWS = {"questions": "Each row is a question", "skills": "Each row is a skill"}
_EITHER_WAY = "The table could be read either way round. What is in each row?"
_NO_HEADINGS = "The table has no headings. What is in each row?"
_ANSWERS = (
    "This looks like a class’s answers. To score them, open the model of their test and go to Classes "
    "(or run noisygate score). If it does say which skills each question needs, what is in each row?"
)
_WORDING = re.compile(r"[?=+×…]|\d")
_SKILL_CODE = re.compile(r"[Ss]\d{1,3}")
# A test seldom has this many skills, and a question seldom needs this share of them.
_MANY_SKILLS, _MOST_LINKS = 10, 0.4
# With this many rows and columns, a table that is so full of ones is hardly a Q-matrix at all.
_FEW, _MOSTLY_RIGHT = 5, 0.65


def what_rows_are(table: Table, margin: int) -> str:
    """A key of ROWS, or ChoiceNeededError."""
    column = _name_column(table, margin)
    corner = table.header.cell(column)
    across = [cell for cell in table.header.cells[column + 1 :] if cell]
    down = [cell for row in table.top if (cell := row.cell(column)) and row_role(cell) != "total"]
    if is_our_header(table.header) or _has_roles(columns=across, rows=down):
        return "questions"
    if _has_roles(columns=down, rows=across):
        return "skills"
    if _holds_answers(table, column, across, down):
        raise ChoiceNeededError("rows", _ANSWERS, ROWS)
    if mostly(is_question_name, down) or mostly(is_skill_name, across):
        return "questions"
    if not any(table.header.cells):
        if _has_values(table, column):
            raise ChoiceNeededError("rows", _NO_HEADINGS, ROWS)
        return "questions"
    if mostly(is_numbered, across) and any(map(_heads_a_list, down)):
        return "skills"
    if not _has_values(table, column) or (
        any(map(names_questions, across)) and not mostly(is_numbered, across)
    ):
        return "questions"
    heads = [name for at, name in enumerate(table.header.cells) if at > column and _may_hold_links(table, at)]
    if (rows := _by_names(corner, heads, down)) is None:
        raise ChoiceNeededError("rows", _EITHER_WAY, ROWS)
    return rows


def turned(table: Table, margin: int) -> Table:
    """The table with a row for each of its columns."""
    column = _name_column(table, margin)
    if not any(table.header.cells) and not has_names([row.cell(column) for row in table.top]):
        column = len(table.header.cells)
        table = replace(table, header=Row(table.header.number, [""] * (column + 1)))
    return table.transposed(column).noting("Each row is a skill, and each column a question.")


def has_names(cells: list[str]) -> bool:
    """Whether a column without a heading names its rows, and is not itself a column of marks."""
    return not all(is_value(cell) for cell in cells if cell) or (len(cells) > 2 and counts_rows(cells))


def _by_names(corner: str, across: list[str], down: list[str]) -> str | None:
    """Tests number their questions more often than their skills, and have more of them."""
    is_wide, numbered_down = len(across) > len(down), mostly(is_numbered, down)
    numbered_across = len(across) > 2 and len(down) > 1 and mostly(is_numbered, across)
    counts_across = numbered_across and mostly(is_bare_number, across)
    counts_down = mostly(is_bare_number, down)
    if names_skills(corner) or mostly(is_skill_name, down):
        is_series = numbered_across and is_wide and (not numbered_down or mostly(is_skill_name, down))
        if is_series or mostly(is_question_name, across):
            return "skills"
        # In "Topic | add | carry" above 1a, 1b and 2, the corner speaks of its row.
        return "questions" if counts_down and not mostly(is_numbered, across) else None
    is_worded = not numbered_down and mostly(_WORDING.search, down)
    # Codes such as N1, N2 and G1 are no one series, as questions would be.
    is_series_down = numbered_down and len({numbered(name).word for name in down}) < 3
    if mostly(is_question_name, across) or (counts_across and not (is_series_down or is_worded)):
        return None
    if not is_wide or is_worded or names_questions(corner) or column_role(corner):
        return "questions"
    if _numbering_shows_questions(corner, across, down):
        return "questions"
    if numbered_across and not numbered_down:
        return None
    if numbered_down and not numbered_across and not mostly(_WORDING.search, across):
        return "questions"
    return "questions" if len(across) < _FEW or (counts_down and len(across) <= 2 * len(down)) else None


def _numbering_shows_questions(corner: str, across: list[str], down: list[str]) -> bool:
    """Parts such as 1a down the side, standards across, or numbers under "No." or beside S1, S2."""
    if mostly(is_standard, across) or (
        mostly(is_numbered_part, down) and not any(map(is_numbered_part, across))
    ):
        return True
    are_skill_codes = mostly(_SKILL_CODE.fullmatch, across)
    return mostly(is_numbered, down) and (numbers_rows(corner) or are_skill_codes)


def _name_column(table: Table, margin: int) -> int:
    """The first, unless that only groups the names in the second."""
    if names_questions(table.header.cell(margin)):
        return margin
    first, second = ([row.cell(column) for row in table.top] for column in (margin, margin + 1))
    is_text = all(leading_number(cell) is None and not is_value(cell) for cell in second)
    is_grouped = not are_distinct(first) and not mostly(is_numbered, [cell for cell in first if cell])
    return margin + 1 if is_grouped and is_text and are_distinct(second) else margin


def _has_roles(columns: list[str], rows: list[str]) -> bool:
    return any(column_role(name) in ("gate", "leak", "guess", "slip") for name in columns) or any(
        row_role(name) == "prior" for name in rows
    )


def _heads_a_list(name: str) -> bool:
    return names_skills(name) and not is_numbered(name)


def _has_values(table: Table, column: int) -> bool:
    return any(is_value(cell) for row in table.top for cell in row.cells[column + 1 :])


def _may_hold_links(table: Table, column: int) -> bool:
    cells = [cell for row in table.top if (cell := row.cell(column))]
    heading = table.header.cell(column)
    return bool(heading) and not column_role(heading) and (not cells or any(map(is_value, cells)))


def _holds_answers(table: Table, column: int, across: list[str], down: list[str]) -> bool:
    header = table.header if any(table.header.cells) else table.top[0]
    for at, heading in enumerate(header.cells):
        if heading in vocabulary.LEARNER and not all(is_value(row.cell(at) or "0") for row in table.top):
            return True
    corner = header.cell(column)
    if heading_key(corner) in ("", "name", "id", "class") and mostly(is_question_name, across):
        return bool(corner) or len(down) > 2 * len(across)
    if mostly(is_skill_name, across) or names_skills(corner):
        return False
    cells = [cell for row in table.top for cell in row.cells[column + 1 :] if not cell or is_value(cell)]
    share = sum(is_tick(cell) or leading_number(cell) == 1 for cell in cells) / max(len(cells), 1)
    skills = sum(_may_hold_links(table, at) for at in range(column + 1, len(header.cells)))
    if min(skills, len(down)) >= _FEW and share > _MOSTLY_RIGHT and any(map(_says_no, cells)):
        return True
    is_tall = len(down) > len(across) >= _MANY_SKILLS and mostly(is_numbered, across)
    return is_tall and share > _MOST_LINKS and not (names_questions(corner) or mostly(is_question_name, down))


def _says_no(cell: str) -> bool:
    return bool(cell) and (is_blank(cell) or leading_number(cell) == 0)
