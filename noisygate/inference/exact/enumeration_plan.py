"""Every gate's log table over all profiles, as a few outer products of a vector over each block.

A gate tells only a few *classes* of one block's profiles apart. Each class, under each answer, is a *row*:
the class's indicator times the gate's logs over the other block, which is the row's own *side*.
The steps of a tally share their classes, and the tally has a row for each class under each score.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from graphlib import TopologicalSorter
from math import prod
from typing import NamedTuple

import numpy as np

from noisygate import timings
from noisygate.inference.arithmetic import Bools, Floats, Ints
from noisygate.inference.arrays import Arrays

MOST_PROFILES = 2**20
FLAT_ENTRIES = 2**18
"""A model with no more profiles × outcomes of nodes than this has all its skills in the first block."""
_MOST_IN_A_BLOCK = 2**12
# A profile's skills are the binary digits of one integer.
_MOST_SKILLS = 62
# With smaller numbers or more links, the chance of a summed skill could be too small for a double.
_LEAST_SUMMED_NUMBER, _MOST_SUMMED_LINKS = 1e-12, 20


@dataclass(frozen=True, eq=False)
class SkillBlock:
    skills: Ints
    has: Bools
    """[skill, profile], without the profiles that a link with λ = 0 rules out."""
    summed: Ints
    """Auxiliary skills that link only to this block, and are summed into the one question that uses each."""

    @property
    def profiles(self) -> int:
        return int(self.has.shape[1])

    @cached_property
    def digits(self) -> Ints:
        """Each profile as an integer, with the first skill as its lowest binary digit."""
        digits: Ints = 2 ** np.arange(len(self.skills)) @ self.has
        return digits


def split_skills(arrays: Arrays) -> tuple[SkillBlock, SkillBlock] | None:
    """None if there would be too many profiles."""
    summed = _summed_skills(arrays)
    if len(arrays.skills) - len(summed) > _MOST_SKILLS:
        return None
    if not summed and not arrays.linked_skills:
        total = 2 ** len(arrays.skills)
        return _plain_blocks(len(arrays.skills), _is_flat(arrays, total)) if total <= MOST_PROFILES else None
    hard = _hard_links(arrays, summed)
    groups = []
    for skills in _kept_together(arrays, summed, hard):
        if (has := _profiles(arrays, skills, hard)) is None:
            return None
        groups.append((skills, has))
    total = prod(has.shape[1] for _, has in groups)
    if total > MOST_PROFILES:
        return None
    is_flat = _is_flat(arrays, total)
    members: list[list[int]] = [[], []]
    tables = [np.empty((0, 1), dtype=bool)] * 2
    for skills, has in sorted(groups, key=lambda group: -group[1].shape[1]):
        side = 0 if is_flat or tables[0].shape[1] <= tables[1].shape[1] else 1
        members[side] += skills
        before = tables[side]
        tables[side] = np.concatenate([before.repeat(has.shape[1], axis=1), np.tile(has, before.shape[1])])
    sides = {skill: any(parent in members[1] for parent in arrays.scopes[skill]) for skill in summed}
    first, second = (
        SkillBlock(
            _ints(members[side]), tables[side], _ints([skill for skill in summed if sides[skill] == side])
        )
        for side in (0, 1)
    )
    return first, second


def _is_flat(arrays: Arrays, profiles: int) -> bool:
    return 2 * len(arrays.scopes) * profiles <= FLAT_ENTRIES


@cache
def _plain_blocks(skills: int, is_flat: bool) -> tuple[SkillBlock, SkillBlock]:
    """For independent skills. Every model of a size shares these."""
    parts = np.split(np.arange(skills), [skills if is_flat else (skills + 1) // 2])
    first, second = (
        SkillBlock(part, _digits(np.arange(2 ** len(part)), len(part)), _ints([])) for part in parts
    )
    return first, second


def _digits(profiles: Ints, skills: int) -> Bools:
    has: Bools = profiles >> np.arange(skills)[:, None] & 1 == 1
    return has


def _ints(numbers: list[int]) -> Ints:
    return np.array(numbers, dtype=np.intp)


def _summed_skills(arrays: Arrays) -> list[int]:
    count = len(arrays.skills)
    if len(arrays.reported) == count:
        return []
    numbers, _, lambdas = (part[:, 0] for part in arrays.split(arrays.values))
    # A child that is a skill counts twice, which rules its parent out.
    children = np.bincount(arrays.link_skills, 1 + (arrays.link_nodes < count), count)
    can_sum = (children <= 1) & (arrays.link_counts[:count] <= _MOST_SUMMED_LINKS)
    can_sum[arrays.reported_numbers] = False
    values = np.concatenate([numbers, lambdas])
    owners = np.concatenate([np.arange(len(numbers)), arrays.link_nodes])
    can_sum[owners[(values > 0) & (values < _LEAST_SUMMED_NUMBER) & (owners < count)]] = False
    summed: list[int] = np.flatnonzero(can_sum).tolist()
    return summed


def _hard_links(arrays: Arrays, summed: list[int]) -> dict[int, list[int]]:
    """For each skill that is listed, its parents at λ = 0."""
    hard: dict[int, list[int]] = {skill: [] for skill in sorted(set(arrays.skills.values()) - set(summed))}
    lambdas = arrays.split(arrays.values)[2][:, 0]
    for link in np.flatnonzero((lambdas == 0) & (arrays.link_nodes < len(arrays.skills))).tolist():
        hard.get(int(arrays.link_nodes[link]), []).append(int(arrays.link_skills[link]))
    return hard


def _kept_together(arrays: Arrays, summed: list[int], hard: dict[int, list[int]]) -> list[list[int]]:
    """Groups that must lie in one block, each with parents before their children."""
    group_of = {skill: {skill} for skill in hard}
    for tied in (
        *([skill, *parents] for skill, parents in hard.items()),
        *(arrays.scopes[each] for each in summed),
    ):
        joined = set[int]().union(*(group_of[skill] for skill in tied))
        group_of |= dict.fromkeys(joined, joined)
    groups: dict[int, list[int]] = {}
    for skill in TopologicalSorter(hard).static_order():
        groups.setdefault(min(group_of[skill]), []).append(skill)
    return list(groups.values())


def _profiles(arrays: Arrays, skills: list[int], hard: dict[int, list[int]]) -> Bools | None:
    profiles = [0]
    for digit, skill in enumerate(skills):
        parents = sum(1 << skills.index(parent) for parent in hard[skill])
        is_or = bool(arrays.acts_if_has[skill])
        lacking = [each for each in profiles if not (is_or and each & parents)]
        having = [each | 1 << digit for each in profiles if is_or or each & parents == parents]
        if len(profiles := lacking + having) > _MOST_IN_A_BLOCK:
            return None
    return _digits(_ints(profiles), len(skills))


_MOST_ENTRIES = 2**22


class TallyRows(NamedTuple):
    """The rows of all the tallies with some number of steps."""

    steps: Ints
    """[step, outcome, class of a tally]"""
    scores: Ints
    """[marks, class of a tally]"""


@dataclass(frozen=True, eq=False)
class OuterProducts:
    """The rows whose logs run over one block. Those of a gate lie together, a tally's with its last step."""

    gates: Ints
    switches: Ints
    """What turns each row on: a question being wrong, or right, a tally's score, or last of all, nothing."""
    outcomes: Bools
    """[row, profile]: the answer, or the outcome of the gate's own skill."""
    others: Ints
    """A profile of the other block that is in the row's class."""
    inside: int
    """So many rows come first that do not depend on the other block."""
    indicators: Floats
    """[later row, profile of the other block]"""
    tallies: list[TallyRows]

    @cached_property
    def starts(self) -> Ints:
        """The first row of each gate."""
        return np.flatnonzero(np.diff(self.gates, prepend=-1))


@dataclass(frozen=True, eq=False)
class EnumerationPlan:
    """All that does not depend on the numbers, so long as each λ of 0 stays 0."""

    arrays: Arrays
    blocks: tuple[SkillBlock, SkillBlock]
    masks: Ints
    """[block, node]: the block's skills that the node's gate depends on, as binary digits."""
    sampled = ()
    """As in a `ComponentPlan`. Enumeration is always exact."""

    @property
    def is_flat(self) -> bool:
        return not len(self.blocks[1].skills)

    @property
    def has_summed_skills(self) -> bool:
        return any(len(block.summed) for block in self.blocks)

    @cached_property
    def seconds(self) -> float:
        """For one learner who answers every question."""
        first, second = (block.profiles for block in self.blocks)
        products = (self._crossing_rows + 2) * first * second + 2 * len(self.arrays.scopes) * (first + second)
        return first * second * timings.ENUMERATION_PER_PROFILE + products * timings.ENUMERATION_PER_PRODUCT

    @property
    def entries(self) -> int:
        rows = 2 * (self._crossing_rows + len(self.arrays.scopes))
        if self.arrays.tallies:
            rows += int(self._classes.min(axis=0)[len(self.arrays.skills) + self.arrays.tally_steps[0]].sum())
        return rows * sum(block.profiles for block in self.blocks)

    @cached_property
    def links(self) -> list[Ints]:
        """Those from each block's skills."""
        return [np.flatnonzero(np.isin(self.arrays.link_skills, block.skills)) for block in self.blocks]

    @cached_property
    def sides(self) -> tuple[OuterProducts, OuterProducts]:
        return self._side(0), self._side(1)

    @cached_property
    def _classes(self) -> Floats:
        """[block, node]: at most so many."""
        profiles = [[block.profiles] for block in self.blocks]
        classes: Floats = np.minimum(2.0 ** np.bitwise_count(self.masks), profiles)
        return classes

    @property
    def _crossing_rows(self) -> int:
        rows = self._classes.min(axis=0)
        return int(rows[rows > 1].sum())

    def _side(self, side: int) -> OuterProducts:
        own, other = self.blocks[side], self.blocks[1 - side]
        skills, questions = len(self.arrays.skills), len(self.arrays.questions)
        is_here = (self._classes[0] < self._classes[1]) == side
        is_here[np.concatenate([block.summed for block in self.blocks])] = False
        nodes, masks = np.flatnonzero(is_here), self.masks[1 - side]
        nodes = nodes[np.argsort(masks[nodes] != 0, kind="stable")]

        classes = {mask: _class_members(other, mask) for mask in set(masks[nodes].tolist())}
        by_node = _switches_by_node(self.arrays)
        rows = [
            (node, switch, profile)
            for node, mask in zip(nodes.tolist(), masks[nodes].tolist(), strict=True)
            for switch in by_node[node]
            for profile in classes[mask]
        ]
        gates, switches, others = np.array(rows, dtype=np.intp).reshape(-1, 3).T
        outcomes = (switches == questions + gates - skills)[:, None].repeat(own.profiles, axis=1)
        mine, places = (gates[:, None] == own.skills).nonzero()
        outcomes[mine] = own.has[places]
        theirs, places = (gates[:, None] == other.skills).nonzero()
        outcomes[theirs] = other.has[places, others[theirs], None]
        inside = int((masks[gates] == 0).sum())
        differences = (other.digits ^ other.digits[others[inside:], None]) & masks[gates[inside:], None]
        tallies = _tally_rows(self.arrays, switches) if self.arrays.tallies else []
        return OuterProducts(gates, switches, outcomes, others, inside, 1.0 * (differences == 0), tallies)


def switch_count(arrays: Arrays) -> int:
    return 2 * len(arrays.questions) + arrays.first_scores[-1] + 1


def _score_switches(arrays: Arrays, tally: int) -> range:
    return range(*(2 * len(arrays.questions) + score for score in arrays.first_scores[tally : tally + 2]))


def _switches_by_node(arrays: Arrays) -> list[tuple[int, ...]]:
    questions = len(arrays.questions)
    switches: list[tuple[int, ...]] = [(question, questions + question) for question in range(questions)]
    for name, tally in arrays.tallies.items():
        switches[arrays.steps[name][-1]] += tuple(_score_switches(arrays, tally))
    return [*[(switch_count(arrays) - 1,)] * len(arrays.skills), *switches]


def _tally_rows(arrays: Arrays, switches: Ints) -> list[TallyRows]:
    rows = defaultdict(list)
    for row, switch in enumerate(switches.tolist()):
        rows[switch].append(row)
    by_size = defaultdict(list)
    for name, tally in arrays.tallies.items():
        steps = [[rows[step], rows[len(arrays.questions) + step]] for step in arrays.steps[name]]
        scores = [rows[switch] for switch in _score_switches(arrays, tally)]
        if scores[0]:
            by_size[len(steps)].append((steps, scores))
    return [
        TallyRows(*(np.concatenate(parts, axis=-1) for parts in zip(*alike, strict=True)))
        for alike in by_size.values()
    ]


@lru_cache(maxsize=1024)
def _class_members(block: SkillBlock, mask: int) -> list[int]:
    """One profile for each class that these skills tell apart."""
    members: list[int] = np.unique(block.digits & mask, return_index=True)[1].tolist()
    return members


@lru_cache(maxsize=16)
def plan_enumeration(arrays: Arrays) -> EnumerationPlan | None:
    """None for a model that is too large to enumerate."""
    if (blocks := split_skills(arrays)) is None:
        return None
    masks = np.zeros((2, len(arrays.scopes)), dtype=np.intp)
    for block, mask in zip(blocks, masks, strict=True):
        digits = np.zeros(len(mask), dtype=np.intp)
        digits[block.skills] = 2 ** np.arange(len(block.skills))
        to_summed = arrays.links_of(block.summed)
        np.bitwise_or.at(digits, arrays.link_nodes[to_summed], digits[arrays.link_skills[to_summed]])
        mask[:] = digits
        np.bitwise_or.at(mask, arrays.link_nodes, digits[arrays.link_skills])
        for name in arrays.tallies:
            steps = len(arrays.skills) + np.array(arrays.steps[name])
            mask[steps] = np.bitwise_or.reduce(mask[steps])
    plan = EnumerationPlan(arrays, blocks, masks)
    return plan if plan.entries <= _MOST_ENTRIES else None
