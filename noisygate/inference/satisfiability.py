"""A small DPLL search for a profile of skills that meets some clauses.

Numbers of exactly 0 and 1 turn answers into clauses, so deciding whether answers are possible is as hard
as satisfiability. The search therefore has a limited number of steps, and may end undecided.
"""

from collections.abc import Sequence

from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Bools

Clause = Sequence[tuple[int, bool]]
"""At least one of these skills must be in the state given with it."""

_STEPS = 3_000_000


def gate_clauses(
    links: Sequence[tuple[int, float]], acting: bool, if_quiet: float, if_fired: float
) -> list[Clause]:
    """What an outcome needs of a gate's (skill, λ) links, if it is to have any chance at all."""
    clauses: list[Clause] = []
    if if_quiet == 0:
        clauses.append([(skill, acting) for skill, lambda_ in links if lambda_ < 1 and if_fired > 0])
    if if_fired == 0:
        clauses += [[(skill, not acting)] for skill, lambda_ in links if lambda_ == 0]
    return clauses


def skill_clauses(
    skill: int, links: Sequence[tuple[int, float]], acting: bool, pair: Sequence[float]
) -> list[Clause]:
    """The same for a skill's own gate, whichever outcome it has. `pair` is its chances if quiet."""
    return [
        [(skill, not has), *clause]
        for has in (False, True)
        for clause in gate_clauses(links, acting, pair[has], float(has == acting))
    ]


def table_clauses(skills: Sequence[int], allowed: Bools) -> list[Clause]:
    """The same for a table, whose first skill is the highest binary digit of a profile.

    >>> import numpy as np
    >>> table_clauses([3, 7], np.array([False, True, False, True]))
    [[(7, True)]]
    """
    if allowed.all() or not allowed.any():
        return [] if allowed.all() else [[]]
    if_lacks, if_has = allowed.reshape(2, -1)
    if (if_lacks == if_has).all():
        return table_clauses(skills[1:], if_has)
    return [
        [(skills[0], not has), *clause]
        for has, half in ((False, if_lacks), (True, if_has))
        for clause in table_clauses(skills[1:], half)
    ]


class OutOfStepsError(Exception):
    """The search ended undecided."""


class Dpll:
    """All the calls on one search share its steps."""

    def __init__(self) -> None:
        self._steps = _STEPS

    def satisfy(self, clauses: Sequence[Clause]) -> dict[int, bool] | None:
        """States for enough skills to meet every clause, or None if there are none.

        >>> Dpll().satisfy([[(0, True), (1, True)], [(0, False)]])
        {0: False, 1: True}
        """
        threatened: dict[tuple[int, bool], list[Clause]] = {}
        for clause in clauses:
            self._spend(len(clause))
            for skill, state in clause:
                threatened.setdefault((skill, not state), []).append(clause)
        profile: dict[int, bool] = {}
        # Each holds the size of the profile before a guess, the clause that it was for, and the other choice.
        retreats: list[tuple[int, int, Clause]] = []
        pending, place = list(clauses), 0
        while True:
            checkpoint()
            if not self._propagate(pending, profile, threatened):
                if not retreats:
                    return None
                size, place, other = retreats.pop()
                while len(profile) > size:
                    profile.popitem()
                pending = [other]
                continue
            while place < len(clauses) and self._choices(clauses[place], profile) is None:
                place += 1
            if place == len(clauses):
                return profile
            skill, state = next(choice for choice in clauses[place] if choice[0] not in profile)
            retreats.append((len(profile), place, [(skill, not state)]))
            pending = [[(skill, state)]]

    def _propagate(
        self,
        pending: list[Clause],
        profile: dict[int, bool],
        threatened: dict[tuple[int, bool], list[Clause]],
    ) -> bool:
        """Set each skill that is the last hope of a clause. False if some clause is left with none."""
        while pending:
            match self._choices(pending.pop(), profile):
                case []:
                    return False
                case [(skill, state)]:
                    profile[skill] = state
                    pending += threatened.get((skill, state), ())
        return True

    def _choices(self, clause: Clause, profile: dict[int, bool]) -> Clause | None:
        """The ways in which a clause can still be met, or None if it is met already."""
        self._spend(len(clause))
        if any(profile.get(skill) == state for skill, state in clause):
            return None
        return [choice for choice in clause if choice[0] not in profile]

    def _spend(self, steps: int) -> None:
        self._steps -= steps + 2
        if self._steps < 0:
            raise OutOfStepsError
