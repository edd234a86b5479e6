"""Weigh every profile of skills at once, for models of up to about 20 skills.

The log chance of each answer under each profile is tabulated once per model, as an `EnumerationPlan` lays it
out. The log weights of all profiles are then one matrix product, whatever the gates are.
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
from noisygate.inference.exact.enumeration_plan import (
    EnumerationPlan,
    OuterProducts,
    SkillBlock,
    switch_count,
)
from noisygate.inference.exact.threads import ONE_THREAD
from noisygate.inference.gates import chance_fired, log_link_quiet, mix
from noisygate.inference.marks import log_step_outsides, log_totals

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
    """One learner's weights over exp(`log_scale`), with an axis for the profiles of each block."""

    weights: Floats
    log_scale: float


class Enumeration:
    def __init__(self, plan: EnumerationPlan, values: Floats) -> None:
        self.plan = plan
        self.values = values
        arrays = plan.arrays
        self.acting = [_acting(arrays, block) for block in plan.blocks]
        if_quiet, if_fired = (part[..., 0] for part in arrays.outcome_chances(values))
        log_quiet = [self._log_quiet(block, if_quiet, if_fired) for block in (0, 1)]
        self.gates = [
            Gates(
                log_quiet[block][side.gates] + log_quiet[1 - block][side.gates, side.others, None],
                np.where(side.outcomes, if_quiet[side.gates, 1:], if_quiet[side.gates, :1]),
                np.where(side.outcomes, if_fired[side.gates, 1:], if_fired[side.gates, :1]),
            )
            for block, side in enumerate(plan.sides)
        ]
        self.logs = logs = list(map(_side_logs, plan.sides, self.gates))
        """For each side, [row, profile]."""

        lowest = np.zeros(len(arrays.scopes))
        for side, table in zip(plan.sides, logs, strict=True):
            np.minimum.at(lowest, side.gates, table.min(axis=1, initial=0, where=table > _NEVER))
        self.is_moderate = lowest.sum() > _LEAST_SAFE_LOG
        """Whether every possible profile has a weight that a double holds, whatever the answers."""

        # [switch, profile]: all that a switch adds to the logs of one block alone.
        self._inside = [_inside(arrays, side, table) for side, table in zip(plan.sides, logs, strict=True)]
        if not plan.is_flat:
            self._tabulate_crossing(logs, log_quiet, if_quiet)

    def _tabulate_crossing(self, logs: list[Floats], log_quiet: list[Floats], if_quiet: Floats) -> None:
        """An answer that only a quiet gate can give is a product over the blocks, and needs no such rows."""
        keep_freed_memory()
        arrays, (first, second) = self.plan.arrays, self.plan.sides
        switches = np.concatenate([side.switches[side.inside :] for side in self.plan.sides])
        gates = np.concatenate([side.gates[side.inside :] for side in self.plan.sides])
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
        ones = [np.ones((2, block.profiles)) for block in self.plan.blocks]
        self._left = np.concatenate([ones[0], logs[0][first.inside :], second.indicators])[kept]
        self._right = np.concatenate([ones[1], first.indicators, logs[1][second.inside :]])[kept]
        self._switches = np.concatenate([[-1, -1], switches])[kept]

    def solve(self, evidence: Evidence) -> tuple[Floats, Floats]:
        """Mastery as [reported skill, case], and the log evidence: NaN and −inf where it is impossible."""
        switches, count = switches_for(self.plan.arrays, evidence), len(self.plan.arrays.reported)
        with np.errstate(all="ignore"):
            marginals, log_scale = (
                self.weigh_flat(switches) if self.plan.is_flat else self._marginals(switches)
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
        """For each case. `held` adds to the log of each block's profiles."""
        if self.plan.is_flat:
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
        """The weights of the first block's profiles and then of the second's, and each case's log scale."""
        first = self.plan.blocks[0].profiles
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
        """Sums the blocks' marginals: for each reported skill lacked, then each held, then the total."""
        arrays, first = self.plan.arrays, 0
        blocks = self.plan.blocks[: 1 if self.plan.is_flat else 2]
        sums = np.zeros((2, len(arrays.skills), sum(block.profiles for block in blocks)))
        for block in blocks:
            sums[:, block.skills, first : first + block.profiles] = [~block.has, block.has]
            first += block.profiles
        total = np.arange(first) < blocks[0].profiles
        return np.concatenate([*sums[:, arrays.reported_numbers], [total]])

    def _log_quiet(self, block: int, if_quiet: Floats, if_fired: Floats) -> Floats:
        """[node, profile]: log Π over the links from one block."""
        arrays, summed = self.plan.arrays, self.plan.blocks[block].summed
        lambdas = arrays.split(self.values)[2]
        log_quiet = _sum_by_node(arrays, np.where(self.acting[block], log(lambdas), 0))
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
def enumeration_of(plan: EnumerationPlan) -> Enumeration:
    """Under the model's own values."""
    return Enumeration(plan, plan.arrays.values)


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


def holding(block: SkillBlock, skill: int, has: bool) -> Floats:
    """Logs that rule out the profiles in which a skill has the other outcome."""
    return np.where((block.has[block.skills == skill] != has).any(axis=0), _NEVER, 0.0)


def _inside(arrays: Arrays, side: OuterProducts, logs: Floats) -> Floats:
    sums, rows = np.zeros((switch_count(arrays), logs.shape[1])), slice(side.inside)
    sums[side.switches[rows]] = logs[rows]
    sums[-1] = logs[rows][side.gates[rows] < len(arrays.skills)].sum(axis=0)
    return sums


def _acting(arrays: Arrays, block: SkillBlock) -> Bools:
    """[link, profile]. False for a link from any skill that the block does not list."""
    outcomes = np.full((len(arrays.skills), block.profiles), -1, dtype=np.int8)
    outcomes[block.skills] = block.has
    acting: Bools = outcomes[arrays.link_skills] == arrays.acts_if_has[arrays.link_nodes, None]
    return acting


def _sum_by_node(arrays: Arrays, terms: Floats) -> Floats:
    sums = np.zeros((len(arrays.scopes), terms.shape[1]))
    linked = arrays.link_counts > 0
    sums[linked] = np.add.reduceat(terms, arrays.first_links[linked])
    return sums


def _side_logs(side: OuterProducts, gates: Gates) -> Floats:
    logs = without_underflow(partial(_logs, gates))
    for steps, scores in side.tallies:
        logs[scores] = log_totals(logs[steps])
    return np.maximum(logs, _NEVER)


def _logs(gates: Gates, arithmetic: Arithmetic) -> Floats:
    return arithmetic.to_log(mix(*gates, arithmetic))


class ExpectedCounts(NamedTuple):
    """The E step of EM, over some learners. The first three are laid out like a model's values.

    Each number is the chance that a hidden trial succeeds. A link has its trial when it acts, and succeeds by
    staying quiet. A prior or a leak has one when the gate stays quiet, and a floor when it fires.
    """

    successes: Floats
    failures: Floats
    no_trial: Floats
    log_evidence: Floats
    """[case]. A learner who is impossible counts for nothing."""


def expected_counts(
    enumeration: Enumeration, switches: Floats, learners: Floats, held: tuple[Floats, Floats] | None = None
) -> ExpectedCounts:
    """`learners` is how many each case stands for. The plan must have no summed skills."""
    plan, arrays = enumeration.plan, enumeration.plan.arrays
    with ONE_THREAD:
        counts, log_evidence = _row_counts(enumeration, switches, learners, held)
    for side, logs, count in zip(plan.sides, enumeration.logs, counts, strict=True):
        _share_among_steps(side, logs, count)
    nodes, lambdas = len(arrays.scopes), arrays.split(enumeration.values)[2][:, 0]

    by_outcome = np.zeros((2, 2, nodes))  # [quiet or fired, outcome, node]
    # [all or if firing, node, profile]. Each is right for any sum that depends only on the node's own skills.
    by_profile = [np.zeros((2, nodes, block.profiles)) for block in plan.blocks]
    for block, (side, count, shares) in enumerate(zip(plan.sides, counts, enumeration.shares, strict=True)):
        if not len(count):
            continue
        ways = count * shares
        for outcome, mask in enumerate((~side.outcomes, side.outcomes)):
            for way, sums in enumerate(np.einsum("wrp,rp->wr", ways[:2], mask)):
                by_outcome[way, outcome] += np.bincount(side.gates, sums, nodes)
        ways[1] = count
        by_profile[block][:, side.gates[side.starts]] = np.add.reduceat(ways[1:], side.starts, axis=1)
        if not plan.is_flat:
            places = np.arange(2)[:, None], side.gates, side.others
            np.add.at(by_profile[1 - block], places, ways[1:].sum(axis=2))

    acted, if_firing, idle = np.zeros((3, len(lambdas)))
    for links, acting, sums in zip(plan.links, enumeration.acting, by_profile, strict=True):
        if len(links):
            own = sums[:, arrays.link_nodes[links]]
            acted[links], if_firing[links] = np.einsum("klp,lp->kl", own, acting[links])
            idle[links] = np.einsum("lp,lp->l", own[0], ~acting[links])
    fired = (1 - lambdas) * if_firing

    questions = len(arrays.questions)
    asked = switches[:questions] + switches[questions : 2 * questions]
    if arrays.tallies:
        steps, tallies = arrays.tally_steps
        asked[steps] += np.add.reduceat(switches[2 * questions : -1], arrays.first_scores[:-1])[tallies]
    unasked = np.concatenate(
        [np.zeros(len(arrays.skills)), (1 - asked) @ (learners * (log_evidence > -np.inf))]
    )
    is_or = arrays.acts_if_has
    success_is_yes = np.stack([is_or | (np.arange(nodes) < len(arrays.skills)), ~is_or])
    no, yes = by_outcome.swapaxes(0, 1)
    return ExpectedCounts(
        successes=np.concatenate([*np.where(success_is_yes, yes, no), np.maximum(acted - fired, 0)]),
        failures=np.concatenate([*np.where(success_is_yes, no, yes), fired]),
        no_trial=np.concatenate([*(no + yes)[::-1] + unasked, idle + unasked[arrays.link_nodes]]),
        log_evidence=log_evidence,
    )


def _share_among_steps(side: OuterProducts, logs: Floats, counts: Floats) -> None:
    """Move the learners with each score of a tally to the answers that they are expected to have given."""
    for steps, scores in side.tallies:
        outsides = log_step_outsides(logs[steps], log(counts[scores]) - logs[scores])
        counts[steps] += np.exp(outsides + logs[steps])
        counts[scores] = 0


def _row_counts(
    enumeration: Enumeration, switches: Floats, learners: Floats, held: tuple[Floats, Floats] | None
) -> tuple[list[Floats], Floats]:
    """For each side, [row, profile]: how many learners are expected there, among those for whom it is on."""
    plan = enumeration.plan
    first, second = plan.sides
    counts = [np.zeros(side.outcomes.shape) for side in plan.sides]
    if plan.is_flat:
        weights, log_scale = enumeration.weigh_flat(switches, held[0] if held else None)
        totals = np.ones(len(weights)) @ weights
        shares = np.divide(learners, totals, out=np.zeros_like(totals), where=totals > 0)
        counts[0] = ((switches * shares) @ weights.T)[first.switches]
        return counts, log(totals) + log_scale

    marginals = [np.zeros((len(learners), block.profiles)) for block in plan.blocks]
    log_evidence = np.full(len(learners), -np.inf)
    for case, (weights, scale) in enumerate(enumeration.weigh(switches, held)):
        by_first = weights @ np.ones(weights.shape[1])
        by_second = np.ones(len(weights)) @ weights
        if (total := by_first.sum()) > 0:
            log_evidence[case], share = np.log(total) + scale, learners[case] / total
            marginals[0][case], marginals[1][case] = share * by_first, share * by_second
            early, late = (switches[side.switches[side.inside :], case].nonzero()[0] for side in plan.sides)
            counts[0][first.inside + early] += (share * first.indicators[early]) @ weights.T
            counts[1][second.inside + late] += (share * second.indicators[late]) @ weights
    for side, count, marginal in zip(plan.sides, counts, marginals, strict=True):
        count[: side.inside] = switches[side.switches[: side.inside]] @ marginal
    return counts, log_evidence
