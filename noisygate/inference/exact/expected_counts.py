"""Each number is the chance of a hidden coin. Enumeration counts how the coins are likely to have fallen.

A link's coin is tossed when the link acts, and heads is staying quiet. The coin of a prior or a leak is
tossed when the gate stays quiet, and that of a floor when it fires.
"""

from typing import NamedTuple

import numpy as np

from noisygate.inference.arithmetic import Floats, log
from noisygate.inference.exact.enumeration import Enumeration
from noisygate.inference.exact.rows import Side
from noisygate.inference.exact.threads import ONE_THREAD
from noisygate.inference.marks import log_step_outsides


class Tosses(NamedTuple):
    """Expected counts over some learners. The first three are laid out like a model's values."""

    heads: Floats
    tails: Floats
    untossed: Floats
    log_evidence: Floats
    """[case]. A learner who is impossible counts for nothing."""


def count_tosses(
    enumeration: Enumeration, switches: Floats, learners: Floats, held: tuple[Floats, Floats] | None = None
) -> Tosses:
    """`learners` is how many each case stands for. The layout must have no summed skills."""
    layout, arrays = enumeration.layout, enumeration.layout.arrays
    with ONE_THREAD:
        counts, log_evidence = _row_counts(enumeration, switches, learners, held)
    for side, logs, count in zip(layout.sides, enumeration.logs, counts, strict=True):
        _share_among_steps(side, logs, count)
    nodes, lambdas = len(arrays.scopes), arrays.split(enumeration.values)[2][:, 0]

    by_outcome = np.zeros((2, 2, nodes))  # [quiet or fired, outcome, node]
    # [all or if firing, node, profile]. Each is right for any sum that depends only on the node's own skills.
    by_profile = [np.zeros((2, nodes, half.profiles)) for half in layout.halves]
    for half, (side, count, shares) in enumerate(zip(layout.sides, counts, enumeration.shares, strict=True)):
        if not len(count):
            continue
        ways = count * shares
        for outcome, mask in enumerate((~side.outcomes, side.outcomes)):
            for way, sums in enumerate(np.einsum("wrp,rp->wr", ways[:2], mask)):
                by_outcome[way, outcome] += np.bincount(side.gates, sums, nodes)
        ways[1] = count
        by_profile[half][:, side.gates[side.starts]] = np.add.reduceat(ways[1:], side.starts, axis=1)
        if not layout.is_flat:
            places = np.arange(2)[:, None], side.gates, side.others
            np.add.at(by_profile[1 - half], places, ways[1:].sum(axis=2))

    acted, if_firing, idle = np.zeros((3, len(lambdas)))
    for links, acting, sums in zip(layout.links, enumeration.acting, by_profile, strict=True):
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
    heads_is_yes = np.stack([is_or | (np.arange(nodes) < len(arrays.skills)), ~is_or])
    no, yes = by_outcome.swapaxes(0, 1)
    return Tosses(
        heads=np.concatenate([*np.where(heads_is_yes, yes, no), np.maximum(acted - fired, 0)]),
        tails=np.concatenate([*np.where(heads_is_yes, no, yes), fired]),
        untossed=np.concatenate([*(no + yes)[::-1] + unasked, idle + unasked[arrays.link_nodes]]),
        log_evidence=log_evidence,
    )


def _share_among_steps(side: Side, logs: Floats, counts: Floats) -> None:
    """Move the learners with each score of a tally to the answers that they are expected to have given."""
    for steps, scores in side.tallies:
        outsides = log_step_outsides(logs[steps], log(counts[scores]) - logs[scores])
        counts[steps] += np.exp(outsides + logs[steps])
        counts[scores] = 0


def _row_counts(
    enumeration: Enumeration, switches: Floats, learners: Floats, held: tuple[Floats, Floats] | None
) -> tuple[list[Floats], Floats]:
    """For each side, [row, profile]: how many learners are expected there, among those for whom it is on."""
    layout = enumeration.layout
    first, second = layout.sides
    counts = [np.zeros(side.outcomes.shape) for side in layout.sides]
    if layout.is_flat:
        weights, log_scale = enumeration.weigh_flat(switches, held[0] if held else None)
        totals = np.ones(len(weights)) @ weights
        shares = np.divide(learners, totals, out=np.zeros_like(totals), where=totals > 0)
        counts[0] = ((switches * shares) @ weights.T)[first.switches]
        return counts, log(totals) + log_scale

    marginals = [np.zeros((len(learners), half.profiles)) for half in layout.halves]
    log_evidence = np.full(len(learners), -np.inf)
    for case, (weights, scale) in enumerate(enumeration.weigh(switches, held)):
        by_first = weights @ np.ones(weights.shape[1])
        by_second = np.ones(len(weights)) @ weights
        if (total := by_first.sum()) > 0:
            log_evidence[case], share = np.log(total) + scale, learners[case] / total
            marginals[0][case], marginals[1][case] = share * by_first, share * by_second
            early, late = (switches[side.switches[side.inside :], case].nonzero()[0] for side in layout.sides)
            counts[0][first.inside + early] += (share * first.indicators[early]) @ weights.T
            counts[1][second.inside + late] += (share * second.indicators[late]) @ weights
    for side, count, marginal in zip(layout.sides, counts, marginals, strict=True):
        count[: side.inside] = switches[side.switches[: side.inside]] @ marginal
    return counts, log_evidence
