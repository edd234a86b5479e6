"""Choose a method for each component from its estimated time and memory, before allocating anything.

The plan depends only on which skills the couplings link, never on the numbers or on the clock.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from noisygate import timings
from noisygate.inference.arithmetic import Ints
from noisygate.inference.arrays import Arrays
from noisygate.inference.exact import chunks
from noisygate.inference.exact.conditioning import plan_conditioned
from noisygate.inference.exact.elimination import plan_elimination
from noisygate.inference.factors import Component, ExactMethod, members

EXACT_ENTRIES = 75_000_000
"""The numbers that one exact component may keep in memory."""


@dataclass(frozen=True, eq=False)
class ComponentPlan:
    """Skills that are in no component are independent: their folded weights are their posteriors."""

    exact: list[ExactMethod]
    sampled: list[Component]

    def seconds_each(self, cases: int) -> float:
        """The estimated time of the exact components, for each of so many cases."""
        return sum(chunks.seconds_each(method, cases) for method in self.exact)


def make_plan(arrays: Arrays, couplings: Ints) -> ComponentPlan:
    """The costliest components beyond the budget are sampled."""
    plan, methods = ComponentPlan([], []), []
    for skills, gates in _connected(arrays, couplings):
        candidates = plan_elimination(arrays, gates), plan_conditioned(arrays, skills, gates)
        if fitting := [each for each in candidates if each and each.cost.case_entries <= EXACT_ENTRIES]:
            methods.append(min(fitting, key=lambda method: method.cost.seconds()))
        else:
            plan.sampled.append(Component.of(arrays, skills, gates))
    seconds = 0.0
    for method in sorted(methods, key=lambda method: method.cost.case_seconds):
        # The fixed time is linear in the size of the model, and sampling would not save it.
        seconds += method.cost.case_seconds
        if seconds <= timings.EXACT_BUDGET:
            plan.exact.append(method)
        else:
            plan.sampled.append(method.component)
    return plan


def _connected(arrays: Arrays, couplings: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The skills and the couplings of each connected component.

    networkx would spend longer on building its graph than a small model takes to solve.
    """
    tied = {gate: members(arrays, gate) for gate in couplings.tolist()}
    unvisited: dict[int, list[int]] = {}
    for gate, scope in tied.items():
        for skill in scope:
            unvisited.setdefault(skill, []).append(gate)
    while unvisited:
        first, frontier = unvisited.popitem()
        skills, gates = [first], set()
        while frontier:
            if (gate := frontier.pop()) not in gates:
                gates.add(gate)
                for skill in tied[gate]:
                    if skill in unvisited:
                        skills.append(skill)
                        frontier += unvisited.pop(skill)
        yield np.array(sorted(skills)), np.array(sorted(gates))
