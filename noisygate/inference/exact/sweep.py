"""The sweep, for a few answers over any number of independent skills.

It takes one skill at a time, and keeps the chance of each set of gates having fired so far. At the end each
set is weighed by the chance of the answers. A backward pass keeps that chance for the remaining skills.
It costs about what Quickscore does, but every term is positive.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Arithmetic, Floats, Ints, despite_underflow
from noisygate.inference.arrays import Arrays
from noisygate.inference.factors import Component, Cost, Factors, Pinned

# Forward states beyond this many entries are computed a second time instead of being kept.
KEPT_ENTRIES = 2**24
_MOST_COUPLINGS = 20
_SHORT_RUN = 8


class _Link(NamedTuple):
    number: int
    gate: int
    quiet: Floats
    fires: Floats


class _SweptSkill(NamedTuple):
    weights: Floats
    links: tuple[list[_Link], list[_Link]]
    """Those that act if the skill is lacked, and those that act if it is held."""


@dataclass(frozen=True, eq=False)
class Sweep:
    component: Component
    cost: Cost

    # Harmless underflow is common here: over many skills, the chance that nothing has fired fades away.
    def log_joint(self, factors: Factors) -> Floats:
        return despite_underflow(partial(self._log_joint, factors), _least_total, _least_weight(factors))

    def pinned(self, factors: Factors) -> Pinned:
        return despite_underflow(partial(self._pinned, factors), _least_pinned, _least_weight(factors))

    def _log_joint(self, factors: Factors, arithmetic: Arithmetic) -> Floats:
        outsides = [
            [arithmetic.dot(before, behind) for behind in behinds]
            for _, before, _, behinds in self._backward(factors, arithmetic)
        ]
        return arithmetic.to_log(np.array(outsides[::-1])) + factors.log_weights

    def _pinned(self, factors: Factors, arithmetic: Arithmetic) -> Pinned:
        times = arithmetic.times
        plus = arithmetic.plus
        dot = arithmetic.dot
        outsides: list[list[Floats]] = []
        lambdas = np.empty((len(factors.lambdas), 2, factors.count))
        for skill, before, after, behinds in self._backward(factors, arithmetic):
            if not outsides:
                pairs = _pinned_pairs(_advance(skill, before, arithmetic), factors, arithmetic)
            outside = [dot(before, behind) for behind in behinds]
            outsides.append(outside)
            for outcome, acting in enumerate(skill.links):
                otherwise = times(skill.weights[1 - outcome], outside[1 - outcome])
                for link, pinned in _pinned_links(acting, before, after, arithmetic):
                    lambdas[link.number] = plus(times(skill.weights[outcome], pinned), otherwise)
        found = np.array(outsides[::-1]), pairs, lambdas, np.empty((0, factors.count))
        return Pinned(*map(arithmetic.to_log, found))

    def _backward(
        self, factors: Factors, arithmetic: Arithmetic
    ) -> Iterator[tuple[_SweptSkill, Floats, Floats, list[Floats]]]:
        """Each skill, last first, with the forward state before it and the backward state after it.

        The list holds the backward state before the skill, if the skill is lacked and if it is held.
        """
        none_fired = np.zeros((2 ** len(factors.pairs), factors.count))
        none_fired[0] = arithmetic.start
        start = arithmetic.from_chance(none_fired)
        after = _answer_chances(factors, arithmetic)[0]
        for skill, before in _last_first(self._skills(factors, arithmetic), start, arithmetic):
            checkpoint()
            behinds = [_pull(after, links, arithmetic) for links in skill.links]
            yield skill, before, after, behinds
            after = _mix(skill, behinds, arithmetic)

    def _skills(self, factors: Factors, arithmetic: Arithmetic) -> list[_SweptSkill]:
        component, gates = self.component, self.component.link_gates.tolist()
        quiet = arithmetic.from_chance(factors.lambdas)
        fires = arithmetic.from_chance(1 - factors.lambdas)
        links = map(_Link, range(len(gates)), gates, quiet, fires)
        acting = component.acts_if_has.tolist()
        skills = [_SweptSkill(weights, ([], [])) for weights in arithmetic.from_log(factors.log_weights)]
        for link, skill in zip(links, component.link_skills.tolist(), strict=True):
            skills[skill].links[acting[link.gate]].append(link)
        return skills


def plan_sweep(arrays: Arrays, skills: Ints, gates: Ints) -> Sweep | None:
    if len(gates) > _MOST_COUPLINGS:
        return None
    states = 2 ** len(gates)
    passes = int(arrays.link_counts[gates].sum()) + 3 * len(skills)
    halvings = max(0.0, np.log2(states * len(skills) / KEPT_ENTRIES))
    seconds = passes * states * timings.SWEEP_PER_ENTRY * (1 + halvings / 4)
    entries = min(states * len(skills), KEPT_ENTRIES) + states * (len(gates) + 8)
    return Sweep(Component.of(arrays, skills, gates), Cost(passes * timings.SWEEP_PER_LINK, seconds, entries))


def _least_weight(factors: Factors) -> float:
    return float(factors.log_weights.min(initial=0, where=factors.log_weights > -np.inf))


def _least_total(log_joint: Floats) -> float:
    return float(log_joint[0].max(axis=0).min())


def _least_pinned(pinned: Pinned) -> float:
    return min(float(part.min(initial=0)) for part in pinned)


def _answer_chances(factors: Factors, arithmetic: Arithmetic) -> list[Floats]:
    """For each gate, the chance of its answer and the later ones, given each set of those having fired."""
    chances = [arithmetic.from_chance(np.full((1, factors.count), arithmetic.start))]
    for pair in arithmetic.from_chance(factors.pairs[::-1]):
        chances.append(arithmetic.times(pair[:, None], chances[-1]).reshape(-1, factors.count))
    return chances[::-1]


def _pinned_pairs(last: Floats, factors: Factors, arithmetic: Arithmetic) -> Floats:
    """From the forward state after the last skill."""
    pinned = np.empty((len(factors.pairs), 2, factors.count))
    for gate, later in enumerate(_answer_chances(factors, arithmetic)[1:]):
        halves = last.reshape(2, -1, factors.count)
        pinned[gate] = arithmetic.dot(halves, later, axis=1)
        last = arithmetic.dot(halves, arithmetic.from_chance(factors.pairs[gate, :, None]))
    return pinned


def _last_first(
    skills: list[_SweptSkill], state: Floats, arithmetic: Arithmetic
) -> Iterator[tuple[_SweptSkill, Floats]]:
    """The skills in reverse, each with the forward state before it."""
    if len(skills) > 1 and len(skills) * state.size > KEPT_ENTRIES:
        half, middle = len(skills) // 2, state
        for skill in skills[:half]:
            checkpoint()
            middle = _advance(skill, middle, arithmetic)
        yield from _last_first(skills[half:], middle, arithmetic)
        yield from _last_first(skills[:half], state, arithmetic)
        return
    states = [state]
    for skill in skills[:-1]:
        checkpoint()
        states.append(_advance(skill, states[-1], arithmetic))
    for skill in reversed(skills):
        yield skill, states.pop()


def _advance(skill: _SweptSkill, state: Floats, arithmetic: Arithmetic) -> Floats:
    return _mix(skill, [_push(state, links, arithmetic) for links in skill.links], arithmetic)


def _mix(skill: _SweptSkill, states: list[Floats], arithmetic: Arithmetic) -> Floats:
    if_lacks, if_has = map(arithmetic.times, skill.weights, states)
    mixed: Floats = arithmetic.plus(if_lacks, if_has, out=if_has)
    return mixed


def _quiet_and_fired(state: Floats, link: _Link) -> tuple[Floats, Floats]:
    """Views of the sets in which the link's gate is still quiet, and of those in which it has fired.

    NumPy is slow along short runs, so work on them in C order, for which the long axis is put last.
    """
    sets = state.reshape(2**link.gate, 2, -1, state.shape[-1])
    if len(state) >> link.gate <= 2 * _SHORT_RUN:
        sets = sets.swapaxes(0, 2)
    return sets[:, 0], sets[:, 1]


def _push(state: Floats, links: list[_Link], arithmetic: Arithmetic) -> Floats:
    """Carry a forward state through links that act."""
    times = arithmetic.times
    plus = arithmetic.plus
    state = state.copy()
    for link in links:
        checkpoint()
        quiet, fired = _quiet_and_fired(state, link)
        plus(fired, times(quiet, link.fires, order="C"), out=fired, order="C")
        times(quiet, link.quiet, out=quiet, order="C")
    return state


def _pull(state: Floats, links: list[_Link], arithmetic: Arithmetic) -> Floats:
    """Carry a backward state through links that act."""
    times = arithmetic.times
    plus = arithmetic.plus
    state = state.copy()
    for link in links:
        checkpoint()
        quiet, fired = _quiet_and_fired(state, link)
        times(quiet, link.quiet, out=quiet, order="C")
        plus(quiet, times(fired, link.fires, order="C"), out=quiet, order="C")
    return state


def _pinned_links(
    links: list[_Link], before: Floats, after: Floats, arithmetic: Arithmetic
) -> Iterator[tuple[_Link, Floats]]:
    """For each link of a skill that acts, the total weight if it always fires and if it never does."""
    times, plus = arithmetic.times, arithmetic.plus
    befores = [before]
    for link in links[:-1]:
        befores.append(_push(befores[-1], [link], arithmetic))
    for link in reversed(links):
        before = befores.pop()
        either = plus(*_quiet_and_fired(before, link), order="C")
        always = arithmetic.total(times(either, _quiet_and_fired(after, link)[1], order="C"), axis=(0, 1))
        yield link, np.array([always, arithmetic.dot(before, after)])
        after = _pull(after, [link], arithmetic)
