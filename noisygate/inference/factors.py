"""What is left to solve after folding: a weight for each outcome of each skill, times the couplings.

A *coupling* is a gate that ties skills together: an answer that could not be folded, or a skill with links.
Each has a *pair* of chances. For an answer they are its chance if the gate stays quiet and if it fires, so
(1, 1) switches it off for a case. For a skill they are its chances of being lacked and held if the gate
stays quiet.

A tally is a coupling too, but comes as a table. Tallies are numbered after the nodes.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np

from noisygate.inference.arithmetic import Bools, Floats, Ints
from noisygate.inference.arrays import Arrays

NO_SKILL = -1


_NO_ENTRIES = np.empty(0, dtype=np.intp)


class TallyTable(NamedTuple):
    """A factor with an entry for each profile of a few skills, whose outcomes are its binary digits."""

    skills: Ints
    """In rising order, which is from the highest digit down."""
    entries: slice

    @property
    def digits(self) -> Ints:
        """What each skill adds to the number of a profile."""
        return 2 ** np.arange(len(self.skills))[::-1]

    def entry(self, has: Bools) -> Ints:
        """From the outcomes of all the component's skills, on the first axis."""
        entry: Ints = self.entries.start + np.tensordot(self.digits, has[self.skills], axes=1)
        return entry


@dataclass(frozen=True, eq=False)
class Component:
    """Skills and the couplings that tie them together. The first four fields hold the model's numbering."""

    skills: Ints
    gates: Ints
    links: Ints
    entries: Ints
    tables: list[TallyTable]
    link_skills: Ints
    link_gates: Ints
    link_counts: Ints
    acts_if_has: Bools
    children: Ints
    """For each gate, the skill whose gate it is, or NO_SKILL for an answer."""

    @classmethod
    def of(cls, arrays: Arrays, skills: Ints, couplings: Ints) -> Self:
        numbering = np.full(len(arrays.scopes), NO_SKILL)
        numbering[skills] = np.arange(len(skills))
        gates, tallies = gates_and_tallies(arrays, couplings)
        links, counts = arrays.links_of(gates), arrays.link_counts[gates]
        link_skills = numbering[arrays.link_skills[links]]
        link_gates = np.arange(len(counts)).repeat(counts)
        acts_if_has = arrays.acts_if_has[gates]
        entries, tables = _tables(arrays, tallies, numbering)
        return cls(
            skills,
            gates,
            links,
            entries,
            tables,
            link_skills,
            link_gates,
            counts,
            acts_if_has,
            numbering[gates],
        )

    def links_by_skill(self) -> list[Ints]:
        stops = np.bincount(self.link_skills, minlength=len(self.skills)).cumsum()
        return np.split(self.link_skills.argsort(kind="stable"), stops[:-1])

    def links_by_gate(self) -> Iterator[slice]:
        for stop, count in zip(self.link_counts.cumsum().tolist(), self.link_counts.tolist(), strict=True):
            yield slice(stop - count, stop)


@dataclass(frozen=True, eq=False)
class Factors:
    log_weights: Floats
    """[skill, outcome, case]. No weight is above 1."""
    pairs: Floats
    """[gate, 2, case]"""
    lambdas: Floats
    """[link, case]"""
    log_tables: Floats
    """[entry, case]: the tables of the tallies, one after another. No entry is above 1."""

    @property
    def count(self) -> int:
        return int(self.log_weights.shape[-1])

    def within(self, component: Component) -> Self:
        return type(self)(
            self.log_weights[component.skills],
            self.pairs[component.gates],
            self.lambdas[component.links],
            self.log_tables[component.entries],
        )

    def cases(self, chosen: slice | Ints) -> Self:
        parts = (self.log_weights, self.pairs, self.lambdas, self.log_tables)
        return type(self)(*(part if part.shape[-1] == 1 else part[..., chosen] for part in parts))

    def times(self, log_weights: Floats) -> Self:
        return replace(self, log_weights=self.log_weights + log_weights)


class Pinned(NamedTuple):
    """The log of the total weight, with one thing at a time pinned at 0 and at 1: [entry, 0 or 1, case]."""

    skills: Floats
    """With a skill held in an outcome, and its own weight left out."""
    pairs: Floats
    """With a gate's pair at (1, 0) and at (0, 1)."""
    lambdas: Floats
    """With a λ at 0 and at 1."""
    tables: Floats
    """[entry, case]: with a table at 1 in this entry, and at 0 in its others."""

    def put(self, component: Component, found: Iterable[Floats]) -> None:
        """Copy a component's weights into these, which are the whole model's."""
        places = component.skills, component.gates, component.links, component.entries
        for entries, own, part in zip(self, places, found, strict=True):
            entries[own] = part


class Cost(NamedTuple):
    fixed_seconds: float
    case_seconds: float
    case_entries: float
    """How many numbers one case keeps in memory."""

    def seconds(self) -> float:
        return self.fixed_seconds + self.case_seconds


class ExactMethod(Protocol):
    """A plan for one component."""

    @property
    def component(self) -> Component: ...

    @property
    def cost(self) -> Cost: ...

    def log_joint(self, factors: Factors) -> Floats:
        """[skill, outcome, case]: the log of the total weight of the profiles with that outcome."""

    def pinned(self, factors: Factors) -> Pinned: ...


def members(arrays: Arrays, coupling: int) -> list[int]:
    """The skills that a coupling ties together."""
    if coupling >= len(arrays.scopes):
        return arrays.tally_scopes[coupling - len(arrays.scopes)]
    return [*arrays.scopes[coupling], coupling] if coupling < len(arrays.skills) else arrays.scopes[coupling]


def gates_and_tallies(arrays: Arrays, couplings: Ints) -> tuple[Ints, list[int]]:
    if not arrays.tallies:
        return couplings, []
    is_gate = couplings < len(arrays.scopes)
    return couplings[is_gate], (couplings[~is_gate] - len(arrays.scopes)).tolist()


def _tables(arrays: Arrays, tallies: list[int], numbering: Ints) -> tuple[Ints, list[TallyTable]]:
    """The model's entries, rearranged for skills that are numbered anew, and the tables among them."""
    entries, tables, start = [], [], 0
    for tally in tallies:
        skills = numbering[arrays.tally_scopes[tally]]
        own = np.arange(*arrays.first_entries[tally : tally + 2]).reshape((2,) * len(skills))
        entries.append(own.transpose(skills.argsort()).ravel())
        tables.append(TallyTable(np.sort(skills), slice(start, start := start + own.size)))
    return np.concatenate(entries) if entries else _NO_ENTRIES, tables


def if_quiet_and_fired(pair: Floats, acts_if_has: Bools, has: Bools | None) -> tuple[Floats, Floats]:
    """The chances in a gate's factor. `has` is the outcome of the gate's own skill, or None for an answer."""
    if has is None:
        return pair[0], pair[1]
    return np.where(has, pair[1], pair[0]), 1.0 * (has == acts_if_has)
