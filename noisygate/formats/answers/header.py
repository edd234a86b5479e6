"""What tells the headings of a class's answers from other rows: above all, that they name the questions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain, pairwise, repeat, zip_longest

from noisygate.formats.answers.column_groups import groups_in
from noisygate.formats.answers.platforms import WORDS
from noisygate.formats.answers.questions import Match, QuestionNames
from noisygate.formats.answers.spellings import Mark, is_text, mark_in
from noisygate.formats.answers.vocabulary import QUESTION, names_learners
from noisygate.formats.tables.cells import is_unnamed, number
from noisygate.formats.tables.headings import Clues, likeliest_row, stacked
from noisygate.formats.tables.numbering import QUESTION_INITIALS, is_numbered, is_part, numbered
from noisygate.formats.tables.sheets import Row
from noisygate.formats.tables.vocabulary import plain

MOST_ASIDES = 8
"""Rows about the questions, between their headings and the first learner."""
_MOST_STACKED = 12
_MOST_TRIED = 30


@dataclass(frozen=True)
class Line:
    """A row or a column, with how many questions it names."""

    cells: list[str]
    count: int = 0
    is_clear: bool = False
    """Whether it matches by more than numbers, which could as well be learners or marks."""
    is_by_number: bool = False
    start: int = 0
    """Where its first question is."""
    index: int = 0
    is_stacked: bool = False
    """Whether the line before it is part of it."""

    @property
    def counts_from_one(self) -> bool:
        return self.cells[self.start : self.start + 3] == ["1", "2", "3"]


def count_matches(cells: list[str], names: QuestionNames) -> Line:
    groups = groups_in(cells, names)
    matches = zip(groups, names.match([group.mention for group in groups]), strict=True)
    found = [(group, match) for group, match in matches if match.questions]
    count = len({match.questions[0] for _, match in found})
    if len(found) > 2 * count:
        # A class called 7B can match a question, but stands in many rows.
        return Line(cells)
    is_clear = any(
        any(group.words.values())
        or (group.full is not None and number(group.stem) is None)
        or (_is_more_than_a_count(group.stem, match))
        for group, match in found
    )
    return Line(
        cells,
        count,
        is_clear,
        all(match.way == "number" for _, match in found),
        found[0][0].first if found else 0,
    )


def _is_more_than_a_count(stem: str, match: Match) -> bool:
    value = number(stem)
    if match.way == "number":
        return value is None and numbered(stem).word not in QUESTION_INITIALS
    return value is None or value != value.to_integral_value()


class AnswerClues(Clues):
    """`rows` may also be a sheet's columns. `otherwise` is the row to take if none names a question."""

    def __init__(self, rows: Sequence[Row], names: QuestionNames, otherwise: Row | None = None) -> None:
        self._names, self._otherwise = names, otherwise
        self._lines = _lines(rows, names)
        best = likeliest_row(rows, self)
        self.best = self._lines.get(best.number, Line([])) if best else Line([])

    def rank(self, row: Row) -> tuple[int, ...] | None:
        if line := self._lines.get(row.number):
            return line.count, line.is_stacked, line.is_clear * sum(map(bool, line.cells))
        return (0,) if row == self._otherwise else None

    def continues(self, stack: list[Row], row: Row) -> bool:
        return row < stack[0] and self._lines.get(stack[0].number, Line([])).is_stacked

    def is_corner(self, cell: str) -> bool:
        if self._lines:
            return names_learners(cell) or not count_matches([cell], self._names).count
        return names_learners(cell) or cell in QUESTION

    def blank_headings(self, rows: list[Row]) -> Row:
        return Row(first_wide_row(rows).number - 1, [""] * max(len(row.cells) for row in rows))


def _lines(rows: Sequence[Row], names: QuestionNames) -> dict[int, Line]:
    """By number, those that may be the headings, alone or under the row before them."""
    lines, widest = {}, 0
    for index, row in enumerate(rows):
        cells = row.cells
        is_first, widest = sum(map(bool, cells[1:])) >= widest, max(widest, sum(map(bool, cells)))
        if not _may_be_headings(cells, index, names):
            continue
        line = replace(count_matches(cells, names), index=index)
        if line.is_clear and _holds_marks(cells[line.start :], names):
            line = replace(line, count=count_matches([cell for cell in cells if is_text(cell)], names).count)
        below = (cell for each in rows[index + 1 : index + MOST_ASIDES] for cell in each.cells[: line.start])
        if line.count and (
            line.is_clear
            or _are_numbers_headings(line, is_first, names)
            or (line.counts_from_one and any(map(names_learners, below)))
        ):
            lines[row.number] = line
    for index, (upper, lower) in enumerate(pairwise(rows[:_MOST_STACKED]), start=1):
        if _may_be_parts(upper, lower):
            line = count_matches(stacked([upper, lower]).cells, names)
            says_roles = len({WORDS.get(plain(cell)) for cell in lower.cells if is_text(cell)} - {None}) > 1
            alone = max(count_matches(row.cells, names).count for row in (upper, lower))
            if line.count > 1 and line.count + says_roles > alone:
                lines[lower.number] = replace(line, index=index, is_clear=True, is_stacked=True)
    return lines


def first_wide_row(rows: Sequence[Row]) -> Row:
    """The first below any titles."""
    filled = [sum(map(bool, row.cells)) for row in rows]
    usual = sorted(filled)[len(filled) // 2]
    # A form's questions may have no titles.
    return next(
        row
        for row, size in zip(rows, filled, strict=True)
        if size >= min(usual, max(2, 0.6 * usual)) or sum(map(names_learners, row.cells[:9])) > 1
    )


def heads_its_columns(row: Row, rows: list[Row]) -> bool:
    """For headings that match no question: whether they are unlike the cells below them."""
    below = list(zip_longest(*(each.cells for each in rows if each.number > row.number), fillvalue=""))
    columns = list(zip(row.cells, chain(below, repeat(())), strict=False))
    if any(names_learners(cell) and cell not in cells for cell, cells in columns):
        return True
    numbers = [value for cell in row.cells if (value := number(cell)) is not None]
    if len(numbers) > 2 and all(later == earlier + 1 for earlier, later in pairwise(numbers)):
        return True
    unlike = [
        is_text(cell) and cell not in cells and (len(cell) > 1 or not any(map(is_text, cells)))
        for cell, cells in columns
        if cell
    ]
    return 2 * sum(unlike[1:] or unlike) > len(unlike[1:] or unlike)


def _may_be_headings(cells: list[str], index: int, names: QuestionNames) -> bool:
    """A quick look, which spares most rows of answers a full one."""
    distinct = set(cells)
    if index >= _MOST_TRIED:
        return any(is_text(cell) and names.matches(cell) for cell in distinct)
    return len(distinct) > 10 or len(cells) < 100 or any(map(names.matches, filter(is_text, distinct)))


def _may_be_parts(upper: Row, lower: Row) -> bool:
    """Under a heading that is given once or repeated, each part is short and different."""
    is_headed = any(
        is_unnamed(cell) or names_learners(cell) or cell in QUESTION
        for cell in (upper.cell(0), lower.cell(0))
    )
    is_learner = names_learners(upper.cell(0)) and lower.cell(0) not in ("", upper.cell(0))
    if (
        not is_headed
        or (is_learner and not names_learners(lower.cell(0)))
        or "0" in lower.cells
        or "0" in upper.cells
    ):
        return False
    parts = sum(is_part(cell) or is_numbered(cell) or plain(cell) in WORDS for cell in lower.cells)
    cells = list(filter(None, stacked([upper, lower]).cells))
    return 2 * parts > max(2, sum(map(bool, lower.cells)) - 3) and len(set(cells)) == len(cells)


def _numbers(cells: list[str]) -> list[Decimal]:
    return [mark.points for cell in cells if isinstance(mark := mark_in(cell), Mark) and cell[0].isdigit()]


def _holds_marks(cells: list[str], names: QuestionNames) -> bool:
    """Marks are 1, 2 and 3 too. But they repeat, or have a 0."""
    numbers = [cell for cell in cells if _numbers([cell])]
    return len(set(numbers)) < len(numbers) or (0 in _numbers(numbers) and not names.matches("0"))


def _are_numbers_headings(line: Line, is_first: bool, names: QuestionNames) -> bool:
    """Under a row that is as wide, numbers are headings only if all else says so."""
    if _holds_marks(line.cells[line.start :], names):
        return False
    numbers = _numbers(line.cells[line.start :])
    lead = line.cells[: line.start]
    is_headed = bool(lead) and (
        all(map(is_unnamed, lead)) or any(names_learners(cell) or cell in QUESTION for cell in lead)
    )
    is_rising = numbers == sorted(numbers)
    if is_first:
        return is_headed or is_rising or not line.is_by_number
    return is_headed and is_rising and line.count > 1
