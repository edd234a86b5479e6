"""Where the headings of a Q-matrix are, and whether each row is a question or a skill.

The headings are the likeliest of the rows above the first marks or numbers. Rows are questions, unless the
names show otherwise: a word such as Skill or Topic in the corner, and numbered questions across. Where the
evidence is weak, as with more columns than rows and no numbering, or with no headings, the user is asked.
So they are if the table looks like a class's answers.
"""

import re
from collections import Counter
from dataclasses import replace

from noisygate.errors import FormatError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.q_matrix.cells import is_blank, is_tick, is_value, leading_number
from noisygate.formats.q_matrix.roles import (
    GATE_ROLES,
    LEARNER_WORDS,
    SKILL_WORDS,
    column_role,
    heads_a_list,
    is_our_header,
    names_questions,
    names_skills,
    numbers_rows,
    row_role,
)
from noisygate.formats.tables.cells import are_distinct, counts_rows, has_repeats, heading_key, mostly
from noisygate.formats.tables.headings import HeadingClues, likeliest_row, stacked
from noisygate.formats.tables.numbering import is_bare_number, is_numbered, is_question_name, numbered
from noisygate.formats.tables.sheets import Row, Sheet, Table

ROWS = {"questions": "Each row is a question", "skills": "Each row is a skill"}
_EITHER_WAY = "The table could be read either way round. What is in each row?"
_NO_HEADINGS = "The table has no headings. What is in each row?"
_ANSWERS = (
    "This looks like a class’s answers. To score them, open the model of their test and go to Classes "
    "(or run noisygate score). If it does say which skills each question needs, what is in each row?"
)
_WORDING = re.compile(r"[?=+×…]|\d")
_SKILL_CODE = re.compile(r"[Ss]\d{1,3}")
_STANDARD = re.compile(r"(K|\d{1,2}|HS[A-Z])[.-][A-Z]{1,3}(\.[A-Z])?\.\d{1,2}[a-z]?")
# A test seldom has this many skills, and a question seldom needs this share of them.
_MANY_SKILLS, _MOST_LINKS = 10, 0.4
# With this many rows and columns, a table that is so full of ones is hardly a Q-matrix at all.
_FEW, _MOSTLY_RIGHT = 5, 0.65


def holds_matrix(sheet: Sheet) -> bool:
    header = likeliest_row(sheet.top, MatrixClues(sheet))
    below = (row for row in sheet.top if header and row.number > header.number)
    return header is not None and (is_our_header(header) or any(_is_data(row, sheet) for row in below))


def holds_list(sheet: Sheet) -> bool:
    header = likeliest_row(sheet.top, MatrixClues(sheet))
    return header is not None and _is_list_header(header)


class MatrixClues(HeadingClues):
    """The headings are among the rows above those with marks or numbers."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._candidates = sheet, _rows_above_data(sheet)

    def rank(self, row: Row) -> tuple[int, ...] | None:
        if row not in self._candidates:
            return None
        sheet, corner = self._sheet, row.cell(self._sheet.margin)
        # Of equals, a matrix's is the last, below any titles. A list's is the first.
        is_last = row is self._candidates[-1] and all(leading_number(cell) is None for cell in row.cells)
        is_nearest = is_last and _heads_values(row, sheet)
        is_named = _is_corner_word(corner) or _is_list_header(row)
        return is_named, len(set(_names(row, sheet))), not corner, is_nearest

    def continues(self, stack: list[Row], row: Row) -> bool:
        """Headings take one row, unless that leaves gaps or repeats itself."""
        sheet, first = self._sheet, stack[0]
        if is_our_header(first) or abs(row.number - (first if row < first else stack[-1]).number) > 1:
            return False
        if row < first:
            return sum(map(bool, row.cells)) > 1 and _completes(row, stacked(stack), sheet)
        corner = next((at for at, cell in enumerate(first.cells) if names_questions(cell)), sheet.margin)
        has_no_name = row.cell(corner) in ("", first.cell(corner))
        return has_no_name and _completes(row, stack[-1], sheet) and _heads_values(row, sheet)

    def is_corner(self, cell: str) -> bool:
        return _is_corner_word(cell)

    def blank_headings(self, rows: list[Row]) -> Row:
        first = next((row for row in rows if _names(row, self._sheet)), None)
        if first is None:
            raise FormatError(
                "no row names the skills: put the skills' names across the top, "
                "and the questions' names down the first column"
            )
        return Row(first.number - 1, [""] * len(first.cells))


def _rows_above_data(sheet: Sheet) -> list[Row]:
    rows: list[Row] = []
    seen_data = False
    for row in sheet.top:
        if is_our_header(row):
            return [row]
        corner = row.cell(sheet.margin)
        is_first_number = is_question_name(corner) or (is_bare_number(corner) and len(corner) < 4)
        is_question = is_first_number and not _heads_values(row, sheet)
        if is_question and (rows or (_names(row, sheet) and not _is_data(row, sheet))):
            break
        heads_names = (numbers_rows(corner) and not is_value(corner)) or column_role(corner) == "wording"
        may_head = not rows and (not corner or heads_names)
        if not _is_data(row, sheet) or _is_corner_word(corner) or may_head:
            rows += [row] if _names(row, sheet) else []
        elif rows and (seen_data or len(_names(rows[-1], sheet)) > 1):
            break
        else:
            # One such row may be a title, such as "Version, 1".
            seen_data = True
    return rows


def _completes(row: Row, header: Row, sheet: Sheet) -> bool:
    uses = Counter(header.cells)
    body = [each for each in sheet.top if each.number > header.number]
    return any(
        cell and (not header.cell(column) or (uses[header.cell(column)] > 1 and cell != header.cell(column)))
        for column, cell in enumerate(row.cells)
        if (column > sheet.margin or row.number > header.number) and any(each.cell(column) for each in body)
    )


def _names(row: Row, sheet: Sheet) -> list[str]:
    return [cell for cell in row.cells[sheet.margin + 1 :] if cell]


def _is_corner_word(cell: str) -> bool:
    return (names_questions(cell) or names_skills(cell)) and not is_numbered(cell)


def _is_list_header(row: Row) -> bool:
    names = [cell for cell in row.cells if not is_numbered(cell)]
    return any(map(names_questions, names)) and any(map(names_skills, names))


def _heads_values(row: Row, sheet: Sheet) -> bool:
    """Whether a row has only names, and one of them stands above marks or numbers."""
    below = [each for each in sheet.top if each.number > row.number][:20]
    return not _is_data(row, sheet) and any(
        mostly(is_value, [cell for each in below if (cell := each.cell(column))])
        for column, name in enumerate(row.cells)
        if name and column > sheet.margin and (leading_number(name) is None or _counts_up(_names(row, sheet)))
    )


def _is_data(row: Row, sheet: Sheet) -> bool:
    """Whether it has marks or numbers. "Skill, A, X" and "Item, 1, 2, 3" are headings all the same."""
    cells = _names(row, sheet)
    values = [cell for cell in cells if is_value(cell)]
    letters = [cell for cell in cells if len(cell) == 1 and cell.isalpha()]
    is_lettered = set(values) < set(letters) and not has_repeats(letters)
    # Among names, a lone "No" is short for "number".
    heads_numbers = len(cells) > 2 and [cell.casefold() for cell in values] in (["no"], ["n"])
    return bool(values) and not (is_lettered or heads_numbers or _counts_up(cells))


def _counts_up(cells: list[str]) -> bool:
    size = len(cells)
    ends_with_count = list(map(leading_number, cells[-3:])) == [size - 2, size - 1, size]
    numbers = sum(is_numbered(cell) and not is_value(cell) for cell in cells)
    return size > 2 and (ends_with_count or (numbers > size - 2 and are_distinct(cells) and "0" not in cells))


def what_rows_are(table: Table, margin: int) -> str:
    """A key of ROWS, or ChoiceNeededError."""
    column = _name_column(table, margin)
    corner = table.header.cell(column)
    across = [cell for cell in table.header.cells[column + 1 :] if cell]
    down = [cell for cell in table.column(column) if cell and row_role(cell) != "total"]
    if is_our_header(table.header) or _has_roles(columns=across, rows=down):
        return "questions"
    if _has_roles(columns=down, rows=across):
        return "skills"
    if _holds_answers(table, column, across, down):
        raise ChoiceNeededError("rows", _ANSWERS, ROWS)
    if mostly(is_question_name, down) or mostly(_is_skill_name, across):
        return "questions"
    if not any(table.header.cells):
        if _has_values(table, column):
            raise ChoiceNeededError("rows", _NO_HEADINGS, ROWS)
        return "questions"
    if mostly(is_numbered, across) and any(map(heads_a_list, down)):
        return "skills"
    has_question_column = any(map(names_questions, across)) and not mostly(is_numbered, across)
    if has_question_column or not _has_values(table, column):
        return "questions"
    heads = [name for at, name in enumerate(table.header.cells) if at > column and _may_hold_links(table, at)]
    if (rows := _by_names(corner, heads, down)) is None:
        raise ChoiceNeededError("rows", _EITHER_WAY, ROWS)
    return rows


def turned(table: Table, margin: int) -> Table:
    """The table with a row for each of its columns."""
    column = _name_column(table, margin)
    if not any(table.header.cells) and not has_names(table.column(column)):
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
    if names_skills(corner) or mostly(_is_skill_name, down):
        is_series = numbered_across and is_wide and (not numbered_down or mostly(_is_skill_name, down))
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
    has_parts = mostly(_is_numbered_part, down) and not any(map(_is_numbered_part, across))
    is_counted = mostly(is_numbered, down) and (numbers_rows(corner) or mostly(_SKILL_CODE.fullmatch, across))
    return has_parts or is_counted or mostly(_is_standard, across)


def _name_column(table: Table, margin: int) -> int:
    """The first, unless that only groups the names in the second."""
    if names_questions(table.header.cell(margin)):
        return margin
    first, second = table.column(margin), table.column(margin + 1)
    is_text = all(leading_number(cell) is None and not is_value(cell) for cell in second)
    is_grouped = not are_distinct(first) and not mostly(is_numbered, [cell for cell in first if cell])
    return margin + 1 if is_grouped and is_text and are_distinct(second) else margin


def _has_roles(columns: list[str], rows: list[str]) -> bool:
    return "prior" in map(row_role, rows) or not GATE_ROLES.isdisjoint(map(column_role, columns))


def _has_values(table: Table, column: int) -> bool:
    return any(is_value(cell) for row in table.top for cell in row.cells[column + 1 :])


def _may_hold_links(table: Table, column: int) -> bool:
    cells = [cell for cell in table.column(column) if cell]
    heading = table.header.cell(column)
    return bool(heading) and not column_role(heading) and (not cells or any(map(is_value, cells)))


def _holds_answers(table: Table, column: int, across: list[str], down: list[str]) -> bool:
    header = table.header if any(table.header.cells) else table.top[0]
    for at, heading in enumerate(header.cells):
        if heading in LEARNER_WORDS and not all(is_value(row.cell(at) or "0") for row in table.top):
            return True
    corner = header.cell(column)
    if heading_key(corner) in ("", "name", "id", "class") and mostly(is_question_name, across):
        return bool(corner) or len(down) > 2 * len(across)
    if mostly(_is_skill_name, across) or names_skills(corner):
        return False
    cells = [cell for row in table.top for cell in row.cells[column + 1 :] if not cell or is_value(cell)]
    share = sum(is_tick(cell) or leading_number(cell) == 1 for cell in cells) / max(len(cells), 1)
    skills = sum(_may_hold_links(table, at) for at in range(column + 1, len(header.cells)))
    has_wrong = any(is_blank(cell) or leading_number(cell) == 0 for cell in cells if cell)
    if min(skills, len(down)) >= _FEW and share > _MOSTLY_RIGHT and has_wrong:
        return True
    is_tall = len(down) > len(across) >= _MANY_SKILLS and mostly(is_numbered, across)
    return is_tall and share > _MOST_LINKS and not (names_questions(corner) or mostly(is_question_name, down))


def _is_skill_name(name: str) -> bool:
    return is_numbered(name) and numbered(name).word in SKILL_WORDS


def _is_standard(name: str) -> bool:
    """As the Common Core numbers what pupils should learn.

    >>> [_is_standard(name) for name in ("6.RP.1", "K.CC.A.2", "HSA-REI.B.4a", "1.2", "1.a.2")]
    [True, True, True, False, False]
    """
    return bool(_STANDARD.fullmatch(name))


def _is_numbered_part(name: str) -> bool:
    """
    >>> [_is_numbered_part(name) for name in ("1a", "2(b)", "2", "1.2", "A1")]
    [True, True, False, False, False]
    """
    return is_bare_number(name) and any(map(str.isalpha, name))
