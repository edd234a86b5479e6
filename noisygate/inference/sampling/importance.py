"""Importance sampling: the weight under other values of the parameters, from draws made under one."""

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import LOGS, Bools, Floats, log
from noisygate.inference.factors import NO_SKILL, Component, Factors, Pinned, if_quiet_and_fired
from noisygate.inference.gates import mix
from noisygate.inference.sampling.annealing import Draws
from noisygate.inference.sampling.gibbs import summable_logs

_BLOCK_ENTRIES = 2**16
_PINNED_PAIRS = np.eye(2)


def estimate_pinned(component: Component, factors: Factors, draws: Draws, skill: int | None) -> Pinned:
    """Relative to the current weight. With a skill, the cases are its outcomes × islands."""
    has = draws.has

    def log_mean(ratios: Floats | Bools) -> Floats:
        if skill is None:
            return log(ratios.mean(axis=(-2, -1)))[..., None]
        by_outcome = [np.einsum("...id,id->...i", ratios, mask) for mask in masks]
        return log(np.concatenate(by_outcome, axis=-1) / has.shape[-1])

    masks = [] if skill is None else [1.0 - has[skill], 1.0 * has[skill]]
    shares = np.array([log_mean(np.array([~held, held])) for held in has])
    allowed = factors.log_weights > -np.inf
    seen = shares - np.where(allowed, factors.log_weights, 0)
    # Draws say nothing of an outcome without weight. Letting it fit as well as the other avoids a false gap.
    mirrored = seen[:, ::-1].copy()
    if skill is not None:
        mirrored[skill] = np.roll(mirrored[skill], has.shape[1], axis=-1)
    skills = np.where(allowed, seen, mirrored)
    cases = skills.shape[-1]
    pairs, lambdas = np.empty((len(component.gates), 2, cases)), [np.empty((0, 2, cases))]
    log_lambdas = summable_logs(component, factors.lambdas)
    block = max(1, _BLOCK_ENTRIES // has[0].size)
    for gate, links in enumerate(component.links_by_gate()):
        checkpoint()
        acting = has[component.link_skills[links]] == component.acts_if_has[gate]
        logs = log_lambdas[links, :, None]
        chances = _chances(component, gate, factors.pairs[gate], has)
        log_quiet = np.einsum("l,lid->id", logs.ravel(), acting)
        scale = 1 / np.maximum(mix(log_quiet, *chances), 1e-300)
        at_pairs = (mix(log_quiet, *_chances(component, gate, end, has)) for end in _PINNED_PAIRS)
        pairs[gate] = [log_mean(factor * scale) for factor in at_pairs]
        for first in range(0, len(acting), block):
            acts = acting[first : first + block]
            without_link = mix(log_quiet - logs[first : first + block] * acts, *chances)
            at_zero = np.where(acts, chances[1], without_link) * scale
            at_one = without_link * scale
            lambdas.append(np.stack([log_mean(at_zero), log_mean(at_one)], axis=1))
    return Pinned(skills, pairs, np.concatenate(lambdas), _table_outsides(component, factors, has, skill))


def _table_outsides(component: Component, factors: Factors, has: Bools, skill: int | None) -> Floats:
    """The share of the draws that fall in each entry, over its value. Cases are as in `estimate_pinned`."""
    _, islands, draws = has.shape
    counts = np.zeros((len(factors.log_tables), 1 if skill is None else 2 * islands))
    cases = np.zeros(1, np.intp) if skill is None else islands * has[skill] + np.arange(islands)[:, None]
    for table in component.tables:
        checkpoint()
        np.add.at(counts, (table.entry(has), cases), 1.0)
    shares = counts / (islands * draws if skill is None else draws)
    return log(shares) - np.where(counts > 0, factors.log_tables, 0)


def log_ratios(component: Component, drawn: Factors, other: Factors, draws: Draws) -> Floats:
    """[island, draw]: the log of each draw's weight under `other`, over its weight under `drawn`."""
    ratios = np.zeros(draws.has.shape[1:])
    for skill in np.flatnonzero((drawn.log_weights != other.log_weights).any(axis=(1, 2))):
        outcomes = draws.has[skill].astype(np.intp)
        ratios += other.log_weights[skill, outcomes, 0] - drawn.log_weights[skill, outcomes, 0]
    for gate, links in enumerate(component.links_by_gate()):
        checkpoint()
        if (drawn.pairs[gate] != other.pairs[gate]).any() or (
            drawn.lambdas[links] != other.lambdas[links]
        ).any():
            acting = draws.has[component.link_skills[links]] == component.acts_if_has[gate]
            for sign, factors in ((1, other), (-1, drawn)):
                log_quiet = np.where(acting, log(factors.lambdas[links, :, None]), 0).sum(axis=0)
                chances = _chances(component, gate, factors.pairs[gate], draws.has)
                ratios += sign * mix(log_quiet, *chances, LOGS)
    for table in component.tables:
        if (drawn.log_tables[table.entries] != other.log_tables[table.entries]).any():
            entries = table.entry(draws.has)
            ratios += other.log_tables[entries, 0] - drawn.log_tables[entries, 0]
    return ratios


def _chances(component: Component, gate: int, pair: Floats, has: Bools) -> tuple[Floats, Floats]:
    child = component.children[gate]
    return if_quiet_and_fired(pair, component.acts_if_has[gate], None if child == NO_SKILL else has[child])
