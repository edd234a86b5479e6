"""From marks to what the model takes: right or wrong, or the steps of a graded question."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import floor, lcm, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noisygate.errors import FormatError
from noisygate.formats.answers.faults import Faults
from noisygate.formats.answers.marking import Marker
from noisygate.formats.answers.roles import Options
from noisygate.formats.answers.spellings import Mark, NoMark
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt, listed
from noisygate.formats.tables.cells import number
from noisygate.model import Graded, Model

PASS_MARKS = {"1": "Only full marks", "0.5": "Half the marks or more", "0.01": "Any marks at all"}
KEY_FILE = {"FILE": "The cells are what learners chose, and FILE has the right answers"}
_STATE_THEM = "state the full marks in a row called Max marks, or in the heading as in “Q1 /4”"
_HALF_A_HUNDREDTH = Fraction(1, 200)
_ROUNDING = 1e-9
_MOST_STEPS = 6
_COUNTED_WRONG = {"unasked": (), "skipped": (NoMark.SKIPPED,), "wrong": (NoMark.SKIPPED, NoMark.BLANK)}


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
    return Scale(
        marker.question, item.label, steps, max(full, stated) if bare else stated, is_guessed, shares
    )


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
    guessed = [
        scale
        for scale, marker in zip(scales, markers, strict=True)
        if scale.is_guessed and marker.is_inferred
    ]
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
        share = scale.shares[mark]
        return (
            floor(share * scale.steps + _ROUNDING)
            if scale.steps
            else share + _ROUNDING >= (options.pass_mark or 1)
        )

    return np.array([value(mark) for mark in marker.marks], dtype=float)
