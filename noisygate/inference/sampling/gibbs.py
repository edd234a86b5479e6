"""Many Gibbs chains over the skills of one component, moved side by side."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Bools, Floats, Ints, log
from noisygate.inference.factors import NO_SKILL, Component, Factors, if_quiet_and_fired
from noisygate.inference.gates import chance_fired, mix

# Its exponential is 0 in doubles, and unlike −inf it can be multiplied by 0 and taken away again.
LOG_OF_ZERO = -800.0
# Stands for the infinite weight of a hard demand, which a matrix product would make NaN.
_DECISIVE = 1e100
# Links × chains in one step: enough to hide Python's overhead, and few enough to stay in the cache.
_GROUP_ENTRIES = 2**14


class _Lookups(NamedTuple):
    """The tables of a group's skills, with a row for each."""

    tables: Ints
    owners: Ints
    digits: Ints
    """What the owner adds to the table's entry if it is held."""
    sums: Floats
    """[skill, table]: 1 for a skill's own."""


class _Group(NamedTuple):
    """Skills that share no coupling, and so can be drawn at once. Most fields have a row for each link."""

    skills: Ints
    owners: Ints
    gates: Ints
    signs: Floats
    """[skill, link]: 1 for a skill's own links that act if it is held, −1 for those that act if not."""
    acts_if_has: Bools
    log_lambdas: Floats
    lambdas: Floats
    linked: Ints
    """The places in `skills` of those with a gate of their own."""
    own_gates: Ints
    lookups: _Lookups | None


class GibbsChains:
    """`has` is [skill, chain]. The chains start as draws from the skills' weights alone."""

    def __init__(self, component: Component, factors: Factors, count: int, rng: np.random.Generator) -> None:
        self._rng = rng
        self._component = component
        self._pairs = factors.pairs.swapaxes(0, 1)
        self._log_odds = factors.log_weights[:, 1] - factors.log_weights[:, 0]
        self._has_children = bool((component.children != NO_SKILL).any())
        self._firing_helps = not self._has_children and bool((self._pairs[0] <= self._pairs[1]).all())
        self.least_factor = 0.0 if self._has_children else least_factor(factors)
        self._log_tables = factors.log_tables[:, 0]
        self._groups = list(_groups(component, factors.lambdas, _GROUP_ENTRIES // count))
        self.place(rng.logistic(size=(len(component.skills), count)) < self._log_odds)

    def place(self, has: Bools) -> None:
        self.has = has
        self._log_quiet = np.zeros((len(self._component.gates), has.shape[1]))
        entries = [table.entry(has) for table in self._component.tables]
        self._entries = np.array(entries, dtype=np.intp).reshape(len(entries), has.shape[1])
        for group in self._groups:
            checkpoint()
            self._log_quiet[group.gates] += _acting_logs(group, has[group.skills])

    def copy_from(self, parents: Ints) -> None:
        self.has, self._log_quiet = self.has.take(parents, axis=1), self._log_quiet.take(parents, axis=1)
        self._entries = self._entries.take(parents, axis=1)

    def log_fit(self, loosening: float) -> Floats:
        """For each chain, the log of the product of the loosened couplings."""
        chances = self._chances(np.arange(len(self._log_quiet)), loosening)
        fit: Floats = log(self._factor(self._log_quiet, *chances)).sum(axis=0)
        return fit + self._looked_up(self._entries, loosening).sum(axis=0) if len(self._entries) else fit

    def move(self, loosening: float = 0.0) -> None:
        """One round: draw each skill afresh, given all the others."""
        thresholds = self._rng.logistic(size=self.has.shape) - self._log_odds
        for group in self._groups:
            checkpoint()
            others = self._log_quiet[group.gates] - _acting_logs(group, self.has[group.skills])
            if_quiet, if_fired = self._chances(group.gates, loosening)
            if_idle = self._factor(others, if_quiet, if_fired)
            if_acting = if_idle * group.lambdas + (1 - group.lambdas) * if_fired
            gains = group.signs @ self._gain(if_acting, if_idle)
            if len(gates := group.own_gates):
                if_has, if_lacks = (
                    self._factor(self._log_quiet[gates], *self._chances(gates, loosening, np.array(outcome)))
                    for outcome in (True, False)
                )
                gains[group.linked] += self._gain(if_has, if_lacks)
            if lookups := group.lookups:
                lacking = (
                    self._entries[lookups.tables] - lookups.digits * self.has[group.skills[lookups.owners]]
                )
                both = self._looked_up(np.array([lacking + lookups.digits, lacking]), loosening)
                gains += lookups.sums @ np.subtract(*np.maximum(both, -_DECISIVE))
            has = self.has[group.skills] = thresholds[group.skills] < gains
            self._log_quiet[group.gates] = others + _acting_logs(group, has)
            if lookups:
                self._entries[lookups.tables] = lacking + lookups.digits * has[lookups.owners]

    def _looked_up(self, entries: Ints, loosening: float) -> Floats:
        """The logs of some entries of the loosened tables."""
        logs = self._log_tables[entries]
        with np.errstate(under="ignore"):
            return log(loosening + (1 - loosening) * np.exp(logs)) if loosening else logs

    def _chances(self, gates: Ints, loosening: float, has: Bools | None = None) -> tuple[Floats, Floats]:
        """If quiet and if fired. `has` replaces the outcome of each gate's own skill."""
        chances = self._pairs[:, gates]
        if self._has_children:
            children = self._component.children[gates]
            acts_if_has = self._component.acts_if_has[gates, None]
            of_skills = if_quiet_and_fired(chances, acts_if_has, self.has[children] if has is None else has)
            chances = np.where(children[:, None] == NO_SKILL, chances, of_skills)
        if_quiet, if_fired = loosening + (1 - loosening) * chances
        return if_quiet, if_fired

    def _factor(self, log_quiet: Floats, if_quiet: Floats, if_fired: Floats) -> Floats:
        if self._firing_helps:  # Then this form subtracts nothing either, and needs one exponential less.
            return if_quiet + (if_fired - if_quiet) * chance_fired(log_quiet)
        with np.errstate(under="ignore"):
            return mix(log_quiet, if_quiet, if_fired)

    def _gain(self, one: Floats, other: Floats) -> Floats:
        if self._firing_helps:
            return np.minimum(log(one) - log(other), _DECISIVE)
        return np.maximum(log(one), -_DECISIVE) - np.maximum(log(other), -_DECISIVE)


def least_factor(factors: Factors) -> float:
    """The least that an answer multiplies the weight of a profile by."""
    return min(float(factors.pairs.min(initial=1)), math.exp(factors.log_tables.min(initial=0)))


def _acting_logs(group: _Group, has: Bools) -> Floats:
    logs: Floats = group.log_lambdas * (has[group.owners] == group.acts_if_has)
    return logs


def _groups(component: Component, lambdas: Floats, most_links: int) -> Iterator[_Group]:
    log_lambdas = summable_logs(component, lambdas)
    links_of = component.links_by_skill()
    own_gates = {child: gate for gate, child in enumerate(component.children.tolist()) if child != NO_SKILL}
    touched = [component.link_gates[links].tolist() for links in links_of]
    for child, gate in own_gates.items():
        touched[child].append(gate)
    tables_of: list[list[tuple[int, int]]] = [[] for _ in component.skills]
    for number, table in enumerate(component.tables):
        for skill, digit in zip(table.skills.tolist(), table.digits.tolist(), strict=True):
            tables_of[skill].append((number, digit))
            touched[skill].append(len(component.gates) + number)
    for skills in _apart(touched, most_links):
        links = np.concatenate([links_of[skill] for skill in skills])
        owners = np.arange(len(skills)).repeat([len(links_of[skill]) for skill in skills])
        gates = component.link_gates[links]
        acts_if_has = component.acts_if_has[gates]
        linked = [place for place, skill in enumerate(skills) if skill in own_gates]
        yield _Group(
            skills=np.array(skills),
            owners=owners,
            gates=gates,
            signs=(owners == np.arange(len(skills))[:, None]) * np.where(acts_if_has, 1.0, -1.0),
            acts_if_has=acts_if_has[:, None],
            log_lambdas=log_lambdas[links],
            lambdas=lambdas[links],
            linked=np.array(linked, dtype=np.intp),
            own_gates=np.array([own_gates[skills[place]] for place in linked], dtype=np.intp),
            lookups=_lookups([tables_of[skill] for skill in skills]),
        )


def _lookups(tables_of: list[list[tuple[int, int]]]) -> _Lookups | None:
    """From each skill's tables, with its digit in each."""
    rows = [(table, owner, digit) for owner, own in enumerate(tables_of) for table, digit in own]
    if not rows:
        return None
    tables, owners, digits = np.array(rows).T
    return _Lookups(tables, owners, digits[:, None], 1.0 * (owners == np.arange(len(tables_of))[:, None]))


def _apart(touched: list[list[int]], most_links: int) -> list[list[int]]:
    """Put each skill in the first of the latest groups that has room and none of its gates."""
    groups: list[tuple[list[int], set[int]]] = []
    for skill, gates in enumerate(touched):
        for skills, taken in groups[-32:]:
            if len(taken) + len(gates) <= most_links and taken.isdisjoint(gates):
                skills.append(skill)
                taken.update(gates)
                break
        else:
            groups.append(([skill], set(gates)))
    return [skills for skills, _ in groups]


def summable_logs(component: Component, lambdas: Floats) -> Floats:
    """Each log λ, rounded in its last digits so that adding and subtracting those of a gate is exact."""
    logs = np.maximum(log(lambdas[:, 0]), LOG_OF_ZERO)
    grid = np.spacing(np.abs(2 * np.bincount(component.link_gates, logs)))[component.link_gates]
    rounded: Floats = np.floor(logs / grid) * grid
    return rounded[:, None]
