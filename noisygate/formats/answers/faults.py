"""Faults in a file's rows and cells, with the ways to read on without them."""

from collections.abc import Callable, Sequence

from noisygate.errors import FormatError
from noisygate.formats.answers.marking import Found
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import Problems, excerpt
from noisygate.formats.tables.cells import UNCALCULATED
from noisygate.formats.tables.roles import IGNORE
from noisygate.formats.tables.sheets import Row, Table

_LONGEST_CODE = 30


def span_of(place: Callable[[int], str], run: Sequence[int]) -> str:
    """As --role takes it."""
    return ":".join(dict.fromkeys([place(min(run)), place(max(run))]))


def ignoring(place: Callable[[int], str], name: Callable[[int], str], run: Sequence[int]) -> dict[str, str]:
    """The way out that leaves out some rows or columns, which follow each other."""
    first, last = min(run), max(run)
    words = name(first) + ("" if first == last else f" to {place(last)}")
    return {f"{span_of(place, run)}={IGNORE}": f"Leave out {words}"}


class Faults(Problems):
    def __init__(self, table: Table) -> None:
        super().__init__()
        self._table = table
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._cells: list[str] = []

    def in_row(self, number: int, complaint: str) -> None:
        self._rows.append(number)
        self.add(self._table.row_name(number), complaint)

    def in_cell(self, found: Found, complaint: str) -> None:
        self._rows.append(found.row)
        self._columns.append(found.column)
        self._cells += [found.cell] if found.cell != UNCALCULATED and len(found.cell) < _LONGEST_CODE else []
        self.add(self._table.place(Row(found.row, []), found.column), complaint)

    def raise_any(self) -> None:
        table = self._table
        try:
            super().raise_any()
        except FormatError as error:
            ways: dict[str, str] = {}
            if rows := _first_run(self._rows):
                ways |= ignoring(table.row_place, table.row_name, rows)
            if len(set(self._columns)) == 1 or len(set(self._columns)) < len(set(self._rows)):
                for column in self._columns[:1]:
                    ways |= ignoring(table.column_place, table.column_name, [column])
            missing = {cell: f"{excerpt(cell)} means not asked" for cell in self._cells[:1]}
            raise ChoiceNeededError.among(str(error), {"missing": missing, "role": ways}) from None


def _first_run(places: Sequence[int]) -> list[int]:
    ordered = sorted(set(places))
    return [place for at, place in enumerate(ordered) if place - at == ordered[0]]
