"""What tells the headings of a Q-matrix from its other rows."""

from collections import Counter

from noisygate.errors import FormatError
from noisygate.formats.q_matrix.headings import (
    column_role,
    declared_cells,
    names_questions,
    names_skills,
    numbers_rows,
)
from noisygate.formats.q_matrix.names import are_distinct, mostly
from noisygate.formats.q_matrix.settings import is_value, leading_number
from noisygate.formats.tables.headings import Clues, likeliest_row, stacked
from noisygate.formats.tables.numbering import (
    is_bare_number,
    is_numbered,
    is_question_name,
)
from noisygate.formats.tables.sheets import Row, Sheet


def holds_matrix(sheet: Sheet) -> bool:
    header = likeliest_row(sheet.top, MatrixClues(sheet))
    if header is None:
        return False
    return is_our_header(header) or any(
        _is_data(row, sheet) for row in sheet.top if row.number > header.number
    )


def holds_list(sheet: Sheet) -> bool:
    header = likeliest_row(sheet.top, MatrixClues(sheet))
    return header is not None and _heads_a_list(header)


def is_our_header(row: Row) -> bool:
    return any(declared_cells(cell) and column_role(cell) for cell in row.cells)


class MatrixClues(Clues):
    """The headings are among the rows above those with marks or numbers."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self._candidates = sheet, _rows_above_data(sheet)

    def rank(self, row: Row) -> tuple[int, ...] | None:
        if row not in self._candidates:
            return None
        sheet, corner = self._sheet, row.cell(self._sheet.margin)
        # Of equals, a matrix's is the last, below any titles. A list's is the first.
        is_last_of_names = row is self._candidates[-1] and all(
            leading_number(cell) is None for cell in row.cells
        )
        is_nearest = is_last_of_names and _heads_values(row, sheet)
        is_named = _is_corner_word(corner) or _heads_a_list(row)
        return is_named, len(set(_names(row, sheet))), not corner, is_nearest

    def continues(self, stack: list[Row], row: Row) -> bool:
        """Headings take one row, unless that leaves gaps or repeats itself."""
        sheet, first = self._sheet, stack[0]
        if is_our_header(first) or abs(row.number - (first if row < first else stack[-1]).number) > 1:
            return False
        if row < first:
            return sum(map(bool, row.cells)) > 1 and _completes(row, stacked(stack), sheet)
        corner = next((at for at, cell in enumerate(first.cells) if names_questions(cell)), sheet.margin)
        return (
            row.cell(corner) in ("", first.cell(corner))
            and _completes(row, stack[-1], sheet)
            and _heads_values(row, sheet)
        )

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
        is_question = _is_first_question(corner) and not _heads_values(row, sheet)
        if is_question and (rows or (_names(row, sheet) and not _is_data(row, sheet))):
            break
        may_head = not rows and (not corner or _heads_names(corner))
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


def _heads_names(cell: str) -> bool:
    return (numbers_rows(cell) and not is_value(cell)) or column_role(cell) == "wording"


def _heads_a_list(row: Row) -> bool:
    names = [cell for cell in row.cells if not is_numbered(cell)]
    return any(map(names_questions, names)) and any(map(names_skills, names))


def _is_first_question(corner: str) -> bool:
    return is_question_name(corner) or (is_bare_number(corner) and len(corner) < 4)


def _heads_values(row: Row, sheet: Sheet) -> bool:
    """Whether a row has only names, and one of them stands above marks or numbers."""
    below = [each for each in sheet.top if each.number > row.number][:20]
    return not _is_data(row, sheet) and any(
        mostly(is_value, [cell for each in below if (cell := each.cell(column))])
        for column, name in enumerate(row.cells)
        if name and column > sheet.margin and (leading_number(name) is None or _counts_up(_names(row, sheet)))
    )


def _is_data(row: Row, sheet: Sheet) -> bool:
    cells = _names(row, sheet)
    # "Skill, A, X" and "Item, 1, 2, 3" are headings, though X and 1 are also marks.
    return any(map(is_value, cells)) and not (
        _counts_up(cells) or _is_lone_letter(cells) or _heads_numbers(cells)
    )


def _heads_numbers(cells: list[str]) -> bool:
    """Among names, a lone "No" is short for "number"."""
    return len(cells) > 2 and [cell.casefold() for cell in cells if is_value(cell)] in (["no"], ["n"])


def _counts_up(cells: list[str]) -> bool:
    numbers = [leading_number(cell) for cell in cells]
    return len(cells) > 2 and (
        numbers[-3:] == list(range(len(cells) - 2, len(cells) + 1))
        or (
            are_distinct(cells)
            and "0" not in cells
            and sum(is_numbered(cell) and not is_value(cell) for cell in cells) > len(cells) - 2
        )
    )


def _is_lone_letter(cells: list[str]) -> bool:
    values = [cell for cell in cells if is_value(cell)]
    letters = [cell for cell in cells if len(cell) == 1 and cell.isalpha()]
    return set(values) < set(letters) and len(set(letters)) == len(letters)
