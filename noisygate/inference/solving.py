"""Solve a model for some cases: by enumeration where that is quickest, or else fold, plan and solve."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Floats
from noisygate.inference.arrays import Arrays, arrays_of
from noisygate.inference.evidence import UNASKED, Evidence, Outcomes
from noisygate.inference.exact import chunks
from noisygate.inference.exact.enumeration import enumeration_of
from noisygate.inference.exact.enumeration_plan import EnumerationPlan, plan_enumeration
from noisygate.inference.exact.threads import ONE_THREAD
from noisygate.inference.factors import NO_SKILL, Component, Factors
from noisygate.inference.folding import Folding
from noisygate.inference.marks import tally_seconds
from noisygate.inference.planner import ComponentPlan, make_plan
from noisygate.inference.sampling import annealing
from noisygate.model import Answers, Model

Solver = EnumerationPlan | ComponentPlan


class Solution(NamedTuple):
    mastery: Floats
    """[reported skill, case], NaN in the cases that are impossible."""
    standard_error: Floats
    log_evidence: Floats
    """[case], −inf where impossible. It leaves out the components that were sampled."""
    exact: bool


def plan_for(arrays: Arrays, evidence: Evidence) -> ComponentPlan:
    return make_plan(arrays, Folding.of(arrays, evidence).couplings())


def solver_for(arrays: Arrays, evidence: Evidence) -> Solver:
    """The quicker way for one learner."""
    enumeration = plan_enumeration(arrays)
    if enumeration and enumeration.seconds <= 2 * _planning_seconds(arrays):
        return enumeration
    plan = plan_for(arrays, evidence)
    return enumeration if enumeration and enumeration.seconds < seconds_each(arrays, plan, 1) else plan


def seconds_each(arrays: Arrays, solver: Solver, cases: int) -> float:
    """The estimated time for each of so many cases that are solved side by side."""
    if isinstance(solver, EnumerationPlan):
        return solver.seconds
    each = arrays.size * timings.FOLDING_PER_PARAMETER + (timings.SAMPLING if solver.sampled else 0)
    at_once = min(cases, cases_per_chunk(arrays))
    return (
        _planning_seconds(arrays) / cases
        + each
        + solver.seconds_each(at_once)
        + tally_seconds(arrays) / at_once
    )


def solve_learners(arrays: Arrays, evidence: Evidence, solver: Solver) -> Solution:
    """Solve under the model's own values. A plan must cover the couplings of every learner."""
    if isinstance(solver, EnumerationPlan):
        with nullcontext() if solver.is_flat and evidence.count == 1 else ONE_THREAD:
            mastery, log_evidence = enumeration_of(solver).solve(evidence)
        return Solution(mastery, 0 * mastery, log_evidence, exact=True)
    return solve_planned(arrays, solver, *Folding.of(arrays, evidence).fold(arrays.values))


def solve_planned(arrays: Arrays, plan: ComponentPlan, factors: Factors, log_scale: Floats) -> Solution:
    log_joint, log_evidence = solve_exact(plan, factors, log_scale)
    mastery = mastery_from(log_joint)
    errors = np.zeros((len(log_joint), factors.count))
    effort = annealing.effort_for(plan.sampled)
    for component in plan.sampled:
        for case in np.flatnonzero(log_evidence > -np.inf):
            one_case = factors.cases(slice(case, case + 1)).within(component)
            if draws := annealing.draw(component, one_case, effort):
                estimates = draws.islands.mean_and_error(draws.has.mean(axis=2))
                mastery[component.skills, case], errors[component.skills, case] = estimates
            else:
                log_evidence[case] = -np.inf
    mastery[:, log_evidence == -np.inf] = errors[:, log_evidence == -np.inf] = np.nan
    reported = arrays.reported_numbers
    return Solution(mastery[reported], errors[reported], log_evidence, exact=not plan.sampled)


def solve_exact(plan: ComponentPlan, factors: Factors, log_scale: Floats) -> tuple[Floats, Floats]:
    """The log weights of each skill's outcomes, on a scale of the skill's own, and the log evidence."""
    log_joint, log_evidence = factors.log_weights.copy(), log_scale.copy()
    for method in plan.exact:
        checkpoint()
        component = method.component
        joint = log_joint[component.skills] = chunks.log_joint(method, factors.within(component))
        log_evidence += component_log_evidence(component, joint[0])
    return log_joint, log_evidence


def component_log_evidence(component: Component, log_joint: Floats) -> Floats:
    """From any one skill's log weights. Each skill's own gate counts double, as `folding` says."""
    total: Floats = np.logaddexp(*log_joint) + np.log(2) * np.count_nonzero(component.children != NO_SKILL)
    return total


def mastery_from(log_joint: Floats) -> Floats:
    """The share of "has" in log weights whose second axis is the outcome. NaN where both are −inf."""
    with np.errstate(invalid="ignore", over="ignore", under="ignore"):
        mastery: Floats = 1 / (1 + np.exp(log_joint[:, 0] - log_joint[:, 1]))
    return mastery


def cases_per_chunk(arrays: Arrays) -> int:
    """How many cases to fold or enumerate at once."""
    enumeration = plan_enumeration(arrays)
    profiles = sum(block.profiles for block in enumeration.blocks) if enumeration else 0
    return max(1, chunks.CHUNK_ENTRIES // (16 * (arrays.size + profiles + 1)))


def batches(
    arrays: Arrays, rows: Sequence[int], outcomes: Outcomes, may_enumerate: bool = True
) -> Iterator[tuple[Evidence, Solver]]:
    """Learners in order, from [row of `rows`, learner]: many with one solver, or one by one."""
    chunks.keep_freed_memory()
    size = cases_per_chunk(arrays)
    shared = ComponentPlan([], [])
    planned_for = None
    enumeration, alone = (plan_enumeration(arrays), solver_for) if may_enumerate else (None, plan_for)
    for first in range(0, outcomes.shape[1], size):
        checkpoint()
        count = min(size, outcomes.shape[1] - first)
        every_row = np.full((arrays.rows, count), UNASKED, dtype=np.int8)
        every_row[rows] = outcomes[:, first : first + size]
        evidence = Evidence.from_rows(arrays, every_row)
        if enumeration and enumeration.is_flat:
            yield evidence, enumeration
            continue
        folding = Folding.of(arrays, evidence)
        if planned_for is None or not np.array_equal(folding.couplings(), planned_for):
            shared = make_plan(arrays, planned_for := folding.couplings())
        options: list[Solver] = [
            *([enumeration] if enumeration else []),
            *([] if shared.sampled else [shared]),
        ]
        seconds, solver = min(
            ((seconds_each(arrays, each, count), each) for each in options),
            key=lambda pair: pair[0],
            default=(np.inf, shared),
        )
        if seconds > _planning_seconds(arrays) and seconds > _seconds_alone(folding):
            learners = (evidence.cases(slice(case, case + 1)) for case in range(count))
            yield from ((learner, alone(arrays, learner)) for learner in learners)
            continue
        step = max(1, min(count, int(timings.BETWEEN_REPORTS / seconds)))
        yield from ((evidence.cases(slice(start, start + step)), solver) for start in range(0, count, step))


def _planning_seconds(arrays: Arrays) -> float:
    return timings.CALL + timings.PLANNING_PER_NODE * len(arrays.scopes)


def _seconds_alone(folding: Folding) -> float:
    """For the middling learner, with a plan of their own."""
    arrays = folding.arrays
    couplings = folding.coupled.sum(axis=0) + (folding.evidence.marks != UNASKED).sum(axis=0)
    middle = int(couplings.argsort()[folding.evidence.count // 2])
    return seconds_each(arrays, plan_for(arrays, folding.evidence.cases(slice(middle, middle + 1))), 1)


@dataclass(frozen=True)
class Effort:
    arrays: Arrays
    plan: ComponentPlan

    @classmethod
    def of(cls, model: Model, answers: Answers) -> Self:
        arrays = arrays_of(model)
        return cls(arrays, plan_for(arrays, Evidence.from_answers(arrays, answers)))

    @property
    def exact(self) -> bool:
        """Whether every query on these answers is exact, whatever the parameters' values."""
        return not self.plan.sampled

    def seconds(self, settings: int = 1) -> float:
        """For one call that solves this many settings of the parameters side by side."""
        return settings * (
            seconds_each(self.arrays, self.plan, max(settings, 1)) + tally_seconds(self.arrays)
        )

    def seconds_for_learners(self, learners: int) -> float:
        """For learners whose answers couple no more than these do."""
        each, enumeration = (
            seconds_each(self.arrays, self.plan, max(learners, 1)),
            plan_enumeration(self.arrays),
        )
        return learners * (min(each, enumeration.seconds) if enumeration else each)

    @property
    def sensitivity_seconds(self) -> float:
        return self.seconds() * (timings.QUERIES_PER_SENSITIVITY if self.exact else 1)
