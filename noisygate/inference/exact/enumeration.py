"""Weigh every profile of skills at once, for models of up to about 20 skills.

The log chance of each answer under each profile is tabulated once per model, as the rows of `rows`. The log
weights of all profiles are then one matrix product, whatever the gates are.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Arithmetic, Bools, Floats, log, without_underflow
from noisygate.inference.arrays import Arrays
from noisygate.inference.evidence import UNASKED, Evidence
from noisygate.inference.exact.chunks import keep_freed_memory
from noisygate.inference.exact.halves import Half
from noisygate.inference.exact.rows import Layout, Side, switch_count
from noisygate.inference.gates import chance_fired, log_link_quiet, mix
from noisygate.inference.marks import log_totals

# Stands for log 0, since the product would make NaN of 0 × −inf. No sum of true logs comes near it.
_NEVER = -1e100
_LEAST_SAFE_LOG = -650.0
_OUTCOMES = np.array([0, 1], dtype=np.int8)[:, None, None]


class Gates(NamedTuple):
    """What a side's logs are made from. Each is [row, profile]."""

    log_quiet: Floats
    if_quiet: Floats
    if_fired: Floats


class Weighed(NamedTuple):
    """One learner's weights, as [profile of the first half, profile of the second], over exp(`log_scale`)."""

    weights: Floats
    log_scale: float


class Enumeration:
    def __init__(self, layout: Layout, values: Floats) -> None:
        self.layout = layout
        self.values = values
        arrays = layout.arrays
        self.acting = [_acting(arrays, half) for half in layout.halves]
        if_quiet, if_fired = (part[..., 0] for part in arrays.outcome_chances(values))
        log_quiet = [self._log_quiet(half, if_quiet, if_fired) for half in (0, 1)]
        self.gates = [
            Gates(
                log_quiet[half][side.gates] + log_quiet[1 - half][side.gates, side.others, None],
                np.where(side.outcomes, if_quiet[side.gates, 1:], if_quiet[side.gates, :1]),
                np.where(side.outcomes, if_fired[side.gates, 1:], if_fired[side.gates, :1]),
            )
            for half, side in enumerate(layout.sides)
        ]
        self.logs = logs = list(map(_side_logs, layout.sides, self.gates))
        """For each side, [row, profile]."""

        lowest = np.zeros(len(arrays.scopes))
        for side, table in zip(layout.sides, logs, strict=True):
            np.minimum.at(lowest, side.gates, table.min(axis=1, initial=0, where=table > _NEVER))
        self.is_moderate = lowest.sum() > _LEAST_SAFE_LOG
        """Whether every possible profile has a weight that a double holds, whatever the answers."""

        # [switch, profile]: all that a switch adds to the logs of one half alone.
        self._inside = [_inside(arrays, side, table) for side, table in zip(layout.sides, logs, strict=True)]
        if not layout.is_flat:
            self._tabulate_crossing(logs, log_quiet, if_quiet)

    def _tabulate_crossing(self, logs: list[Floats], log_quiet: list[Floats], if_quiet: Floats) -> None:
        """An answer that only a quiet gate can give is a product over the halves, and needs no such rows."""
        keep_freed_memory()
        arrays, (first, second) = self.layout.arrays, self.layout.sides
        switches = np.concatenate([side.switches[side.inside :] for side in self.layout.sides])
        gates = np.concatenate([side.gates[side.inside :] for side in self.layout.sides])
        is_right = switches >= len(arrays.questions)
        is_answer = switches < 2 * len(arrays.questions)
        folds = is_answer & ~arrays.has_floor[gates] & (is_right != arrays.acts_if_has[gates])
        folded, rows = np.unique(switches[folds], return_index=True)
        nodes, outcomes = gates[folds][rows], 1 * is_right[folds][rows]
        self._inside[0][folded] = np.maximum(
            log_quiet[0][nodes] + log(if_quiet[nodes, outcomes, None]), _NEVER
        )
        self._inside[1][folded] = np.maximum(log_quiet[1][nodes], _NEVER)

        # Two rows of ones come first. A learner's sums of inside rows take the place of one in each.
        kept = np.concatenate([[True, True], ~folds])
        ones = [np.ones((2, half.profiles)) for half in self.layout.halves]
        self._left = np.concatenate([ones[0], logs[0][first.inside :], second.indicators])[kept]
        self._right = np.concatenate([ones[1], first.indicators, logs[1][second.inside :]])[kept]
        self._switches = np.concatenate([[-1, -1], switches])[kept]

    def solve(self, evidence: Evidence) -> tuple[Floats, Floats]:
        """Mastery as [reported skill, case], and the log evidence: NaN and −inf where it is impossible."""
        switches, count = switches_for(self.layout.arrays, evidence), len(self.layout.arrays.reported)
        with np.errstate(all="ignore"):
            marginals, log_scale = (
                self.weigh_flat(switches) if self.layout.is_flat else self._marginals(switches)
            )
            sums = self._outcomes @ marginals
            has = sums[count:-1]
            return has / (has + sums[:count]), np.log(sums[-1]) + log_scale

    def weigh_flat(self, switches: Floats, held: Floats | None = None) -> tuple[Floats, Floats | float]:
        """Weights as [profile, case], and each case's log scale. `held` adds to each profile's log."""
        logs = self._inside[0].T @ switches
        if held is not None:
            logs += held[:, None]
        return self._exponential(logs, axis=0)

    def weigh(self, switches: Floats, held: tuple[Floats, Floats] | None = None) -> Iterator[Weighed]:
        """For each case. `held` adds to the log of each half's profiles."""
        if self.layout.is_flat:
            for on in switches.T:
                weights, log_scale = self.weigh_flat(on[:, None], held[0] if held else None)
                yield Weighed(weights, float(np.sum(log_scale)))
            return
        firsts, seconds = switches.T @ self._inside[0], switches.T @ self._inside[1]
        if held is not None:
            firsts, seconds = firsts + held[0], seconds + held[1]
        for first, second, on in zip(firsts, seconds, switches.T, strict=True):
            checkpoint()
            rows = on[self._switches].nonzero()[0]
            left, right = self._left[rows], self._right[rows]
            left[0], right[1] = first, second
            weights, log_scale = self._exponential(left.T @ right, axis=None)
            yield Weighed(weights, float(log_scale))

    def _marginals(self, switches: Floats) -> tuple[Floats, Floats]:
        """The weights of the first half's profiles and then of the second's, and each case's log scale."""
        first = self.layout.halves[0].profiles
        marginals = np.empty((switches.shape[1], self._outcomes.shape[1]))
        log_scales = np.empty(switches.shape[1])
        for case, (weights, log_scales[case]) in enumerate(self.weigh(switches)):
            marginals[case, :first] = weights @ self._right[0]
            marginals[case, first:] = self._left[0] @ weights
        return marginals.T, log_scales

    def _exponential(self, logs: Floats, axis: int | None) -> tuple[Floats, Floats | float]:
        log_scale: Floats | float = 0.0
        if not self.is_moderate:
            peak = logs.max(axis=axis)
            logs -= (log_scale := np.where(peak > _NEVER / 2, peak, 0))
        return np.exp(logs, out=logs), log_scale

    @cached_property
    def shares(self) -> list[Floats]:
        """For each side, [3, row, profile]: the quiet part, the fired part and `if_fired`, over the whole."""
        found = []
        for log_quiet, if_quiet, if_fired in self.gates:
            parts = np.stack([np.exp(log_quiet) * if_quiet, chance_fired(log_quiet) * if_fired, if_fired])
            chances = parts[0] + parts[1]
            found.append(parts / np.where(chances > 0, chances, np.inf))
        return found

    @cached_property
    def _outcomes(self) -> Floats:
        """Sums the halves' marginals: for each reported skill lacked, then each held, then the total."""
        arrays, first = self.layout.arrays, 0
        halves = self.layout.halves[: 1 if self.layout.is_flat else 2]
        sums = np.zeros((2, len(arrays.skills), sum(half.profiles for half in halves)))
        for half in halves:
            sums[:, half.skills, first : first + half.profiles] = [~half.has, half.has]
            first += half.profiles
        total = np.arange(first) < halves[0].profiles
        return np.concatenate([*sums[:, arrays.reported_numbers], [total]])

    def _log_quiet(self, half: int, if_quiet: Floats, if_fired: Floats) -> Floats:
        """[node, profile]: log Π over the links from one half."""
        arrays, summed = self.layout.arrays, self.layout.halves[half].summed
        lambdas = arrays.split(self.values)[2]
        log_quiet = _sum_by_node(arrays, np.where(self.acting[half], log(lambdas), 0))
        if len(summed):
            chances = np.zeros((2, len(arrays.skills), log_quiet.shape[1]))
            chances[:, summed] = mix(
                log_quiet[summed], if_quiet[summed].T[..., None], if_fired[summed].T[..., None]
            )
            links = np.flatnonzero(np.isin(arrays.link_skills, summed))
            skills = arrays.link_skills[links]
            acting = 1 * arrays.acts_if_has[arrays.link_nodes[links]]
            terms = log_link_quiet(chances[acting, skills], chances[1 - acting, skills], lambdas[links])
            nodes, starts = np.unique(arrays.link_nodes[links], return_index=True)
            log_quiet[nodes] += np.add.reduceat(terms, starts)
        return log_quiet


@lru_cache(maxsize=8)
def enumeration_of(layout: Layout) -> Enumeration:
    """Under the model's own values."""
    return Enumeration(layout, layout.arrays.values)


def switches_for(arrays: Arrays, evidence: Evidence) -> Floats:
    """[switch, case]: 1 where it is on."""
    questions, cases = evidence.outcomes.shape
    switches = np.ones((switch_count(arrays), cases))
    np.equal(evidence.outcomes, _OUTCOMES, out=switches[: 2 * questions].reshape(2, questions, cases))
    if arrays.tallies:
        scores, (tallies, cases_asked) = switches[2 * questions : -1], (evidence.marks != UNASKED).nonzero()
        scores[:] = 0
        scores[np.take(arrays.first_scores, tallies) + evidence.marks[tallies, cases_asked], cases_asked] = 1
    return switches


def holding(half: Half, skill: int, has: bool) -> Floats:
    """Logs that rule out the profiles in which a skill has the other outcome."""
    return np.where((half.has[half.skills == skill] != has).any(axis=0), _NEVER, 0.0)


def _inside(arrays: Arrays, side: Side, logs: Floats) -> Floats:
    sums, rows = np.zeros((switch_count(arrays), logs.shape[1])), slice(side.inside)
    sums[side.switches[rows]] = logs[rows]
    sums[-1] = logs[rows][side.gates[rows] < len(arrays.skills)].sum(axis=0)
    return sums


def _acting(arrays: Arrays, half: Half) -> Bools:
    """[link, profile]. False for a link from any skill that the half does not list."""
    outcomes = np.full((len(arrays.skills), half.profiles), -1, dtype=np.int8)
    outcomes[half.skills] = half.has
    acting: Bools = outcomes[arrays.link_skills] == arrays.acts_if_has[arrays.link_nodes, None]
    return acting


def _sum_by_node(arrays: Arrays, terms: Floats) -> Floats:
    sums = np.zeros((len(arrays.scopes), terms.shape[1]))
    linked = arrays.link_counts > 0
    sums[linked] = np.add.reduceat(terms, arrays.first_links[linked])
    return sums


def _side_logs(side: Side, gates: Gates) -> Floats:
    logs = without_underflow(partial(_logs, gates))
    for steps, scores in side.tallies:
        logs[scores] = log_totals(logs[steps])
    return np.maximum(logs, _NEVER)


def _logs(gates: Gates, arithmetic: Arithmetic) -> Floats:
    return arithmetic.to_log(mix(*gates, arithmetic))
