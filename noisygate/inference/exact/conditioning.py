"""Cutset conditioning, which lets the sweep solve skills that are not independent.

A few skills, such as a general ability, are held in each of their profiles in turn. The gate of a skill
that links only to those becomes a plain weight. The gate of a skill that is held itself becomes an answer.
A table has all its skills held but one, and becomes a weight on that one.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from noisygate import timings
from noisygate.inference.arithmetic import LOGS, Bools, Floats, Ints, LogProduct, log
from noisygate.inference.arrays import Arrays
from noisygate.inference.exact import chunks
from noisygate.inference.exact.sweep import Sweep, plan_sweep
from noisygate.inference.exact.tables import GateTables, gate_tables
from noisygate.inference.factors import (
    NO_SKILL,
    Component,
    Cost,
    Factors,
    Pinned,
    gates_and_tallies,
    if_quiet_and_fired,
)

_MOST_HELD = 10


@dataclass(frozen=True, eq=False)
class Conditioned:
    component: Component
    cost: Cost
    sweep: Sweep
    """Over the same skills, with some of the gates."""
    is_swept: Bools
    """[gate]"""
    is_held: Bools
    """[skill]"""

    def log_joint(self, factors: Factors) -> Floats:
        inner = self._conditioned(factors, np.add(*self._gained(factors)))
        return self._summed(chunks.log_joint(self.sweep, inner))

    def pinned(self, factors: Factors) -> Pinned:
        component, (from_gates, from_tables) = self.component, self._gained(factors)
        inner = self._conditioned(factors, from_gates + from_tables)
        found, has = chunks.pinned(self.sweep, inner), self._has
        pairs, lambdas = (
            np.empty((len(part), 2, factors.count)) for part in (factors.pairs, factors.lambdas)
        )
        lambdas[self.is_swept[component.link_gates]] = self._summed(found.lambdas)

        swept = self._by_profile(found.pairs).copy()
        children = component.children[self.is_swept]
        acts_if_has = component.acts_if_has[self.is_swept]
        for gate in np.flatnonzero(children != NO_SKILL):
            (quiet, fired), own = swept[gate].copy(), has[children[gate], :, None]
            fired = np.where(own == acts_if_has[gate], fired, -np.inf)
            swept[gate] = [np.logaddexp(np.where(own == end, quiet, -np.inf), fired) for end in (0, 1)]
        pairs[self.is_swept] = LOGS.total(swept, axis=2)

        outsides = self._by_profile(found.skills)
        # Each skill's outside with all its weights but those of its gate and its tables.
        bare = outsides + factors.log_weights[:, :, None] + self._holding
        without_gate = bare + from_tables
        for group in gate_tables(component, ~self.is_swept):
            outside = np.full((len(group.gates), 2 ** (group.links.shape[1] + 1), factors.count), -np.inf)
            rows = np.arange(len(group.gates))[:, None, None]
            np.logaddexp.at(
                outside, (rows, self._entries(group)), without_gate[component.children[group.gates]]
            )
            pairs[group.gates], lambdas[group.links] = group.pinned(factors, outside, LOGS)
        tables = self._table_outsides(factors, bare + from_gates)
        return Pinned(LOGS.total(outsides + from_gates + from_tables, axis=2), pairs, lambdas, tables)

    def _table_outsides(self, factors: Factors, without_tables: Floats) -> Floats:
        outsides = np.full((len(factors.log_tables), factors.count), -np.inf)
        for skill, entries in self._tables_by_skill.items():
            terms = LogProduct.of(factors.log_tables[entries])
            others = LogProduct(*(part.sum(axis=0) for part in terms)).without(terms)
            np.logaddexp.at(outsides, entries, without_tables[skill] + others)
        return outsides

    def _gained(self, factors: Factors) -> tuple[Floats, Floats]:
        """[skill, outcome, profile, case]: log weights from holding and from gates, and those from tables."""
        component, holding = self.component, self._holding
        from_gates = np.broadcast_to(holding, (*holding.shape[:3], factors.count)).copy()
        for group in gate_tables(component, ~self.is_swept):
            rows = np.arange(len(group.gates))[:, None, None]
            own = group.tables(factors, LOGS)[rows, self._entries(group)]
            from_gates[component.children[group.gates]] += own
        from_tables = np.zeros((*holding.shape[:3], factors.log_tables.shape[-1]))
        for skill, entries in self._tables_by_skill.items():
            from_tables[skill] = factors.log_tables[entries].sum(axis=0)
        return from_gates, from_tables

    def _conditioned(self, factors: Factors, gained: Floats) -> Factors:
        """The sweep's factors, with each case under each profile."""
        component, profiles = self.component, self._has.shape[1]
        log_weights = (factors.log_weights[:, :, None] + gained).reshape(len(gained), 2, -1)

        spread = replace(factors, log_tables=np.empty((0, 1))).cases(
            np.tile(np.arange(factors.count), profiles)
        )
        pairs = np.broadcast_to(spread.pairs, (len(spread.pairs), *log_weights.shape[1:])).copy()
        for gate in np.flatnonzero(self.is_swept & (component.children != NO_SKILL)):
            has = self._has[component.children[gate]].repeat(factors.count)
            pairs[gate] = if_quiet_and_fired(pairs[gate], component.acts_if_has[gate], has)
        lambdas = spread.lambdas[self.is_swept[component.link_gates]]
        return Factors(log_weights, pairs[self.is_swept], lambdas, spread.log_tables)

    @cached_property
    def _tables_by_skill(self) -> dict[int, Ints]:
        """For each skill that bears tables, [table, its outcome, profile]: the entry that applies."""
        found, has = defaultdict(list), self._has
        for table in self.component.tables:
            place = int(self.is_held[table.skills].argmin())
            skill, digit = int(table.skills[place]), table.digits[place]
            lacking = table.entry(has) - digit * has[skill]
            found[skill].append([lacking, lacking + digit])
        return {skill: np.array(entries) for skill, entries in found.items()}

    @property
    def _has(self) -> Bools:
        """[skill, profile]. It says nothing of the skills that are not held."""
        digits = np.maximum(self.is_held.cumsum() - 1, 0)[:, None]
        has: Bools = np.arange(2 ** self.is_held.sum()) >> digits & 1 == 1
        return has

    @property
    def _holding(self) -> Floats:
        """[skill, outcome, profile, 1]: log weights that keep the held skills to each profile."""
        allowed = np.stack([~self._has, self._has], axis=1) | ~self.is_held[:, None, None]
        return log(1.0 * allowed)[..., None]

    def _entries(self, group: GateTables) -> Ints:
        """[gate, outcome of its own skill, profile]: the entry of the gate's table that applies."""
        width = group.links.shape[1]
        worth = 2 ** np.arange(width, -1, -1)
        parents = self._has[self.component.link_skills[group.links]]
        from_parents = (parents * np.delete(worth, group.child_digit)[:, None]).sum(axis=1)
        entries: Ints = from_parents[:, None] + np.array([[0], [worth[group.child_digit]]])
        return entries

    def _by_profile(self, logs: Floats) -> Floats:
        profiles = 2 ** int(self.is_held.sum())
        return logs.reshape(len(logs), 2, profiles, logs.shape[-1] // profiles)

    def _summed(self, logs: Floats) -> Floats:
        return LOGS.total(self._by_profile(logs), axis=2)


def plan_conditioned(arrays: Arrays, skills: Ints, couplings: Ints) -> Sweep | Conditioned | None:
    """The sweep, on its own if every coupling is the gate of an answer. None if that is plainly too much."""
    gates, tallies = gates_and_tallies(arrays, couplings)
    linked = gates[gates < len(arrays.skills)].tolist()
    if not linked and not tallies:
        return plan_sweep(arrays, skills, gates)
    if (held := _cutset(arrays, linked, [arrays.tally_scopes[tally] for tally in tallies])) is None:
        return None
    is_swept = np.array(
        [gate >= len(arrays.skills) or not held.issuperset(arrays.scopes[gate]) for gate in gates.tolist()],
        dtype=bool,
    )
    if (sweep := plan_sweep(arrays, skills, gates[is_swept])) is None:
        return None
    sweep = replace(sweep, component=replace(sweep.component, children=np.full(is_swept.sum(), NO_SKILL)))
    component, profiles = Component.of(arrays, skills, couplings), 2 ** len(held)
    entries = sweep.cost.case_entries + profiles * 8 * (len(skills) + len(component.links) + len(tallies))
    lookups = (len(tallies) + len(skills)) * timings.CONDITIONING_PER_TABLE if tallies else 0
    cost = Cost(sweep.cost.fixed_seconds, profiles * (sweep.cost.case_seconds + lookups), entries)
    return Conditioned(component, cost, sweep, is_swept, np.isin(skills, list(held)))


def _cutset(arrays: Arrays, linked: list[int], tables: list[list[int]]) -> set[int] | None:
    """Skills to hold. Each linked skill is then held or links only to held ones, and a table has one free."""
    children = Counter(skill for child in linked for skill in arrays.scopes[child])
    # Holding a skill with links doubles the work twice, so a parent of several is the better one to hold.
    held = {skill for skill, count in children.items() if count > 1}
    for child in linked:
        free = set(arrays.scopes[child]) - held
        if child not in held:
            held |= free if len(free) <= 2 else {child}
        if len(held) > _MOST_HELD:
            return None
    uses = Counter(skill for scope in tables for skill in scope)
    for scope in tables:
        held.update(sorted(set(scope) - held, key=lambda skill: (uses[skill], skill))[1:])
        if len(held) > _MOST_HELD:
            return None
    return held
