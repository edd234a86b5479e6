"""Whether a sheet's rows are learners, questions or answers, and its table with no row a question."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from noisygate.formats.answers.header import MOST_ASIDES, AnswerClues, Line, first_wide_row, heads_its_columns
from noisygate.formats.answers.log_columns import log_header
from noisygate.formats.answers.questions import AnyNumbers, QuestionNames
from noisygate.formats.answers.roles import Options
from noisygate.formats.answers.spellings import is_right_or_wrong, is_text
from noisygate.formats.answers.vocabulary import QUESTION, names_learners
from noisygate.formats.tables.headings import find_table, stacked
from noisygate.formats.tables.sheets import Row, Sheet, Table
from noisygate.formats.tables.vocabulary import plain
from noisygate.model import Model

# Names of questions are looked for in this many columns, from the first that is used.
_NAME_COLUMNS = 5


class Frame(NamedTuple):
    """`rows` is a key of ROWS, and speaks of the file."""

    table: Table
    rows: str
    asides: frozenset[int] = frozenset()
    """Rows of the table that belong with its headings."""
    is_unsure: bool = False
    """Whether the rows could as well be questions."""


def holds_answers(sheet: Sheet, names: QuestionNames) -> bool:
    across, down = AnswerClues(sheet.top, names).best, _down(sheet, names)
    return bool(across.count or down.count or log_header(sheet, names, across, down))


def with_strings_split(sheet: Sheet, questions: int) -> Sheet:
    """Programs for test analysis write a learner's answers as one string, such as 10110, after any name."""
    if questions < 3 or not all(len(row.cells) < 3 and len(row.cells[-1]) == questions for row in sheet.top):
        return sheet

    def rows() -> Iterator[Row]:
        return (Row(row.number, [*row.cells[:-1], *row.cells[-1]]) for row in sheet.rows())

    return replace(sheet, rows=rows, notes=(*sheet.notes, "Each character is one answer."))


def frame_of(sheet: Sheet, names: QuestionNames, options: Options) -> Frame:
    clues, down = AnswerClues(sheet.top, names), _down(sheet, names)
    log = log_header(sheet, names, clues.best, down)
    if not clues.best.count and not down.count:
        numbers = AnyNumbers(Model.blank())
        by_numbers, down_by_numbers = AnswerClues(sheet.top, numbers), _down(sheet, numbers)
        clues = by_numbers if _is_series(by_numbers.best) or by_numbers.best.counts_from_one else clues
        heading = first_wide_row(sheet.top).cell(down_by_numbers.index)
        are_learners = down_by_numbers.is_stacked or (names_learners(heading) and plain(heading) != "id")
        down = down_by_numbers if _is_series(down_by_numbers) and not are_learners else down
    across = clues.best
    header = sheet.top[across.index] if across.count else first_wide_row(sheet.top)
    rows = options.rows or (
        _what_rows_are(sheet, names, header, (across, down), options) if log is None else "answers"
    )
    if rows == "questions":
        return _turned(sheet, names, down, options.headings)
    if rows == "answers":
        clues = AnswerClues([], names, log or first_wide_row(sheet.top))
    elif not across.count:
        clues = AnswerClues([], names, header if heads_its_columns(header, sheet.top) else None)
    table = find_table(sheet, clues, options.headings)
    return (
        Frame(table, rows)
        if rows == "answers"
        else _with_names_headed_below(table, across.start)._replace(is_unsure=rows is None)
    )


def _is_series(line: Line) -> bool:
    return line.is_clear and line.count > 1


def _down(sheet: Sheet, names: QuestionNames) -> Line:
    columns = [Row(at, [row.cell(at) for row in sheet.top]) for at in range(sheet.margin + _NAME_COLUMNS)]
    return AnswerClues(columns, names).best


def _with_names_headed_below(table: Table, first_question: int) -> Frame:
    """A mark sheet may say much about its questions before the row that heads the learners' names."""
    header, rows = table.header, table.top[:-1][:MOST_ASIDES]
    for at, row in enumerate([] if any(map(names_learners, header.cells)) else rows):
        if any(len(cell) > 1 and names_learners(cell) for cell in row.cells[:first_question]):
            pairs = list(zip_longest(header.cells, row.cells, fillvalue=""))[first_question:]
            cells = [
                *row.cells[:first_question],
                *(own or (below if is_text(below) else "") for own, below in pairs),
            ]
            asides = frozenset(each.number for each in rows[: at + 1])
            return Frame(replace(table, header=Row(header.number, cells)), "learners", asides)
    return Frame(table, "learners")


def _what_rows_are(
    sheet: Sheet, names: QuestionNames, header: Row, lines: tuple[Line, Line], options: Options
) -> str | None:
    """A key of ROWS, or None if only the user can say."""
    (across, down), corner = lines, header.cell(sheet.margin)
    if not across.count and corner in QUESTION:
        return "questions"
    is_learners = names_learners(corner) and plain(corner) != "id"
    is_under_heading = down.start == across.index and (
        is_learners or (down.index > sheet.margin and across.count > down.count)
    )
    if not down.count or (across.is_clear and (not down.is_clear or is_under_heading)):
        return "learners"
    is_in_list = down.count > across.count and across.index >= down.start
    if down.is_clear and (is_in_list if across.is_clear else down.count > 1 or across.is_by_number):
        return "questions"
    is_weak = not down.is_clear and (down.count > across.count or across.is_by_number)
    if min(across.count, down.count) > 1 or is_weak:
        # Numbers down the side may be the learners', and match the questions' only by chance.
        if is_learners:
            return "learners"
        if corner in QUESTION:
            return "questions"
        if options.by_position or (down.is_by_number and not down.is_clear):
            return "learners"
        return None
    if across.count != down.count:
        return "learners" if across.count > down.count else "questions"
    is_answered = any(not is_text(cell) for cell in header.cells[down.index + 1 :] if cell)
    return "questions" if is_answered and names.matches(header.cell(down.index)) else "learners"


def _turned(sheet: Sheet, names: QuestionNames, down: Line, headings: str | None) -> Frame:
    column, is_stacked = (down.index, down.is_stacked) if down.count else _naming_columns(sheet)
    header = _learners_header(sheet, down) if down.count else first_wide_row(sheet.top)
    table = find_table(sheet, AnswerClues([], names, header), headings)
    turned = table.transposed(column).noting("Each row is a question, and each column a learner.")
    before = [row for row in turned.top if row.number < column]
    cells = stacked([*before[-1:], turned.header]).cells if is_stacked else turned.header.cells
    asides = (row.number for row in before if not all(map(is_right_or_wrong, filter(None, row.cells[1:]))))
    # The corner cell speaks of the questions, but now it heads the learners' names.
    return Frame(replace(turned, header=Row(column, ["", *cells[1:]])), "questions", frozenset(asides))


def _naming_columns(sheet: Sheet) -> tuple[int, bool]:
    """Where no question matches: the first column, with the second if the first repeats its numbers."""
    header = first_wide_row(sheet.top)
    cells = [row.cell(sheet.margin) for row in sheet.top if row.number > header.number]
    has_parts = header.cell(sheet.margin + 1) in QUESTION and len(set(cells) - {""}) < len(cells)
    return sheet.margin + has_parts, has_parts


def _learners_header(sheet: Sheet, down: Line) -> Row | None:
    """The fullest row above the first question."""
    above = [row for row in sheet.top[: down.start] if any(row.cells[down.index + 1 :])]
    return max(above, key=lambda row: sum(map(bool, row.cells[down.index + 1 :])), default=None)
