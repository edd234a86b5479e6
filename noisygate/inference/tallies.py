"""Marks in any order, as a factor. Such a question is a *tally*: an answer says how many steps are right.

Its factor is a table with an entry for each profile of the skills that its steps link. The solvers see only
the table, and give back its outside. Here the parameters become tables, and the outsides become weights with
each parameter pinned. A profile's binary digits are the skills' outcomes, the lowest-numbered skill first.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import LOGS, Arithmetic, Bools, Floats, Ints, peak_of, without_underflow
from noisygate.inference.arrays import Arrays
from noisygate.inference.evidence import UNASKED, Outcomes
from noisygate.inference.gates import log_quiet_tables, mix, outcome_chances
from noisygate.inference.marks import log_step_outsides, totals

_LEAK, _FLOOR, _FIRST_LAMBDA = 0, 1, 2
# A step has a λ of 1 for each skill of its tally that it does not link.
_NO_LINK = -1
# Steps × profiles that are worked on at once.
_GROUP_ENTRIES = 2**14
# Working out a step's own chance costs as much as adding it to this many scores.
_STEP_PRODUCTS = 10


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
