"""From a question's cells to its marks. Each spelling is worked out once, and then stands as a small code."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noisygate.formats.answers.roles import Role
from noisygate.formats.answers.spellings import Mark, NoMark, mark_in, marked, says_absent
from noisygate.formats.tables.cells import UNCALCULATED, folded, number

Spelling = str | tuple[str, ...]
"""One learner's cell for one question, or the cells of its several columns."""

_MOST_REMEMBERED = 2_000
MOST_FAULTS = 21
_THOUSANDS = re.compile(r"\d[.,]\d{3}")


class Found(NamedTuple):
    """A cell, with the number of its row and the index of its column."""

    row: int
    column: int
    cell: str


def role_at_fault(cells: Mapping[Role, str]) -> Role:
    """Which of one answer's cells a complaint is about."""
    if cells.get(Role.OVERRIDE):
        return Role.OVERRIDE
    uncalculated = (role for role, cell in cells.items() if cell == UNCALCULATED)
    return next(uncalculated, Role.MARKS if Role.MARKS in cells else Role.RESPONSE)


@dataclass(eq=False)
class Marker(dict[Spelling, int]):
    """Maps a spelling to its code, which is an index into `marks`."""

    question: str
    roles: Sequence[Role]
    key: str
    full: Decimal | None
    is_inferred: bool
    decimal_mark: str
    missing: frozenset[str]

    def __post_init__(self) -> None:
        self.marks: dict[Mark | NoMark, int] = {mark: mark.value for mark in NoMark}
        self.first: dict[Mark | NoMark, Found] = {}
        self.unknown: list[Found] = []
        self.absence = ""
        """A letter among the marks that was taken for "absent"."""
        self.unsure: tuple[str, str] | None = None
        """A response and its key, which the other decimal mark would judge otherwise."""
        self._counts = np.zeros(0, dtype=np.int64)

    def __missing__(self, spelling: Spelling) -> int:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        cells = dict(zip(self.roles, [spelling] if isinstance(spelling, str) else spelling, strict=True))
        mark = self._from_marks(cells) if Role.MARKS in cells else self._from_response(cells)
        cell = cells.get(Role.MARKS, cells.get(Role.RESPONSE, ""))
        if self.missing and folded(cell) in self.missing:
            mark = NoMark.NOT_ASKED
        elif mark is NoMark.BLANK and cell == "-":
            mark = NoMark.SKIPPED
        self[spelling] = code = self.marks.setdefault(mark, len(self.marks))
        return code

    def _from_response(self, cells: Mapping[Role, str]) -> Mark | NoMark:
        response, key = cells[Role.RESPONSE], cells.get(Role.KEY) or self.key
        mark = marked(response, key, self.decimal_mark)
        if not self.unsure and _THOUSANDS.search(f"{response} {key}"):
            is_unsure = marked(response, key, ",") != marked(response, key, ".")
            self.unsure = (response, key) if is_unsure else None
        return mark

    def _from_marks(self, cells: Mapping[Role, str]) -> Mark | NoMark:
        mark = mark_in(cells.get(Role.OVERRIDE, ""))
        if mark is NoMark.BLANK:
            mark = mark_in(cells[Role.MARKS])
        if says_absent(cells[Role.MARKS]):
            self.absence = cells[Role.MARKS]
            return NoMark.NOT_ASKED
        full = number(cells.get(Role.FULL, "")) if self.full is None else self.full
        if not isinstance(mark, Mark) or mark.full is not None or full is None:
            return mark
        return Mark(mark.points, full) if full > 0 else NoMark.NOT_ASKED

    def points(self) -> NDArray[np.float64]:
        """For each code."""
        return np.array(
            [min(float(mark.points), 1e12) if isinstance(mark, Mark) else 0 for mark in self.marks]
        )

    def codes(
        self, spellings: Iterable[Spelling], size: int, find: Callable[[int], Found]
    ) -> NDArray[np.uint32]:
        """`find` gives the cell of the learner with that index among these."""
        known = len(self.marks)
        codes = np.fromiter(map(self.__getitem__, spellings), np.uint32, size)
        counts = np.bincount(codes, minlength=len(self.marks))
        if len(self.marks) > known:
            firsts = dict(zip(*(part.tolist() for part in np.unique(codes, return_index=True)), strict=True))
            self.first |= {mark: find(firsts[code]) for mark, code in self.marks.items() if code >= known}
        if counts[NoMark.UNKNOWN.value]:
            room = MOST_FAULTS - len(self.unknown)
            self.unknown += map(find, np.flatnonzero(codes == NoMark.UNKNOWN.value)[:room].tolist())
        counts[: len(self._counts)] += self._counts
        self._counts = counts
        return codes

    def counts(self) -> Counter[Mark | NoMark]:
        return +Counter(dict(zip(self.marks, self._counts.tolist(), strict=False)))
