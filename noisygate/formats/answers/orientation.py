"""Where the headings of a class's file are, and whether its rows are learners, questions or single answers.

The headings are the row, or the column, that names most of the model's questions. Bare numbers count for
less, since they could as well be learners or marks. A log has a column each for the learner, the question and
the answer, in which names repeat. Where both ways round fit equally well, the user is asked.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain, pairwise, repeat, zip_longest
from typing import NamedTuple

from noisygate.formats.answers.column_groups import ColumnGroup, groups_in, match_groups
from noisygate.formats.answers.platforms import WORDS
from noisygate.formats.answers.questions import AnyNumbers, Match, QuestionNames
from noisygate.formats.answers.roles import Options, Role
from noisygate.formats.answers.spellings import Mark, is_mostly_text, is_right_or_wrong, is_text, mark_in
from noisygate.formats.answers.vocabulary import QUESTION_OR_PART, names_learners
from noisygate.formats.tables.cells import has_repeats, is_unnamed, number
from noisygate.formats.tables.headings import HeadingClues, find_table, likeliest_row, stacked
from noisygate.formats.tables.numbering import QUESTION_INITIALS, is_numbered, is_part, numbered
from noisygate.formats.tables.sheets import Row, Sheet, Table
from noisygate.formats.tables.vocabulary import plain
from noisygate.model import Model

_MOST_ASIDES = 8
"""Rows about the questions, between their headings and the first learner."""
_MOST_STACKED = 12
_MOST_TRIED = 30
_TITLE_ROWS = 12
# Names of questions are looked for in this many columns, from the first that is used.
_NAME_COLUMNS = 5


@dataclass(frozen=True)
class HeadingLine:
    """A row or a column that may be the headings, with how many questions it names."""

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


def count_matches(cells: list[str], names: QuestionNames) -> HeadingLine:
    matches = match_groups(groups_in(cells, names), names)
    found = [(group, match) for group, match in matches.items() if match.questions]
    count = len({match.questions[0] for _, match in found})
    if len(found) > 2 * count:
        # A class called 7B can match a question, but stands in many rows.
        return HeadingLine(cells)
    is_clear = any(_is_more_than_a_count(*each) for each in found)
    is_by_number = all(match.way == "number" for _, match in found)
    return HeadingLine(cells, count, is_clear, is_by_number, found[0][0].first if found else 0)


def _is_more_than_a_count(group: ColumnGroup, match: Match) -> bool:
    value = number(group.stem)
    if any(group.words.values()) or (group.full is not None and value is None):
        return True
    if match.way == "number":
        return value is None and numbered(group.stem).word not in QUESTION_INITIALS
    return value is None or value != value.to_integral_value()


class _AnswerClues(HeadingClues):
    """`rows` may also be a sheet's columns. `otherwise` is the row to take if none names a question."""

    def __init__(self, rows: Sequence[Row], names: QuestionNames, otherwise: Row | None = None) -> None:
        self._names, self._otherwise = names, otherwise
        self._lines = _lines(rows, names)
        best = likeliest_row(rows, self)
        self.best = self._lines.get(best.number, HeadingLine([])) if best else HeadingLine([])

    def rank(self, row: Row) -> tuple[int, ...] | None:
        if line := self._lines.get(row.number):
            return line.count, line.is_stacked, line.is_clear * sum(map(bool, line.cells))
        return (0,) if row == self._otherwise else None

    def continues(self, stack: list[Row], row: Row) -> bool:
        return row < stack[0] and self._lines.get(stack[0].number, HeadingLine([])).is_stacked

    def is_corner(self, cell: str) -> bool:
        if self._lines:
            return names_learners(cell) or not count_matches([cell], self._names).count
        return _heads_a_side(cell)

    def blank_headings(self, rows: list[Row]) -> Row:
        return Row(_first_wide_row(rows).number - 1, [""] * max(len(row.cells) for row in rows))


def _lines(rows: Sequence[Row], names: QuestionNames) -> dict[int, HeadingLine]:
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
        below = (cell for each in rows[index + 1 : index + _MOST_ASIDES] for cell in each.cells[: line.start])
        is_counted = line.counts_from_one and any(map(names_learners, below))
        if line.count and (line.is_clear or is_counted or _are_numbers_headings(line, is_first, names)):
            lines[row.number] = line
    for index, (upper, lower) in enumerate(pairwise(rows[:_MOST_STACKED]), start=1):
        if _may_be_parts(upper, lower):
            line = count_matches(stacked([upper, lower]).cells, names)
            says_roles = len({WORDS.get(plain(cell)) for cell in lower.cells if is_text(cell)} - {None}) > 1
            alone = max(count_matches(row.cells, names).count for row in (upper, lower))
            if line.count > 1 and line.count + says_roles > alone:
                lines[lower.number] = replace(line, index=index, is_clear=True, is_stacked=True)
    return lines


def _first_wide_row(rows: Sequence[Row]) -> Row:
    """The first below any titles."""
    sizes = {row.number: sum(map(bool, row.cells)) for row in rows}
    usual = sorted(sizes.values())[len(rows) // 2]
    enough = min(usual, max(2, 0.6 * usual))
    return next(row for row in rows if sizes[row.number] >= enough or _has_names(row))


def _has_names(row: Row) -> bool:
    """A form's questions may have no titles, but what it asks about the learner has."""
    return sum(map(names_learners, row.cells[:9])) > 1


def _heads_its_columns(row: Row, rows: list[Row]) -> bool:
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
    top, corner = upper.cell(0), lower.cell(0)
    is_headed = any(map(is_unnamed, (top, corner))) or any(map(_heads_a_side, (top, corner)))
    is_learner = names_learners(top) and corner != "" and not names_learners(corner)
    if not is_headed or is_learner or "0" in lower.cells or "0" in upper.cells:
        return False
    parts = sum(is_part(cell) or is_numbered(cell) or plain(cell) in WORDS for cell in lower.cells)
    cells = list(filter(None, stacked([upper, lower]).cells))
    return 2 * parts > max(2, sum(map(bool, lower.cells)) - 3) and not has_repeats(cells)


def _heads_a_side(cell: str) -> bool:
    return names_learners(cell) or cell in QUESTION_OR_PART


def _numbers(cells: list[str]) -> list[Decimal]:
    return [mark.points for cell in cells if isinstance(mark := mark_in(cell), Mark) and cell[0].isdigit()]


def _holds_marks(cells: list[str], names: QuestionNames) -> bool:
    """Marks are 1, 2 and 3 too. But they repeat, or have a 0."""
    numbers = [cell for cell in cells if _numbers([cell])]
    return has_repeats(numbers) or (0 in _numbers(numbers) and not names.matches("0"))


def _are_numbers_headings(line: HeadingLine, is_first: bool, names: QuestionNames) -> bool:
    """Under a row that is as wide, numbers are headings only if all else says so."""
    if _holds_marks(line.cells[line.start :], names):
        return False
    numbers = _numbers(line.cells[line.start :])
    lead = line.cells[: line.start]
    is_headed = bool(lead) and (all(map(is_unnamed, lead)) or any(map(_heads_a_side, lead)))
    is_rising = numbers == sorted(numbers)
    if is_first:
        return is_headed or is_rising or not line.is_by_number
    return is_headed and is_rising and line.count > 1


def _log_header(sheet: Sheet, names: QuestionNames, across: HeadingLine, down: HeadingLine) -> Row | None:
    """None if the sheet is no log. A log without headings gets a row with no cells."""
    for at, row in enumerate(sheet.top[:_TITLE_ROWS]):
        if _is_headed_as_log(row, sheet.top[at + 1 :], names, across):
            return row
    if across.count > 1:
        return None
    for column in range(min(max(len(row.cells) for row in sheet.top), _TITLE_ROWS)):
        found = [at for at, row in enumerate(sheet.top) if names.matches(row.cell(column))]
        cells = {sheet.top[at].cell(column) for at in found}
        # The number of a question with parts is repeated too, but then another line tells all rows apart.
        if len(cells) > 1 and 2 * len(found) >= max(3 * len(cells), 3 * down.count, len(sheet.top)):
            before = sheet.top[found[0] - 1] if found[0] else Row(0, [])
            is_named = is_mostly_text(sheet.top[at].cell(column) for at in found)
            if is_named or before.cell(column) in QUESTION_OR_PART:
                return before if before.cell(column) else Row(before.number, [])
    return None


def _is_headed_as_log(header: Row, body: Sequence[Row], names: QuestionNames, across: HeadingLine) -> bool:
    if not any(WORDS.get(plain(cell)) in (Role.MARKS, Role.RESPONSE) for cell in set(header.cells)):
        return False
    who = [at for at, cell in enumerate(header.cells) if names_learners(cell)]
    what = [at for at, cell in enumerate(header.cells) if cell in QUESTION_OR_PART]
    if not (who and what and body):
        return False
    learners = {tuple(row.cells[who[0] : who[0] + 1]) for row in body}
    questions = {row.cells[what[0]] for row in body if what[0] < len(row.cells)}
    repeats = len(learners) < len(body)
    # A bare ID may as well number the rows of a table with a row for each question.
    if [plain(header.cells[at]) for at in who] != ["id"]:
        repeats |= len(questions) < len(body) or len(header.cells) == 3
    is_wide = across.count > 1 and not across.is_by_number and len(questions) == 1
    is_named = any(names.match_cells(questions)) or (across.count < 2 and len(questions) > 1)
    return repeats and is_named and not is_wide


class OrientedTable(NamedTuple):
    """The table, turned if need be so that no row is a question. `rows`, a key of ROWS, is the file's way."""

    table: Table
    rows: str
    asides: frozenset[int] = frozenset()
    """Rows of the table that belong with its headings."""
    is_unsure: bool = False
    """Whether the rows could as well be questions."""


def holds_answers(sheet: Sheet, names: QuestionNames) -> bool:
    across, down = _AnswerClues(sheet.top, names).best, _down(sheet, names)
    return bool(across.count or down.count or _log_header(sheet, names, across, down))


def with_strings_split(sheet: Sheet, questions: int) -> Sheet:
    """Programs for test analysis write a learner's answers as one string, such as 10110, after any name."""
    if questions < 3 or not all(len(row.cells) < 3 and len(row.cells[-1]) == questions for row in sheet.top):
        return sheet

    def rows() -> Iterator[Row]:
        return (Row(row.number, [*row.cells[:-1], *row.cells[-1]]) for row in sheet.rows())

    return replace(sheet, rows=rows, notes=(*sheet.notes, "Each character is one answer."))


def oriented_table(sheet: Sheet, names: QuestionNames, options: Options) -> OrientedTable:
    clues, down = _AnswerClues(sheet.top, names), _down(sheet, names)
    log = _log_header(sheet, names, clues.best, down)
    if not clues.best.count and not down.count:
        numbers = AnyNumbers(Model.blank())
        by_numbers, down_by_numbers = _AnswerClues(sheet.top, numbers), _down(sheet, numbers)
        clues = by_numbers if _is_series(by_numbers.best) or by_numbers.best.counts_from_one else clues
        heading = _first_wide_row(sheet.top).cell(down_by_numbers.index)
        are_learners = down_by_numbers.is_stacked or (names_learners(heading) and plain(heading) != "id")
        down = down_by_numbers if _is_series(down_by_numbers) and not are_learners else down
    across = clues.best
    header = sheet.top[across.index] if across.count else _first_wide_row(sheet.top)
    rows = options.rows or ("answers" if log else _what_rows_are(sheet, names, header, across, down, options))
    if rows == "questions":
        return _turned(sheet, names, down, options.headings)
    if rows == "answers":
        clues = _AnswerClues([], names, log or _first_wide_row(sheet.top))
    elif not across.count:
        clues = _AnswerClues([], names, header if _heads_its_columns(header, sheet.top) else None)
    table = find_table(sheet, clues, options.headings)
    if rows == "answers":
        return OrientedTable(table, rows)
    return _with_names_headed_below(table, across.start)._replace(is_unsure=rows is None)


def _is_series(line: HeadingLine) -> bool:
    return line.is_clear and line.count > 1


def _down(sheet: Sheet, names: QuestionNames) -> HeadingLine:
    columns = [Row(at, [row.cell(at) for row in sheet.top]) for at in range(sheet.margin + _NAME_COLUMNS)]
    return _AnswerClues(columns, names).best


def _with_names_headed_below(table: Table, first_question: int) -> OrientedTable:
    """A mark sheet may say much about its questions before the row that heads the learners' names."""
    header, rows = table.header, table.top[:-1][:_MOST_ASIDES]
    for at, row in enumerate([] if any(map(names_learners, header.cells)) else rows):
        if any(len(cell) > 1 and names_learners(cell) for cell in row.cells[:first_question]):
            pairs = list(zip_longest(header.cells, row.cells, fillvalue=""))[first_question:]
            lower = [own or (below if is_text(below) else "") for own, below in pairs]
            header = Row(header.number, row.cells[:first_question] + lower)
            asides = frozenset(each.number for each in rows[: at + 1])
            return OrientedTable(replace(table, header=header), "learners", asides)
    return OrientedTable(table, "learners")


def _what_rows_are(
    sheet: Sheet, names: QuestionNames, header: Row, across: HeadingLine, down: HeadingLine, options: Options
) -> str | None:
    """A key of ROWS, or None if only the user can say."""
    corner = header.cell(sheet.margin)
    if not across.count and corner in QUESTION_OR_PART:
        return "questions"
    is_learners = names_learners(corner) and plain(corner) != "id"
    is_beside = down.index > sheet.margin and across.count > down.count
    is_under_heading = down.start == across.index and (is_learners or is_beside)
    if not down.count or (across.is_clear and (not down.is_clear or is_under_heading)):
        return "learners"
    is_in_list = down.count > across.count and across.index >= down.start
    if down.is_clear and (is_in_list if across.is_clear else down.count > 1 or across.is_by_number):
        return "questions"
    is_weak = not down.is_clear and (down.count > across.count or across.is_by_number)
    if min(across.count, down.count) > 1 or is_weak:
        # Numbers down the side may be the learners', and match the questions' only by chance.
        if corner in QUESTION_OR_PART and not is_learners:
            return "questions"
        is_by_chance = down.is_by_number and not down.is_clear
        return "learners" if is_learners or is_by_chance or options.by_position else None
    if across.count != down.count:
        return "learners" if across.count > down.count else "questions"
    is_answered = any(not is_text(cell) for cell in header.cells[down.index + 1 :] if cell)
    return "questions" if is_answered and names.matches(header.cell(down.index)) else "learners"


def _turned(sheet: Sheet, names: QuestionNames, down: HeadingLine, headings: str | None) -> OrientedTable:
    column, is_stacked = (down.index, down.is_stacked) if down.count else _naming_columns(sheet)
    header = _learners_header(sheet, down) if down.count else _first_wide_row(sheet.top)
    table = find_table(sheet, _AnswerClues([], names, header), headings)
    turned = table.transposed(column).noting("Each row is a question, and each column a learner.")
    before = [row for row in turned.top if row.number < column]
    cells = stacked([*before[-1:], turned.header]).cells if is_stacked else turned.header.cells
    asides = (row.number for row in before if not all(map(is_right_or_wrong, filter(None, row.cells[1:]))))
    # The corner cell speaks of the questions, but now it heads the learners' names.
    return OrientedTable(
        replace(turned, header=Row(column, ["", *cells[1:]])), "questions", frozenset(asides)
    )


def _naming_columns(sheet: Sheet) -> tuple[int, bool]:
    """Where no question matches: the first column, with the second if the first repeats its numbers."""
    header = _first_wide_row(sheet.top)
    cells = [row.cell(sheet.margin) for row in sheet.top if row.number > header.number]
    has_parts = header.cell(sheet.margin + 1) in QUESTION_OR_PART and len(set(cells) - {""}) < len(cells)
    return sheet.margin + has_parts, has_parts


def _learners_header(sheet: Sheet, down: HeadingLine) -> Row | None:
    """The fullest row above the first question."""
    above = [row for row in sheet.top[: down.start] if any(row.cells[down.index + 1 :])]
    return max(above, key=lambda row: sum(map(bool, row.cells[down.index + 1 :])), default=None)
