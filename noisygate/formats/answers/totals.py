"""A file's own totals, as the proof that its marks were read rightly.

A total may be the sum of the marks, that sum on any scale, or with enough learners a sum with a weight for
each question. A column that is headed as a total counts if it fits most learners, and any other if it fits
four in five. Totals name the learners whose marks do not add up, and choose between readings of a file.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noisygate.formats.answers.spellings import ColumnCells, Mark, given, is_mostly_text, mark_in
from noisygate.formats.answers.vocabulary import GROUP, TOTAL, names_learners
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.sheets import TOP_ROWS, Table

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_OUT_OF = re.compile(r"(\d+(?:[.,]\d\d?)?)\D*$")
_EXACT = 1e-6
# This many learners must bear a sum out before it decides anything, beyond those that fix its weights.
_WITNESSES = 3
_MOST_OUTLIERS = 10
_MOST_NAMED = 8
_MOST_TOTALS = 12
# As Moodle heads it in every language.
_GRADE = re.compile(r"[^\d/]{2,30}/\d{1,4}[.,]\d\d")


@lru_cache(maxsize=4096)
def _points_in(cell: str) -> float:
    """NaN if it has no mark."""
    mark = mark_in(cell)
    return float(mark.points) if isinstance(mark, Mark) and abs(mark.points) < 10**12 else nan


def points_of(columns: Sequence[Sequence[str]]) -> Floats:
    """Learners × columns."""
    return np.array([np.fromiter(map(_points_in, column), float, len(column)) for column in columns]).T


def rounding_of(cells: Sequence[str]) -> float:
    """How far numbers may be from what they stand for, given the digits that they show."""
    marks = [mark for mark in map(mark_in, cells) if isinstance(mark, Mark)]
    exponents = [int(mark.points.as_tuple().exponent) for mark in marks]
    return max(0.51 * 10.0 ** min([0, *exponents]), _EXACT)


class TotalRule(NamedTuple):
    """How totals follow from marks."""

    weights: Floats
    slack: float

    def of(self, points: Floats) -> Floats:
        return np.nan_to_num(points) @ self.weights

    def misses(self, points: Floats, totals: Floats) -> Flags:
        """A learner without a total misses nothing."""
        return np.abs(self.of(points) - totals) > self.slack


@dataclass
class Totals:
    """A column that may be the learners' totals. `is_named` if its heading or the user says so."""

    column: int
    heading: str
    cells: list[str]
    is_named: bool

    def __post_init__(self) -> None:
        self.values = points_of([self.cells])[:, 0]
        self.known = ~np.isnan(self.values)

    @property
    def full(self) -> float | None:
        """As in 15 / 30, or under Grade/30.00."""
        stated = (mark.full for cell in self.cells if isinstance(mark := mark_in(cell), Mark) and "/" in cell)
        found = _OUT_OF.search(self.heading[-40:])
        return float(next(stated, 0) or 0) or (_points_in(found[1]) if found else None)

    def sum_from(self, points: Floats, full: float | None = None) -> TotalRule | None:
        """The one that most totals bear out. `full` is all the marks there are, if that is known."""
        points, totals = np.nan_to_num(points[self.known]), self.values[self.known]
        if not points.size or not (self.is_named or len(set(totals)) >= _WITNESSES):
            return None
        best, fewest = None, len(totals) / (2 if self.is_named else 5)
        for each in self._sums(points, totals, full or points.max(axis=0).clip(1).sum()):
            if (missed := each.misses(points, totals).sum()) < fewest:
                best, fewest = each, missed
            if not fewest:
                break
        return best

    def proves(self, points: Floats) -> bool:
        """Whether every total is the plain sum, on some scale, and that can hardly be chance."""
        totals = self.values[self.known]
        if len(totals) < _WITNESSES or len(set(totals) - {0}) < 2 or (found := self.sum_from(points)) is None:
            return False
        return not found.misses(points, self.values).any() and len(set(found.weights)) == 1

    def contradicts(self, points: Floats, may_be_weighted: bool) -> bool:
        """Whether the totals cannot even be grades that rise with these marks."""
        points, totals = np.nan_to_num(points[self.known]), self.values[self.known]
        if not may_be_weighted or self.full == points.shape[1]:
            points = points.sum(axis=1, keepdims=True)
        pairs = zip(points, totals, strict=True)
        return any(((points >= own).all(axis=1) & (totals < total)).any() for own, total in pairs)

    def _sums(self, points: Floats, totals: Floats, full: float) -> Iterator[TotalRule]:
        rounding, ones, sums = rounding_of(self.cells), np.ones(points.shape[1]), points.sum(axis=1)
        # Thirds are written as 0.33, and the total is of the exact ones.
        drift = 0.005 * (np.abs(points * 20 - np.round(points * 20)) > _EXACT).sum(axis=1).max()
        yield TotalRule(ones, drift + (rounding if (points % 1).any() else _EXACT))
        scales = [top / full for top in (self.full, 100, 1) if top and top != full]
        if self.is_named and (sums > 0).sum() >= _WITNESSES:
            scales.append(float(np.median(totals[sums > 0] / sums[sums > 0])))
        for scale in scales:
            # Rounding must not hide a whole mark.
            if scale > rounding:
                yield TotalRule(scale * ones, scale * drift + (rounding if scale % 1 else _EXACT))
        if self.is_named and np.isin(points, (0, 1)).all():
            yield from _weighted(points, totals, min(2 * rounding, 0.02))


def _weighted(points: Floats, totals: Floats, slack: float) -> Iterator[TotalRule]:
    """Right and wrong do not say what each question is worth. Enough learners do."""
    kept = np.arange(len(totals))
    with suppress(np.linalg.LinAlgError):
        for _ in range(_MOST_OUTLIERS):
            if len(kept) < 1.2 * points.shape[1] + _WITNESSES or len(kept) < 0.8 * len(totals):
                return
            weights = np.linalg.lstsq(points[kept], totals[kept], rcond=None)[0]
            errors = np.abs(points[kept] @ weights - totals[kept])
            if errors.max() <= slack:
                if (weights[points[kept].any(axis=0)] > slack).all():
                    yield TotalRule(weights.astype(float), slack)
                return
            kept = np.delete(kept, errors.argmax())


def totals_in(table: Table, cells: ColumnCells, used: Collection[int]) -> list[Totals]:
    """The other columns of numbers. Those that are headed as totals come first."""
    headings = {at: table.header.cell(at) for at in cells if at not in used}
    columns = [at for at, text in headings.items() if not names_learners(text) and text not in GROUP]
    columns = [at for at in columns if given(cells[at]) and not is_mostly_text(cells[at])]
    named = {at for at in columns if headings[at] in TOTAL or _GRADE.fullmatch(headings[at])}
    columns.sort(key=lambda at: (at not in named, not TOTAL.occurs_in(headings[at]), -at))
    return [Totals(at, headings[at], cells[at], at in named) for at in columns[:_MOST_TOTALS]]


def is_proven(totals: Sequence[Totals], points: Floats) -> bool:
    return any(each.proves(points) for each in totals)


@dataclass
class TotalCheck:
    """Holds each learner's marks against their total. How those add up is taken from the first learners.

    `spare` are columns that may be questions which the model lacks, and so may count in the total.
    """

    headings: Mapping[int, str]
    named: Sequence[int]
    spare: Sequence[int]
    full: float | None
    found: Totals | None = None
    rule: TotalRule | None = None
    is_contradicted: bool = False
    checked: int = 0
    missed: int = 0
    examples: list[str] = field(default_factory=list)
    _with: Sequence[int] = ()
    _has_looked: bool = False

    @property
    def column(self) -> int | None:
        return self.found.column if self.found else None

    def add(self, learners: Sequence[str], points: Floats, column: Callable[[int], list[str]]) -> None:
        """`points` is learners × questions, and `column` gives the same learners' cells."""
        if not self._has_looked:
            self._has_looked = True
            self._look(points[:TOP_ROWS], lambda at: column(at)[:TOP_ROWS])
        if self.found is None or self.rule is None:
            return
        cells = column(self.found.column)
        totals = points_of([cells])[:, 0]
        if self._with:
            points = np.hstack([points, points_of(list(map(column, self._with)))])
        missed = np.flatnonzero(self.rule.misses(points, totals))
        self.checked += int((~np.isnan(totals)).sum())
        self.missed += len(missed)
        for at in missed[: _MOST_NAMED - len(self.examples)].tolist():
            ours = self.rule.of(points[at])
            self.examples.append(f"{excerpt(learners[at])} ({round(float(ours), 2):g}, not {totals[at]:g})")

    def _look(self, points: Floats, column: Callable[[int], list[str]]) -> None:
        every = (Totals(at, heading, column(at), at in self.named) for at, heading in self.headings.items())
        candidates = sorted((each for each in every if each.known.any()), key=lambda each: not each.is_named)
        fits = []
        for each in candidates:
            spare = [at for at in self.spare if at != each.column]
            for others in ([], spare) if spare and each.is_named else ([],):
                marks = np.hstack([points, points_of(list(map(column, others)))]) if others else points
                if rule := each.sum_from(marks, None if others else self.full):
                    fits.append((int(rule.misses(marks, each.values).sum()), each, rule, others))
        if fits:
            _, self.found, self.rule, self._with = min(fits, key=lambda fit: (not fit[1].is_named, fit[0]))
        elif named := [each for each in candidates if each.is_named]:
            self.found = named[0]
            may_be_weighted = bool(np.isin(np.nan_to_num(points), (0, 1)).all()) and self.full is None
            # In some countries the best grade is the lowest.
            tests = (each.contradicts(sign * points, may_be_weighted) for each in named for sign in (1, -1))
            self.is_contradicted = not self.spare and all(tests)
