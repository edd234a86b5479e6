"""From a question's cells to its marks, and from those to what the model takes: right or wrong, or steps.

Full marks come from the cell, the heading, or a row or column of their own. Failing that they are a graded
question's steps, or else 1 or the best mark. A graded question takes its share of the marks, scaled to its
steps and rounded down. Any other is right if its share reaches the pass mark.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor, lcm, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noisygate.errors import FormatError
from noisygate.formats.answers.roles import Options, Role
from noisygate.formats.answers.spellings import Mark, NoMark, mark_in, marked, says_absent
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import Problems, excerpt, listed
from noisygate.formats.tables.cells import UNCALCULATED, folded, number
from noisygate.formats.tables.roles import ignoring
from noisygate.formats.tables.sheets import Row, Table
from noisygate.model import Graded, Model

Spelling = str | tuple[str, ...]
"""One learner's cell for one question, or the cells of its several columns."""

_MOST_REMEMBERED = 2_000
_MOST_FAULTS = 21
_THOUSANDS = re.compile(r"\d[.,]\d{3}")
_LONGEST_CODE = 30
PASS_MARKS = {"1": "Only full marks", "0.5": "Half the marks or more", "0.01": "Any marks at all"}
KEY_FILE = {"FILE": "The cells are what learners chose, and FILE has the right answers"}
_STATE_THEM = "state the full marks in a row called Max marks, or in the heading as in “Q1 /4”"
_HALF_A_HUNDREDTH = Fraction(1, 200)
_ROUNDING = 1e-9
_MOST_STEPS = 6
_COUNTED_WRONG = {"unasked": (), "skipped": (NoMark.SKIPPED,), "wrong": (NoMark.SKIPPED, NoMark.BLANK)}


class PlacedCell(NamedTuple):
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
    """Marks one question. Each spelling is worked out once, and then maps to its index in `marks`."""

    question: str
    roles: Sequence[Role]
    key: str
    full: Decimal | None
    is_inferred: bool
    decimal_mark: str
    missing: frozenset[str]

    def __post_init__(self) -> None:
        self.marks: dict[Mark | NoMark, int] = {mark: mark.value for mark in NoMark}
        self.first: dict[Mark | NoMark, PlacedCell] = {}
        self.unknown: list[PlacedCell] = []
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
        points = (float(mark.points) if isinstance(mark, Mark) else 0 for mark in self.marks)
        return np.minimum(list(points), 1e12)

    def codes(
        self, spellings: Iterable[Spelling], size: int, find: Callable[[int], PlacedCell]
    ) -> NDArray[np.uint32]:
        """`find` gives the cell of the learner with that index among these."""
        known = len(self.marks)
        codes = np.fromiter(map(self.__getitem__, spellings), np.uint32, size)
        counts = np.bincount(codes, minlength=len(self.marks))
        if len(self.marks) > known:
            firsts = dict(zip(*(part.tolist() for part in np.unique(codes, return_index=True)), strict=True))
            self.first |= {mark: find(firsts[code]) for mark, code in self.marks.items() if code >= known}
        if counts[NoMark.UNKNOWN.value]:
            room = _MOST_FAULTS - len(self.unknown)
            self.unknown += map(find, np.flatnonzero(codes == NoMark.UNKNOWN.value)[:room].tolist())
        counts[: len(self._counts)] += self._counts
        self._counts = counts
        return codes

    def counts(self) -> Counter[Mark | NoMark]:
        return +Counter(dict(zip(self.marks, self._counts.tolist(), strict=False)))


class Faults(Problems):
    """Those in a file's rows and cells, with the ways to read on without them."""

    def __init__(self, table: Table) -> None:
        super().__init__()
        self._table = table
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._cells: list[str] = []

    def in_row(self, number: int, complaint: str) -> None:
        self._rows.append(number)
        self.add(self._table.row_name(number), complaint)

    def in_cell(self, found: PlacedCell, complaint: str) -> None:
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
                ways |= ignoring(table, rows, are_rows=True)
            if 0 < len(set(self._columns)) < max(2, len(set(self._rows))):
                ways |= ignoring(table, self._columns[:1])
            missing = {cell: f"{excerpt(cell)} means not asked" for cell in self._cells[:1]}
            raise ChoiceNeededError.among(str(error), {"missing": missing, "role": ways}) from None


def _first_run(places: Sequence[int]) -> list[int]:
    ordered = sorted(set(places))
    return [place for at, place in enumerate(ordered) if place - at == ordered[0]]


class Scale(NamedTuple):
    question: str
    label: str
    steps: int
    """0 for a question that is right or wrong."""
    full: Decimal
    is_guessed: bool
    """Whether the best mark stands in for full marks that nothing states."""
    shares: dict[Mark, Fraction]

    @property
    def out_of(self) -> str:
        return f"{excerpt(self.label)} (out of {self.full.normalize():f})"

    @property
    def likely_steps(self) -> int:
        """If it were graded: a step for each mark, or where those are many, as few as lose nothing."""
        options = (self.full, lcm(*(share.denominator for share in self.shares.values())))
        return next((int(each) for each in options if each in range(2, _MOST_STEPS + 1)), _MOST_STEPS - 1)

    @property
    def needs_pass_mark(self) -> bool:
        return not self.steps and any(0 < share < 1 for share in self.shares.values())


def pass_mark_in(text: str) -> float:
    """
    >>> pass_mark_in("0,5"), pass_mark_in("60%"), pass_mark_in("3/4")
    (0.5, 0.6, 0.75)
    """
    above, slash, below = (part.strip() for part in text.partition("/"))
    points, full = number(above), number(below) if slash else Decimal(1)
    if points is None or not full or not 0 < points / full <= 1:
        raise FormatError(
            f"the pass mark is {excerpt(text)}, and must be a share above 0 and up to 1, "
            "such as 0.5, 50% or 2/3"
        )
    return float(points / full)


def scale_of(marker: Marker, model: Model, faults: Faults) -> Scale:
    item = model.item(marker.question)
    steps = len(item.steps) if isinstance(item, Graded) else 0
    marks = [mark for mark in marker.counts() if isinstance(mark, Mark)]
    bare = sorted(mark.points for mark in marks if mark.full is None)
    best = max(bare, default=Decimal(0))
    is_shares = best <= 1 and any(points % 1 for points in bare)
    full = max(best, Decimal(1 if is_shares else steps or 1))
    is_guessed = full > max(steps, 1)
    for mark in marks:
        if complaint := _complaint(mark, marker, bare, steps):
            found = marker.first[mark]
            faults.in_cell(found, f"{excerpt(found.cell)} {complaint}")
    stated = max((mark.full for mark in marks if mark.full), default=full)
    shares = {mark: _share(mark.points, mark.full or full) for mark in marks}
    full = max(full, stated) if bare else stated
    return Scale(marker.question, item.label, steps, full, is_guessed, shares)


def _complaint(mark: Mark, marker: Marker, bare: list[Decimal], steps: int) -> str:
    """A platform's marks may have a bonus or a penalty. In a plain table, that is a slip or a code."""
    if not marker.is_inferred and not (mark.full and mark.points > 2 * mark.full):
        return ""
    if mark.full is not None:
        is_within = -mark.full <= mark.points <= mark.full
        return "" if is_within else f"is not within the full marks, which are {mark.full.normalize():f}"
    if mark.points < 0:
        return f"is below 0; leave the cell empty if the question was not asked, or {_STATE_THEM}"
    if steps and mark.points > steps:
        return f"is more than the question's {steps} marks; to have it scaled down, {_STATE_THEM}"
    is_code = mark.points in (9, 11, 99, 999) and mark.points == bare[-1] > 3 * max([Decimal(1), *bare[:-1]])
    if is_code and not steps:
        return f"is far above the other marks; leave the cell empty if it means not asked, or {_STATE_THEM}"
    return ""


def _share(points: Decimal, full: Decimal) -> Fraction:
    """Platforms round to hundredths, so that 0.33 of 1 is a third, and 0.83 of 1.67 is half.

    >>> [str(_share(Decimal(a), Decimal(b))) for a, b in [("0.33", "1"), ("0.83", "1.67"), ("0.49", "1")]]
    ['1/3', '1/2', '49/100']
    """
    share = min(max(Fraction(points) / Fraction(full), Fraction(0)), Fraction(1))
    is_rounded = (Fraction(points) * 20).denominator > 1
    slack = _HALF_A_HUNDREDTH / Fraction(full) if is_rounded else 0
    simple = share.limit_denominator(12)
    return simple if share < simple <= share + slack else share


def check_pass_mark(scales: Sequence[Scale], markers: Sequence[Marker]) -> None:
    """Ask for one if marks lie between none and all, or if bare numbers may not be marks at all."""
    inferred = {marker.question for marker in markers if marker.is_inferred}
    guessed = [scale for scale in scales if scale.is_guessed and scale.question in inferred]
    has_zero = any(0 in scale.shares.values() for scale in scales)
    if not (partial := [scale for scale in scales if scale.needs_pass_mark] or ([] if has_zero else guessed)):
        return
    labels = listed([each.out_of for each in partial])
    question = f"Some learners have part of the marks for {labels}. What share of the marks counts as right?"
    if guessed:
        question += " The file states no full marks, so the best mark stands in for them."
    raise ChoiceNeededError("pass_mark", question, PASS_MARKS, {"key": KEY_FILE} if guessed else None)


def lookup(marker: Marker, scale: Scale, options: Options) -> NDArray[np.float64]:
    """What each of the marker's codes becomes."""

    def value(mark: Mark | NoMark) -> float:
        if not isinstance(mark, Mark):
            return 0 if mark in _COUNTED_WRONG[options.blank] else nan
        if scale.steps:
            return floor(scale.shares[mark] * scale.steps + _ROUNDING)
        return scale.shares[mark] + _ROUNDING >= (options.pass_mark or 1)

    return np.array([value(mark) for mark in marker.marks], dtype=float)
