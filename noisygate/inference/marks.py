"""The chance of each score on a graded question, from the chances of its steps.

Given the skills, the steps are independent. In fixed order, k marks are k right steps and then a wrong one.
In any order they are any k right steps, so the score has a Poisson-binomial distribution.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import accumulate
from operator import mul

import numpy as np
from numpy.typing import ArrayLike

from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import PLAIN, Arithmetic, Floats, log, peak_of, without_underflow
from noisygate.inference.gates import chance_of
from noisygate.model import Graded, Item, Model, steps_of


def in_any_order(item: Item | None) -> bool:
    return isinstance(item, Graded) and item.order == "any"


def chances_of_marks(item: Item, rights: Sequence[Floats]) -> Floats:
    """[marks, ...], from each step's chance of being right if it is attempted.

    >>> steps = [np.array(0.5), np.array(0.75)]
    >>> chances_of_marks(Graded(id="q", steps=("a", "b")), steps).tolist()
    [0.5, 0.125, 0.375]
    >>> chances_of_marks(Graded(id="q", steps=("a", "b"), order="any"), steps).tolist()
    [0.125, 0.5, 0.375]
    """
    if in_any_order(item):
        right = np.array(np.broadcast_arrays(*rights))
        return totals(np.stack([1 - right, right], axis=1))
    if len(rights) == 1:
        return np.array([1 - rights[0], rights[0]])
    *reached, full = [np.ones(()), *chances_won(item, rights)]
    stopped = [chance * (1 - right) for chance, right in zip(reached, rights, strict=True)]
    return np.array(np.broadcast_arrays(*stopped, full))


def chances_won(item: Item, rights: Sequence[Floats]) -> list[Floats]:
    """Each step's chance of being attempted and right."""
    return list(rights if in_any_order(item) else accumulate(rights, mul))


def log_chance_of_answer(model: Model, name: str, answer: bool | int, has: Mapping[str, ArrayLike]) -> Floats:
    """Of right or wrong, or of some marks. `has` is as for `chance_of`."""
    item = model.item(name)
    steps = [model.question(step) for step in steps_of(item)]
    if in_any_order(item):
        logs = [log(chance_of(step, has, outcome)) for step in steps for outcome in (False, True)]
        alike = np.array(np.broadcast_arrays(*logs))
        found: Floats = log_totals(alike.reshape(len(steps), 2, *alike.shape[1:]))[int(answer)]
        return found
    reached = enumerate(steps[: int(answer) + 1])
    return sum((log(chance_of(step, has, place < answer)) for place, step in reached), np.zeros(()))


def totals(steps: Floats, arithmetic: Arithmetic = PLAIN) -> Floats:
    """[marks, ...]: the chance that just so many steps are right, from chances as [step, outcome, ...]."""
    found = _no_steps(steps, arithmetic)
    for step in steps:
        checkpoint()
        found = _with_step(arithmetic, found, step)
    return found


def log_totals(log_steps: Floats) -> Floats:
    """The same, from logs to logs."""
    return without_underflow(lambda each: each.to_log(totals(each.from_log(log_steps), each)))


def log_step_outsides(log_steps: Floats, log_outside: Floats) -> Floats:
    """[step, outcome, ...]: the weight with a step held in an outcome, and its own chance left out.

    `log_outside` is [marks, ...]: the weight of everything else, for each score.
    """
    peak = peak_of(log_outside, axis=0)
    return without_underflow(partial(_log_step_outsides, log_steps, log_outside - peak)) + peak


def _log_step_outsides(log_steps: Floats, log_outside: Floats, arithmetic: Arithmetic) -> Floats:
    times, steps = arithmetic.times, arithmetic.from_log(log_steps)
    befores = accumulate(steps[:-1], partial(_with_step, arithmetic), initial=_no_steps(steps, arithmetic))
    after, outsides = arithmetic.from_log(log_outside), []
    for (wrong, right), before in zip(steps[::-1], reversed(list(befores)), strict=True):
        checkpoint()
        outsides.append([arithmetic.dot(before, after[:-1]), arithmetic.dot(before, after[1:])])
        after = arithmetic.plus(times(wrong, after[:-1]), times(right, after[1:]))
    return arithmetic.to_log(np.array(outsides[::-1]))


def _no_steps(steps: Floats, arithmetic: Arithmetic) -> Floats:
    return arithmetic.from_chance(np.ones((1, *steps.shape[2:])))


def _with_step(arithmetic: Arithmetic, before: Floats, step: Floats) -> Floats:
    same, more = (arithmetic.times(before, chance) for chance in step)
    return np.concatenate([same[:1], arithmetic.plus(same[1:], more[:-1]), more[-1:]])
