"""The one search for a table's headings. They may take several rows, or be missing."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from noisygate.errors import FormatError
from noisygate.formats.tables.numbering import filled_forward, is_bare_number, is_question_name, with_parts
from noisygate.formats.tables.sheets import Row, Sheet, Table

NO_HEADINGS = "none"


class HeadingClues(ABC):
    """What a reader knows about the headings of its own kind of table."""

    @abstractmethod
    def rank(self, row: Row) -> tuple[int, ...] | None:
        """Higher for a likelier row of headings, and None for one that cannot be."""

    @abstractmethod
    def continues(self, stack: list[Row], row: Row) -> bool:
        """Whether the row just above or below some rows of headings is one of them."""

    @abstractmethod
    def is_corner(self, cell: str) -> bool:
        """Whether a first heading is meant for the first column, even if the headings are one cell short."""

    @abstractmethod
    def blank_headings(self, rows: list[Row]) -> Row:
        """For a table without any: empty cells, numbered just above the first row that is no title."""


def likeliest_row(rows: Sequence[Row], clues: HeadingClues) -> Row | None:
    """Of equals, the first."""
    ranked = [(rank, row) for row in rows if (rank := clues.rank(row)) is not None]
    return max(ranked, key=lambda each: each[0])[1] if ranked else None


def find_table(sheet: Sheet, clues: HeadingClues, headings: str | None = None) -> Table:
    """`headings` is the number of their row, or NO_HEADINGS. Without any, the header's cells are blank."""
    header = likeliest_row(sheet.top, clues) if headings is None else _chosen_row(sheet, headings)
    if header is None:
        blank = clues.blank_headings(sheet.top)
        return Table.below(blank if headings is None else Row(0, blank.cells), sheet)
    stack = _stack_around(header, sheet.top, clues)
    table = Table.below(stacked(stack), sheet)
    if len(stack) > 1:
        note = f"The headings are in rows {stack[0].number} to {stack[-1].number}."
        return replace(table.noting(note), above=[row for row in table.above if row not in stack])
    if _lacks_corner(table) and not clues.is_corner(header.cells[0]):
        note = "The headings are one cell short, so they were taken to start above the second column."
        return replace(table.noting(note), header=Row(header.number, ["", *header.cells]))
    return table


def _lacks_corner(table: Table) -> bool:
    """Whether the header is one cell short, as R's write.table leaves it."""
    is_short = table.is_delimited and {len(row.cells) for row in table.top} == {len(table.header.cells) + 1}
    return is_short and bool(table.header.cells[0]) and any(row.cells[-1] for row in table.top)


def headings_place(table: Table) -> str:
    """As `find_table` takes it."""
    return str(table.header.number) if any(table.header.cells) else NO_HEADINGS


def _chosen_row(sheet: Sheet, headings: str) -> Row | None:
    header = next((row for row in sheet.top if str(row.number) == headings), None)
    if header is None and headings != NO_HEADINGS:
        raise FormatError(
            f"headings is {headings!r}, and must be {NO_HEADINGS!r} or the number of a row near the top"
        )
    return header


def _stack_around(header: Row, rows: list[Row], clues: HeadingClues) -> list[Row]:
    at, stack = rows.index(header), [header]
    for below in rows[at + 1 :]:
        if not clues.continues(stack, below):
            break
        stack.append(below)
    return [rows[at - 1], *stack] if at and clues.continues(stack, rows[at - 1]) else stack


def stacked(rows: Sequence[Row]) -> Row:
    """The lower headings, with the group above them where they need it, and the upper ones in their gaps.

    >>> stacked([Row(1, ["Name", "1", "", "2"]), Row(2, ["", "a", "b", ""])])
    Row(number=2, cells=['Name', '1a', '1b', '2'])
    """
    return reduce(_under, rows)


def _under(upper: Row, lower: Row) -> Row:
    columns = range(max(len(upper.cells), len(lower.cells)))
    uses = Counter(lower.cells)
    groups = filled_forward([upper.cell(column) for column in columns])
    names = [lower.cell(column) or upper.cell(column) for column in columns]
    cells = [
        full if name and (uses[name] > 1 or is_bare_number(group) or is_question_name(group)) else name
        for group, name, full in zip(groups, names, with_parts(groups, names), strict=True)
    ]
    return Row(lower.number, cells)
