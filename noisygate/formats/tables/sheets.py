"""A sheet is rows of text. A table is the part of a sheet from its header down."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import dropwhile, islice
from typing import NamedTuple

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.messages import excerpt, listed
from noisygate.model.words import counted

# How far down a sheet its layout is judged.
TOP_ROWS = 200


class Row(NamedTuple):
    """Trimmed cells, at least one of them filled. `number` is the one that a spreadsheet shows."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """`rows` starts from the top at each call, so that a long file is never held in memory."""

    rows: Callable[[], Iterator[Row]]
    name: str = ""
    notes: tuple[str, ...] = ()
    is_delimited: bool = False
    is_hidden: bool = False

    @cached_property
    def top(self) -> list[Row]:
        return list(within_limit(islice(self.rows(), TOP_ROWS)))

    @cached_property
    def margin(self) -> int:
        """The column in which most rows start."""
        starts = Counter(next(index for index, cell in enumerate(row.cells) if cell) for row in self.top)
        return min(starts, key=lambda column: (-starts[column], column))


def column_letters(column: int) -> str:
    """
    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Table:
    """Its names of rows and columns speak of the file as its owner sees it, also after `transposed`."""

    header: Row
    rows: Callable[[], Iterator[Row]]
    notes: tuple[str, ...]
    is_delimited: bool
    above: Sequence[Row] = ()
    """What comes before the headings."""
    file_rows: Sequence[int] = ()
    """Once it is turned: the row of the file that each column was."""

    @classmethod
    def below(cls, header: Row, sheet: Sheet) -> "Table":
        def rows() -> Iterator[Row]:
            return dropwhile(lambda row: row.number <= header.number, sheet.rows())

        last_title = header.number - any(header.cells)
        above = [row for row in sheet.top if row.number <= last_title]
        return cls(header, rows, sheet.notes, sheet.is_delimited, above)

    @property
    def is_turned(self) -> bool:
        return bool(self.file_rows)

    def row_place(self, number: int) -> str:
        return column_letters(number) if self.is_turned else str(number)

    def column_place(self, column: int) -> str:
        return str(self.file_rows[column]) if self.is_turned else column_letters(column)

    def row_name(self, number: int) -> str:
        return f"{'column' if self.is_turned else 'row'} {self.row_place(number)}"

    def column_name(self, column: int) -> str:
        return f"{'row' if self.is_turned else 'column'} {self.column_place(column)}"

    def noting(self, *notes: str) -> "Table":
        return replace(self, notes=(*self.notes, *notes))

    def on_titles(self, titles: Iterable[Row]) -> list[str]:
        """The note on those of the rows above the headings that are not read, if there are any."""
        names = listed([f"{self.row_name(row.number)} ({excerpt(' '.join(row.cells))})" for row in titles])
        return [f"Skipped above the headings: {names}."] if names else []

    def without_titles(self) -> "Table":
        return replace(self.noting(*self.on_titles(self.above)), above=())

    @cached_property
    def width(self) -> int:
        return max(len(row.cells) for row in (self.header, *self.top))

    @cached_property
    def top(self) -> list[Row]:
        return list(islice(self.rows(), TOP_ROWS))

    def column(self, column: int) -> list[str]:
        """Its cells in the top rows."""
        return [row.cell(column) for row in self.top]

    def place(self, row: Row, column: int) -> str:
        return f"{self.row_name(row.number)}, {self.headed(column)}"

    def headed(self, column: int) -> str:
        heading = self.header.cell(column)
        return self.column_name(column) + (f" ({excerpt(heading)})" if heading else "")

    def listing(self, columns: Iterable[int]) -> str:
        return listed(list(map(self.headed, columns)))

    def overflow(self, row: Row) -> str | None:
        """The complaint about a row that is longer than the header: its cells may all have shifted."""
        extra = [cell for cell in row.cells[len(self.header.cells) :] if cell]
        if not extra or not self.is_delimited:
            return None
        return (
            f"{excerpt(extra[0])} is beyond the last heading; add a heading, "
            "or put quotes around a cell that holds the separator"
        )

    def transposed(self, first_column: int) -> "Table":
        """The table with `first_column` as its header."""
        lines = [self.header, *within_limit(self.rows())]
        for line in lines:
            if complaint := self.overflow(line):
                raise FormatError(f"{self.row_name(line.number)}: {complaint}")
        width = max(len(line.cells) for line in lines)
        check_area(len(lines), "row", width, "column")
        turned = [Row(column, [line.cell(column) for line in lines]) for column in range(width)]
        header = turned.pop(first_column)
        body = [row for row in turned if any(row.cells)]
        notes = self.without_titles().notes
        return Table(header, body.__iter__, notes, False, file_rows=[line.number for line in lines])


def check_cells(count: int, limit: int | None = None) -> None:
    limit = limit or limits.TABLE_CELLS
    if count > limit:
        raise FormatError(f"the table has more than {limit:,} cells, which is the limit: split it")


def check_area(height: int, down: str, width: int, across: str, limit: int | None = None) -> None:
    """For a grid that is far larger than the cells in the file, since its gaps count too."""
    limit = limit or limits.TABLE_CELLS
    if height * width > limit:
        raise FormatError(
            f"{counted(height, down)} by {counted(width, across)} make more than {limit:,} cells, "
            "counting the empty ones, which is the limit: split the table"
        )


def within_limit(rows: Iterable[Row]) -> Iterator[Row]:
    cells = 0
    for row in rows:
        cells += len(row.cells)
        check_cells(cells)
        yield row
