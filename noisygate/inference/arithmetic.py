"""Two ways to multiply and add chances: plainly, which is fast, and in logs, which cannot underflow.

The exact methods are written once for both. They never subtract or divide, so underflow is the only way
for them to lose digits, and the processor reports it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

_T = TypeVar("_T")
# Above this many entries, several quick passes over an array beat one slow one.
_LARGE = 512
_NEGLIGIBLE_LOG = -40.0
_SAFE_LOG = np.log(1e-280)
_LEAST_NORMAL_LOG = np.log(np.finfo(float).tiny)
# Chances leave the upper half of the exponents unused. Each of two passes takes this many of them.
_HEADROOM = 500


def log(chances: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(chances)


def peak_of(logs: Floats, axis: int | tuple[int, ...]) -> Floats:
    """What to take from logs so that the largest is 0, with the axes kept. It is 0 where all are −inf."""
    peak = logs.max(axis=axis, keepdims=True)
    return np.where(peak > -np.inf, peak, 0)


class LogProduct(NamedTuple):
    """A product from which a term can be taken out again. Zeros are counted instead of multiplied in."""

    finite: Floats
    zeros: Floats

    @classmethod
    def of(cls, logs: Floats) -> Self:
        """Each term on its own. Add up both fields to multiply terms."""
        return cls(np.where(logs > -np.inf, logs, 0), (logs == -np.inf) * 1.0)

    def without(self, own: Self) -> Floats:
        return np.where(self.zeros == own.zeros, self.finite - own.finite, -np.inf)


def _unchanged(numbers: Floats) -> Floats:
    return numbers


def _log_of_raised(numbers: Floats) -> Floats:
    fractions, exponents = np.frexp(numbers)
    logs: Floats = log(fractions) + (exponents - 2 * _HEADROOM) * np.log(2)
    return logs


def _add_logs(
    left: Floats, right: Floats, out: Floats | None = None, order: Literal["C", "K"] = "K"
) -> Floats:
    """np.logaddexp, from parts that NumPy vectorises. On large arrays it is several times faster."""
    if left.size <= _LARGE:
        return np.logaddexp(left, right, out=out, order=order)
    larger = np.maximum(left, right, order=order)
    gap = np.minimum(left, right, order=order)
    with np.errstate(invalid="ignore"):
        gap -= larger
    # fmax also replaces the NaN that two logs of 0 have just made.
    np.exp(np.fmax(gap, _NEGLIGIBLE_LOG, out=gap), out=gap)
    gap += 1
    return np.add(larger, np.log(gap, out=gap), out=out, order=order)


def _sum_logs(logs: Floats, axis: int | tuple[int, ...], keepdims: bool = False) -> Floats:
    total: Floats
    if logs.size <= _LARGE:
        total = np.logaddexp.reduce(logs, axis=axis, keepdims=True)
    else:
        peak = logs.max(axis=axis, keepdims=True)
        with np.errstate(invalid="ignore"):
            shares = np.exp(np.fmax(logs - peak, 2 * _NEGLIGIBLE_LOG))
        total = peak + np.log(shares.sum(axis=axis, keepdims=True))
    return total if keepdims else total.squeeze(axis)


@lru_cache(maxsize=4096)
def _axes_to_sum(whole: tuple[int, ...], part: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(axis for axis in range(len(part) - 1) if part[axis] < whole[axis])


@dataclass(frozen=True)
class Arithmetic:
    times: Callable[..., Floats]
    plus: Callable[..., Floats]
    total: Callable[..., Floats]
    from_chance: Callable[[Floats], Floats]
    from_log: Callable[[Floats], Floats]
    to_log: Callable[[Floats], Floats]
    start: float = 1.0

    def sum_to(self, table: Floats, shape: tuple[int, ...]) -> Floats:
        """Add up a table with an axis per skill, over the skills that have length 1 in `shape`."""
        axes = _axes_to_sum(table.shape, shape)
        while axes and table.size > _LARGE:
            before, axes = (slice(None),) * axes[0], axes[1:]
            table = self.plus(table[*before, :1], table[*before, 1:])
        return self.total(table, axis=axes, keepdims=True) if axes else table

    def dot(self, left: Floats, right: Floats, axis: int | tuple[int, ...] = 0) -> Floats:
        return self.total(self.times(left, right), axis=axis)


PLAIN = Arithmetic(np.multiply, np.add, np.add.reduce, from_chance=_unchanged, from_log=np.exp, to_log=log)
LOGS = Arithmetic(np.add, _add_logs, _sum_logs, from_chance=log, from_log=_unchanged, to_log=_unchanged)
_RAISED = replace(PLAIN, to_log=_log_of_raised, start=2.0**_HEADROOM)


def without_underflow(compute: Callable[[Arithmetic], _T]) -> _T:
    """Compute plainly, and start again in logs at the first number that is too small to hold.

    >>> tiny = np.array([1e-200])
    >>> without_underflow(lambda a: a.to_log(a.times(a.from_chance(tiny), a.from_chance(tiny)))).round()
    array([-921.])
    """
    with suppress(FloatingPointError), np.errstate(under="raise"):
        return compute(PLAIN)
    return compute(LOGS)


def despite_underflow(
    compute: Callable[[Arithmetic], _T], least_log: Callable[[_T], float], least_log_input: float
) -> _T:
    """Compute plainly, and again in logs only if there was underflow and it may matter.

    `compute` must start each of its two passes from the arithmetic's `start`. No chance is above 1, so
    underflow then costs a result under 1e-450 in all, or 1e-300 if an input is lost. It cannot matter while
    the smallest result that is needed, whose log `least_log` picks out, is far above that.
    """
    underflows: set[str] = set()
    with np.errstate(under="call", call=lambda kind, _: underflows.add(kind)):
        result = compute(_RAISED)
    safe_log = _SAFE_LOG - (_HEADROOM * np.log(2) if least_log_input > _LEAST_NORMAL_LOG else 0)
    return compute(LOGS) if underflows and least_log(result) < safe_log else result
