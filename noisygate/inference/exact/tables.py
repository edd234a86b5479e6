"""Couplings written out as tables, and their pinned weights from the tables' outsides."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from noisygate.inference.arithmetic import Arithmetic, Bools, Floats, Ints
from noisygate.inference.factors import NO_SKILL, Component, Factors, if_quiet_and_fired
from noisygate.inference.gates import chance_fired, log_quiet_tables, mix

_OUTCOMES = np.array([False, True])[:, None, None]


@dataclass(frozen=True, eq=False)
class GateTables:
    """Couplings whose tables have one shape: [gate, profile, case].

    A profile's binary digits are the outcomes of the gate's skills, the lowest-numbered skill first.
    """

    gates: Ints
    links: Ints
    """[gate, link], in the order of their skills."""
    acts_if_has: Bools
    child_digit: int
    """How many of the links come before the gate's own skill. NO_SKILL for answers."""

    def tables(self, factors: Factors, arithmetic: Arithmetic) -> Floats:
        log_quiet = self._turned(log_quiet_tables(factors.lambdas[self.links])[:, None])
        tables = mix(log_quiet, *self._chances(factors), arithmetic)
        gates, outcomes, _, cases = tables.shape
        by_digit = tables.reshape(gates, outcomes, 2 ** max(self.child_digit, 0), -1, cases)
        return by_digit.swapaxes(1, 2).reshape(gates, -1, cases)

    def pinned(self, factors: Factors, outside: Floats, arithmetic: Arithmetic) -> tuple[Floats, Floats]:
        """Weigh each outside by the table that it would have with its pair, or one λ, pinned."""
        plus, dot = arithmetic.plus, arithmetic.dot
        (gates, width), cases = self.links.shape, outside.shape[-1]
        outcomes = 1 if self.child_digit == NO_SKILL else 2
        by_digit = outside.reshape(gates, 2 ** max(self.child_digit, 0), outcomes, -1, cases)
        outside = self._turned(by_digit.swapaxes(1, 2).reshape(gates, outcomes, -1, cases))
        log_quiet = log_quiet_tables(factors.lambdas[self.links])[:, None]
        if_quiet, if_fired = self._chances(factors)

        quiet = dot(outside, arithmetic.from_log(log_quiet), axis=2)
        fired = dot(outside, arithmetic.from_chance(chance_fired(log_quiet)), axis=2)
        if self.child_digit == NO_SKILL:
            pairs = np.concatenate([quiet, fired], axis=1)
        else:
            pairs = plus(quiet, fired[np.arange(gates), self.acts_if_has.astype(np.intp), None])

        tables = mix(log_quiet, if_quiet, if_fired, arithmetic)
        once_fired = arithmetic.from_chance(if_fired)
        lambdas = np.empty((gates, width, 2, cases))
        for link in range(width):
            halves = outside.reshape(gates, outcomes, 2**link, 2, -1, cases)
            idle, acting = halves[:, :, :, 0], halves[:, :, :, 1]
            without_link = tables.reshape(gates, outcomes, 2**link, 2, -1, tables.shape[-1])[:, :, :, 0]
            if_idle = dot(idle, without_link, axis=(1, 2, 3))
            if_firing = dot(arithmetic.total(acting, axis=(2, 3)), once_fired[:, :, 0], axis=1)
            lambdas[:, link, 0] = plus(if_idle, if_firing)
            lambdas[:, link, 1] = plus(if_idle, dot(acting, without_link, axis=(1, 2, 3)))
        return pairs, lambdas

    def _chances(self, factors: Factors) -> tuple[Floats, Floats]:
        """[gate, outcome of its own skill if it has one, 1, case]"""
        pairs = factors.pairs[self.gates].swapaxes(0, 1)[:, :, None, None]
        outcomes = None if self.child_digit == NO_SKILL else _OUTCOMES
        return if_quiet_and_fired(pairs, self.acts_if_has[:, None, None, None], outcomes)

    def _turned(self, tables: Floats) -> Floats:
        """Between profiles of which links act and profiles of which skills are held: opposites under AND."""
        return np.where(self.acts_if_has[:, None, None, None], tables, tables[:, :, ::-1])


def gate_tables(component: Component, among: Bools | bool = True) -> Iterator[GateTables]:
    """The component's couplings, or those of a mask, in groups."""
    link_gates, count = component.link_gates, len(component.gates)
    links = np.lexsort((component.link_skills, link_gates))
    earlier = np.bincount(link_gates, component.link_skills < component.children[link_gates], count)
    digits = np.where(component.children == NO_SKILL, NO_SKILL, earlier).astype(np.intp)
    shapes = np.where(among, component.link_counts * (len(component.skills) + 1) + digits + 1, 0)
    for shape in set(shapes.tolist()) - {0}:
        gates = np.flatnonzero(shapes == shape)
        own = links[shapes[link_gates] == shape].reshape(len(gates), -1)
        yield GateTables(gates, own, component.acts_if_has[gates], int(digits[gates[0]]))
