"""Split a small model's skills into two blocks, and list the profiles of each."""

from dataclasses import dataclass
from functools import cache, cached_property
from graphlib import TopologicalSorter
from math import prod

import numpy as np

from noisygate.inference.arithmetic import Bools, Ints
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
