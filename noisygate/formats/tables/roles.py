"""What the user says that rows and columns are, as in B=label, 7=ignore or D:I=questions."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.cells import folded
from noisygate.formats.tables.sheets import TOP_ROWS, Table

IGNORE = "ignore"
_ROW_NUMBER = re.compile(r"[0-9]{1,9}")


class ChosenRole(NamedTuple):
    """`places` are rows' numbers or columns' indexes in the table, which may be the file turned."""

    text: str
    is_of_rows: bool
    places: list[int]
    role: str

    def find(self, roles: Collection[str]) -> str | None:
        return name if (name := folded(self.role).replace("-", " ")) in roles else None

    def among(self, roles: Collection[str], otherwise: str = "") -> str:
        if (role := self.find(roles)) is None:
            names = ", ".join(each.replace(" ", "-") for each in roles)
            raise FormatError(f"in {excerpt(self.text)}, the role must be one of {names}{otherwise}")
        return role


def splits(text: str, sign: str) -> Iterator[tuple[str, str]]:
    """Each way to cut it in two at the sign, since a heading may have one of its own.

    >>> list(splits("2+2=?=name", "="))
    [('2+2', '?=name'), ('2+2=?', 'name')]
    """
    return ((text[:at], text[at + 1 :]) for at, letter in enumerate(text) if letter == sign)


def chosen_roles(choices: Sequence[str], table: Table, columns: Sequence[int]) -> Iterator[ChosenRole]:
    """A place is a row's number, a column's letter, or else its heading. `columns` are those in use."""
    if not choices:
        return
    places = _Places(table, columns)
    for text in choices:
        found = [
            ChosenRole(text, *at, role.strip())
            for place, role in splits(text, "=")
            if (at := places.of(place))
        ]
        if not found:
            raise FormatError(
                f"the role {excerpt(text)} names no row or column below the headings; write a column’s "
                "letter or heading, or a row’s number, then = and the role, as in B=ignore or D:F=ignore"
            )
        yield found[-1]


class _Places:
    def __init__(self, table: Table, columns: Sequence[int]) -> None:
        self._table, self._in_use = table, columns
        rows = (*table.above, *(table.rows() if table.is_turned else table.top))
        self._rows: Mapping[str, int] = {folded(table.row_place(row.number)): row.number for row in rows}
        self._columns = {
            folded(table.header.cell(at)): at for at in reversed(columns) if table.header.cell(at)
        }
        self._columns |= {folded(table.column_place(at)): at for at in columns}

    def of(self, place: str) -> tuple[bool, list[int]] | None:
        """Whether they are rows, and which."""
        for ends in ((place, place), *splits(place, ":")):
            first, last = map(self._row, ends)
            if first is not None and last is not None and 0 <= last - first < limits.TABLE_COLUMNS:
                return True, list(range(first, last + 1))
            first, last = (self._columns.get(folded(end)) for end in ends)
            if first is not None and last is not None and first <= last:
                return False, [at for at in self._in_use if first <= at <= last]
        return None

    def _row(self, place: str) -> int | None:
        table, name = self._table, folded(place)
        is_further_down = len(table.top) == TOP_ROWS and not table.is_turned and _ROW_NUMBER.fullmatch(name)
        if is_further_down and int(name) > table.top[-1].number and name not in self._columns:
            return int(name)
        return self._rows.get(name)


def is_run(places: Collection[int]) -> bool:
    """Whether they follow each other, so that one range names them all."""
    return max(places) - min(places) < len(places)


def column_range(table: Table, columns: Collection[int]) -> str:
    """As --role takes it."""
    return ":".join(dict.fromkeys(map(table.column_place, (min(columns), max(columns)))))


def ignoring(table: Table, run: Collection[int], are_rows: bool = False) -> dict[str, str]:
    """The way out that leaves out some columns or rows, which follow each other."""
    place, name = (table.row_place, table.row_name) if are_rows else (table.column_place, table.column_name)
    first, last = min(run), max(run)
    if first == last:
        return {f"{place(first)}={IGNORE}": f"Leave out {name(first)}"}
    return {f"{place(first)}:{place(last)}={IGNORE}": f"Leave out {name(first)} to {place(last)}"}
