"""Bounds in closed form and linear time, for all the skills of a cluster with at most one coupling answer."""

import numpy as np

from noisygate.analysis.bounds.clusters import Answer, corner_at
from noisygate.analysis.bounds.independent import IndependentCluster
from noisygate.inference import Floats, chance_fired
from noisygate.model import Range


def star_bounds(cluster: IndependentCluster) -> dict[str, Range]:
    """Leaves out a skill whose extreme corner makes the answers impossible."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        log_odds = np.array([_own_log_odds(cluster, skill) for skill in cluster.skills]).T
        if cluster.coupling:
            log_odds = log_odds + _log_evidence(cluster, cluster.coupling[0], log_odds)
        lower, upper = 1 / (1 + np.exp(-log_odds))
    return {
        skill: (float(low), float(high))
        for skill, low, high in zip(cluster.skills, lower, upper, strict=True)
        if not np.isnan(low + high)
    }


def _own_log_odds(cluster: IndependentCluster, skill: str) -> Floats:
    """At the lowering and the raising corner of the ranges that act on this skill alone."""
    lacks, has = cluster.log_weights(skill, cluster.odds_switch(skill))
    return np.broadcast_to(has - lacks, 2)


def _log_evidence(cluster: IndependentCluster, answer: Answer, log_odds: Floats) -> Floats:
    """The answer's log likelihood ratio for each skill: a row for the lowering and the raising corner."""
    links = [answer.link(skill) for skill in cluster.skills]
    switch = cluster.oriented(answer.leak, rising=not answer.right)
    for link in links:
        switch |= cluster.oriented(link, rising=not answer.right)
    corners = [cluster.values | corner_at(switch, position) for position in (0, 1)]
    log_kept = np.log1p(-np.array([[corner[answer.leak]] for corner in corners]))
    lambdas = np.array([[corner[link] for link in links] for corner in corners])

    # A right coupling answer is an OR, whose λs apply to held skills. A wrong one is an AND.
    sign = 1 if answer.right else -1
    applies = 1 / (1 + np.exp(-sign * log_odds))
    spared = 1 / (1 + np.exp(sign * log_odds))
    explains = applies * (1 - lambdas)
    log_silent = np.where(explains < 0.5, np.log1p(-explains), np.log(spared + applies * lambdas))
    # A skill is lowest where the others are highest and explain the answer away: hence the rows swap.
    log_rest = log_kept + _sum_of_others(log_silent[::-1])
    if_applies = np.log(chance_fired(log_rest + np.log(lambdas)))
    if_spared = np.log(chance_fired(log_rest))
    return if_applies - if_spared if answer.right else if_spared - if_applies


def _sum_of_others(terms: Floats) -> Floats:
    """Along each row. Subtracting a term from the total would fail where it is −∞."""
    padded = np.pad(terms, ((0, 0), (1, 1)))
    return np.cumsum(padded, axis=1)[:, :-2] + np.cumsum(padded[:, ::-1], axis=1)[:, ::-1][:, 2:]
