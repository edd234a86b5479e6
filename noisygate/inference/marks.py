"""Questions with several marks: the chance of each score, from the chances of the steps.

Given the skills, the steps are independent. In fixed order, k marks are k right steps and then a wrong one.
In any order they are any k right steps, so the score has a Poisson-binomial distribution.

A question in any order is a *tally*. Its factor is a table with an entry for each profile of the skills that
its steps link, whose outcomes are the binary digits, the lowest-numbered skill first. The solvers see only
that table, and give back its outside, from which `pin_steps` finds the weight with each parameter pinned.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate
from operator import mul

import numpy as np
from numpy.typing import ArrayLike

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import (
    LOGS,
    PLAIN,
    Arithmetic,
    Bools,
    Floats,
    Ints,
    log,
    peak_of,
    without_underflow,
)
from noisygate.inference.arrays import Arrays
from noisygate.inference.evidence import UNASKED, Outcomes
from noisygate.inference.gates import chance_of, log_quiet_tables, mix, outcome_chances
from noisygate.model import Graded, Item, Model, steps_of

_LEAK, _FLOOR, _FIRST_LAMBDA = 0, 1, 2
# A step has a λ of 1 for each skill of its tally that it does not link.
_NO_LINK = -1
# Steps × profiles that are worked on at once.
_GROUP_ENTRIES = 2**14
# Working out a step's own chance costs as much as adding it to this many scores.
_STEP_PRODUCTS = 10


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


@dataclass(frozen=True, eq=False)
class _Group:
    """Tallies with equally many steps and skills. A step's *numbers* are its leak, its floor and its λs."""

    tallies: Ints
    entries: Ints
    """[tally, profile]: where each table lies among all the model's."""
    places: Ints
    """[step, tally, number]: where each number lies in the model's values."""
    is_or: Bools
    """[step, tally]"""

    def numbers(self, values: Floats) -> Floats:
        return np.where(self.places[..., None] == _NO_LINK, 1.0, values[self.places])

    def steps(self, numbers: Floats, arithmetic: Arithmetic, if_fired: bool = True) -> Floats:
        """[step, outcome, tally, profile, case]. Without `if_fired`, only by way of a quiet gate."""
        gates, is_or = numbers.reshape(-1, *numbers.shape[2:]), self.is_or.reshape(-1, 1)
        log_quiet = log_quiet_tables(gates[:, _FIRST_LAMBDA:])
        log_quiet = np.where(is_or[..., None], log_quiet, log_quiet[:, ::-1])[:, None]
        quiet, fired = outcome_chances(np.zeros_like(is_or), is_or, gates[:, _LEAK], gates[:, _FLOOR])
        chances = mix(log_quiet, quiet[:, :, None], fired[:, :, None] * if_fired, arithmetic)
        return chances.reshape(*self.is_or.shape, *chances.shape[1:]).swapaxes(1, 2)

    def log_scores(self, numbers: Floats, marks: Outcomes, arithmetic: Arithmetic) -> Floats:
        """[tally, profile, case]: the log chance of the marks that were given, or 0 if none were."""
        given, by_marks = marks[self.tallies, None], totals(self.steps(numbers, arithmetic), arithmetic)
        return np.where(
            given == UNASKED, 0, arithmetic.to_log(np.take_along_axis(by_marks, given[None], 0)[0])
        )

    def step_outsides(self, numbers: Floats, marks: Outcomes, log_outsides: Floats) -> Floats:
        """Logs that are shaped like `steps`, from the outsides of the tables."""
        scores = np.arange(len(self.places) + 1)[:, None, None, None]
        by_marks = np.where(marks[self.tallies, None] == scores, log_outsides[self.entries], -np.inf)
        return log_step_outsides(self.steps(numbers, LOGS), by_marks)

    def log_pinned(self, numbers: Floats, log_outsides: Floats, arithmetic: Arithmetic) -> Floats:
        """[number, end, step, tally, case]: the weight with each number pinned, from `step_outsides`."""
        outsides = arithmetic.from_log(log_outsides)
        weights = np.empty((numbers.shape[2], 2, *self.is_or.shape, outsides.shape[-1]))
        for number, end in np.ndindex(weights.shape[:2]):
            checkpoint()
            pinned = numbers.copy()
            pinned[:, :, number] = end
            weights[number, end] = arithmetic.dot(self.steps(pinned, arithmetic), outsides, axis=(1, 3))
        return arithmetic.to_log(weights)

    def put(self, found: Floats, number: int, marks: Outcomes, own: Floats) -> None:
        """Copy `own`, as [step, tally, case], into `found`, as [parameter, case], where marks were given."""
        places, asked = self.places[..., number], marks[self.tallies] != UNASKED
        exists = places != _NO_LINK
        found[places[exists]] = np.where(asked, own, found[places])[exists]


def log_tables(arrays: Arrays, marks: Outcomes, values: Floats) -> tuple[Floats, Floats]:
    """[entry, case], with a peak of 1 in each table, and each case's log scale. `marks` is [tally, case]."""
    cases = max(marks.shape[1], values.shape[1]) if arrays.tallies else 1
    tables, log_scale = np.zeros((arrays.first_entries[-1], cases)), np.zeros(cases)
    for group in _answered(arrays, marks):
        logs = without_underflow(partial(group.log_scores, group.numbers(values), marks))
        tables[group.entries] = logs - peak_of(logs, axis=1)
        log_scale += logs.max(axis=1).sum(axis=0)
    return tables, log_scale


def pin_steps(arrays: Arrays, marks: Outcomes, values: Floats, log_outsides: Floats, found: Floats) -> None:
    """Fill in `found`, as [parameter, end, case]: the log weight with each step's numbers at 0 and at 1."""
    for group in _answered(arrays, marks):
        numbers = group.numbers(values)
        outsides = group.step_outsides(numbers, marks, log_outsides)
        peak = peak_of(outsides, axis=(1, 3))
        weights = without_underflow(partial(group.log_pinned, numbers, outsides - peak)) + peak[:, 0, :, 0]
        for number, end in np.ndindex(weights.shape[:2]):
            group.put(found[:, end], number, marks, weights[number, end])


def count_quiet(arrays: Arrays, marks: Outcomes, values: Floats, log_outsides: Floats, found: Floats) -> None:
    """Fill in `found`, as [parameter, case]: the chance that a step goes by its leak, and by its floor."""
    for group in _answered(arrays, marks):
        numbers = group.numbers(values)
        outsides = group.step_outsides(numbers, marks, log_outsides)
        quiet, either = (
            LOGS.dot(group.steps(numbers, LOGS, way), outsides, axis=(1, 3)) for way in (False, True)
        )
        share = np.minimum(np.exp(quiet - np.where(either > -np.inf, either, 0)), 1)
        group.put(found, _LEAK, marks, share)
        group.put(found, _FLOOR, marks, 1 - share)


def tally_seconds(arrays: Arrays) -> float:
    """For making every table under one setting of the parameters. Learners can share them."""
    products = sum(steps * (steps + _STEP_PRODUCTS) << skills for steps, skills in arrays.tally_shapes)
    return products * timings.TALLY_PER_PRODUCT


def _answered(arrays: Arrays, marks: Outcomes) -> Iterator[_Group]:
    for group in _groups(arrays) if arrays.tallies else ():
        checkpoint()
        if (marks[group.tallies] != UNASKED).any():
            yield group


@lru_cache(maxsize=16)
def _groups(arrays: Arrays) -> list[_Group]:
    by_shape = defaultdict(list)
    for name, tally in arrays.tallies.items():
        by_shape[arrays.tally_shapes[tally]].append(name)
    groups = []
    for (steps, skills), names in by_shape.items():
        size = max(1, _GROUP_ENTRIES // (steps << skills))
        groups += [_group(arrays, names[first : first + size]) for first in range(0, len(names), size)]
    return groups


def _group(arrays: Arrays, names: list[str]) -> _Group:
    tallies = np.array([arrays.tallies[name] for name in names])
    nodes = len(arrays.skills) + np.array([arrays.steps[name] for name in names]).T
    scopes, count = [arrays.tally_scopes[tally] for tally in tallies], len(arrays.scopes)
    places = np.full((*nodes.shape, _FIRST_LAMBDA + len(scopes[0])), _NO_LINK)
    places[..., _LEAK], places[..., _FLOOR] = nodes, count + nodes
    for (step, tally), node in np.ndenumerate(nodes):
        for link, skill in enumerate(arrays.scopes[node], int(arrays.first_links[node])):
            places[step, tally, _FIRST_LAMBDA + scopes[tally].index(skill)] = 2 * count + link
    entries = np.array([[arrays.first_entries[tally]] for tally in tallies]) + np.arange(2 ** len(scopes[0]))
    return _Group(tallies, entries, places, arrays.acts_if_has[nodes])
