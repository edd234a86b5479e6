"""Sensitivity functions: a posterior as a function of one parameter.

`sensitivity` gives one skill's curves against every parameter, from a backward pass for each outcome of the
skill. `parameter_curves` gives every skill's curve against one, from inference with it at 0 and at 1.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.errors import ImpossibleAnswersError, ModelError
from noisygate.inference.arithmetic import Floats, log
from noisygate.inference.arrays import Arrays, arrays_of, reported_skill, values_overridden, values_with
from noisygate.inference.conflicts import impossible, impossible_at
from noisygate.inference.evidence import UNASKED, Evidence
from noisygate.inference.exact import chunks
from noisygate.inference.exact.enumeration import (
    Enumeration,
    enumeration_of,
    expected_counts,
    holding,
    switches_for,
)
from noisygate.inference.exact.enumeration_plan import EnumerationPlan
from noisygate.inference.factors import Component, Factors, Pinned
from noisygate.inference.folding import Folding, pinned_alike, pinned_parameters
from noisygate.inference.planner import ComponentPlan
from noisygate.inference.posterior import prepare
from noisygate.inference.sampling.annealing import NO_IDEA, Draws, Islands, draw, effort_for
from noisygate.inference.sampling.importance import estimate_pinned, log_ratios
from noisygate.inference.solving import plan_for, solve_exact, solver_for
from noisygate.model import Answers, Model, Parameter

# The evidence at the two ends is kept between these, in logs. They lie further apart than any double is
# from 1, so no value of the parameter can tell if a wider ratio is cut to fit.
_LEAST_LOG, _MOST_LOG = -460.0, 345.0
# [outcome, case]: log weights that hold a skill as lacked for one case, and as held for another.
_HELD = log(np.eye(2))
# Expected counts say little of an outcome that hardly ever happens.
_LEAST_COUNTED = 1e-3
# Whatever is possible at any value is possible here, and no profile weighs over twice as much elsewhere.
_MIDDLE = 0.5


@dataclass(frozen=True, eq=False)
class Scatter:
    """What the standard error of an estimated curve is worked out from."""

    islands: Islands
    weights: Floats
    """[end, outcome, island], scaled so that the evidence is 1 under the value that was sampled."""
    most: tuple[float, float]
    """The most that each end can multiply the weight of one profile of skills by."""

    @classmethod
    def of(cls, islands: Islands, log_weights: Floats, sampled_at: float, most: Floats) -> Self:
        mix = log(np.array([1 - sampled_at, sampled_at]))[:, None, None]
        log_evidence = np.logaddexp.reduce((log_weights + mix).ravel()) - np.log(log_weights.shape[-1])
        with np.errstate(under="ignore"):
            weights = np.exp(np.minimum(log_weights - log_evidence, _MOST_LOG))
        at_zero, at_one = np.maximum(most, weights.sum(axis=1).mean(axis=1)).tolist()
        return cls(islands, weights, (at_zero, at_one))

    def standard_error_at(self, value: float) -> float:
        lacks, has = (1 - value) * self.weights[0] + value * self.weights[1]
        evidence = float((lacks + has).mean())
        if evidence == 0:
            return NO_IDEA
        deviations = (has - has.mean() / evidence * (lacks + has)) / evidence
        magnified = ((1 - value) * self.most[0] + value * self.most[1]) / evidence
        return float(self.islands.standard_error(deviations, magnified))


@dataclass(frozen=True)
class Curve:
    """One skill's posterior against one parameter θ. It is (aθ + b)/(cθ + d), and so monotonic.

    >>> curve = Curve(ends=(0.0, 0.5, 0.5, 1.0))
    >>> curve(0.25), curve.solve(0.2), curve.solve(0.8), curve.reach
    (0.2, 0.25, None, (0.0, 0.5))
    """

    ends: tuple[float, float, float, float]
    """(j0, j1, e0, e1): P(has the skill, answers) and P(answers) at θ = 0 and 1, on a common scale.

    The posterior is ((1 − θ)·j0 + θ·j1) / ((1 − θ)·e0 + θ·e1), a form in which nothing cancels.
    """
    exact: bool = True
    standard_error: float = 0.0
    """At the parameter's current value."""
    scatter: Scatter | None = field(default=None, compare=False, repr=False)
    explain_gap: Callable[[float], ImpossibleAnswersError] | None = field(
        default=None, compare=False, repr=False
    )

    @property
    def a(self) -> float:
        return self.ends[1] - self.ends[0]

    @property
    def b(self) -> float:
        return self.ends[0]

    @property
    def c(self) -> float:
        return self.ends[3] - self.ends[2]

    @property
    def d(self) -> float:
        return self.ends[2]

    @property
    def gaps(self) -> tuple[float, ...]:
        """Those of 0 and 1 at which the answers are impossible. A curve with a gap is flat elsewhere."""
        return tuple(
            value for value, evidence in zip((0.0, 1.0), self.ends[2:], strict=True) if evidence == 0
        )

    @property
    def reach(self) -> tuple[float, float]:
        """The lowest and the highest posterior as the parameter goes from 0 to 1."""
        limits = [self.ends[end] / self.ends[2 + end] for end in (0, 1) if self.ends[2 + end]]
        return min(limits), max(limits)

    def __call__(self, value: float) -> float:
        """The posterior with the parameter at `value`. Raises ImpossibleAnswersError at a gap."""
        self._check(value)
        j0, j1, e0, e1 = self.ends
        lowest, highest = self.reach
        if lowest == highest:
            return lowest
        return min(max(((1 - value) * j0 + value * j1) / ((1 - value) * e0 + value * e1), lowest), highest)

    def standard_error_at(self, value: float) -> float:
        self._check(value)
        return self.scatter.standard_error_at(value) if self.scatter else 0.0

    def solve(self, target: float) -> float | None:
        """The value that gives this posterior, or None if none from 0 to 1 does. 0.5 if they all do."""
        lowest, highest = self.reach
        if not lowest <= target <= highest:
            return None
        if lowest == highest:
            return 0.5
        j0, j1, e0, e1 = self.ends
        from_start, to_end = e0 * abs(target - j0 / e0), e1 * abs(j1 / e1 - target)
        return from_start / (from_start + to_end) if from_start else float(target != j0 / e0)

    def _check(self, value: float) -> None:
        if not 0 <= value <= 1:
            raise ModelError(f"the value is {value}, and must be between 0 and 1")
        if value in self.gaps:
            if self.explain_gap:
                raise self.explain_gap(value)
            raise ImpossibleAnswersError(f"The answers are impossible with this parameter at {value:g}.")


def scaled_ends(log_weights: Floats) -> Floats:
    """[curve, 4]: the `ends` of curves, from their log weights as [curve, end, outcome]."""
    log_evidence = np.logaddexp(log_weights[..., 0], log_weights[..., 1])
    possible = log_evidence > -np.inf
    levels = np.where(possible, log_evidence - log_evidence.max(axis=1, keepdims=True), 0)
    levels += np.clip(_LEAST_LOG - levels.min(axis=1, keepdims=True), 0, _MOST_LOG)
    evidence = np.exp(np.maximum(levels, _LEAST_LOG)) * possible
    with np.errstate(under="ignore"):
        joint = evidence * np.exp(log_weights[..., 1] - np.where(possible, log_evidence, 0))
    return np.concatenate([joint, evidence], axis=1)


def sensitivity(
    model: Model, answers: Answers, skill: str, *, values: Mapping[Parameter, float] | None = None
) -> Mapping[Parameter, Curve]:
    """The curve of a skill's posterior against each parameter, with the others at their current values.

    Parameters
    ----------
    model, answers
        As for `infer`, whose errors it also raises.
    skill
        The id of a skill that is not auxiliary.
    values
        Replaces the current values of some parameters.

    Returns
    -------
    Mapping
        A `Curve` for each of `model.parameters()`.

    Examples
    --------
    >>> from noisygate import Lambda
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "long", "prior": 0.5}],
    ...     "questions": [{"id": "q", "gate": "or", "links": [{"skill": "long", "lambda": 0.2}]}],
    ... })
    >>> curve = sensitivity(model, {"q": False}, "long")[Lambda("q", "long")]
    >>> round(curve(0.25), 4)
    0.2
    """
    arrays, overrides = arrays_of(model), dict(values or {})
    evidence = Evidence.from_answers(arrays, answers)
    current = values_overridden(model, overrides)
    target = int(arrays.reported_numbers[reported_skill(model, skill)])
    solver = solver_for(arrays, evidence)
    if (
        isinstance(solver, EnumerationPlan)
        and (counted := _by_enumeration(solver, evidence, current, target)) is not None
    ):
        return _Curves(model, dict(answers), overrides, scaled_ends(counted), True, None)

    folding = Folding.of(arrays, evidence)
    plan = solver if isinstance(solver, ComponentPlan) else plan_for(arrays, evidence)
    factors, log_scale = folding.fold(current)
    parts, islands = _solve_components(plan, factors, target) if log_scale[0] > -np.inf else (None, None)
    pinned = None if parts is None else _joined(parts, factors, target)
    if pinned is None:
        raise impossible(model, answers, current, proven=not plan.sampled)
    log_weights = pinned_parameters(folding, current, pinned).reshape(len(current), 2, 2, -1)
    sampled = _Sampled(islands, log_weights, current, _most(arrays, evidence, current)) if islands else None
    pooled = scaled_ends(np.logaddexp.reduce(log_weights, axis=3))
    return _Curves(model, dict(answers), overrides, pooled, not plan.sampled, sampled)


def _by_enumeration(plan: EnumerationPlan, evidence: Evidence, values: Floats, target: int) -> Floats | None:
    """[parameter, end, outcome]: log weights by enumeration, or None if some number is extreme."""
    arrays = plan.arrays
    edges = np.minimum(np.hstack([values, arrays.values]), 1 - values)[arrays.is_parameter]
    if plan.has_summed_skills or edges.min() < _LEAST_COUNTED:
        return None
    enumeration = enumeration_of(plan) if values is arrays.values else Enumeration(plan, values)
    if not enumeration.is_moderate:
        return None
    chances, by_outcome = np.where(arrays.is_parameter, values[:, 0], 0.5), []
    for has in (False, True):
        first, second = (holding(block, target, has) for block in plan.blocks)
        counts = expected_counts(enumeration, switches_for(arrays, evidence), np.ones(1), (first, second))
        at_ends = counts.no_trial + np.stack([counts.failures / (1 - chances), counts.successes / chances])
        by_outcome.append(log(at_ends.T) + counts.log_evidence)
    return np.stack(by_outcome, axis=2)


@dataclass(frozen=True, eq=False)
class _Sampled:
    islands: Islands
    log_weights: Floats
    """[parameter, end, outcome, island]"""
    values: Floats
    most: Floats

    def scatter(self, place: int) -> Scatter:
        return Scatter.of(self.islands, self.log_weights[place], self.values[place, 0], self.most[place])


@dataclass(frozen=True, eq=False, repr=False)
class _Curves(Mapping[Parameter, Curve]):
    """Builds each curve when it is asked for, since a model may have 100,000 of them."""

    model: Model
    answers: Answers
    overrides: dict[Parameter, float]
    ends: Floats
    exact: bool
    sampled: _Sampled | None

    def __getitem__(self, parameter: Parameter) -> Curve:
        place = arrays_of(self.model).place(parameter)
        scatter, error = None, 0.0
        if self.sampled:
            scatter = self.sampled.scatter(place)
            error = scatter.standard_error_at(float(self.sampled.values[place, 0]))
        explain = partial(impossible_at, self.model, self.answers, self.overrides, parameter)
        return Curve(tuple(self.ends[place].tolist()), self.exact, error, scatter, explain)

    def __iter__(self) -> Iterator[Parameter]:
        return self.model.parameters()

    def __len__(self) -> int:
        return int(arrays_of(self.model).is_parameter.sum())


def _solve_components(
    plan: ComponentPlan, factors: Factors, target: int
) -> tuple[dict[Component, Pinned] | None, Islands | None]:
    """Each component's weights, unless sampling finds the answers impossible, and the target's islands.

    The target's component has a case for each outcome of the target, split by island if it is sampled.
    """
    parts, islands = {}, None
    for method in plan.exact:
        checkpoint()
        part = factors.within(method.component)
        is_target = method.component.skills[:, None, None] == target
        if not is_target.any():
            parts[method.component] = chunks.pinned(method, part)
            continue
        # The target's own weight, which may be tiny, is put in afterwards.
        pinned = chunks.pinned(
            method, replace(part, log_weights=np.where(is_target, _HELD, part.log_weights))
        )
        own = factors.log_weights[target, :, 0]
        skills = pinned.skills + np.where(is_target, _HELD, own)
        parts[method.component] = Pinned(skills, *(found + own for found in pinned[1:]))
    effort = effort_for(plan.sampled)
    for component in plan.sampled:
        part, place = factors.within(component), None
        if not (draws := draw(component, part, effort)):
            return None, None
        if target in component.skills:
            place, islands = component.skills.tolist().index(target), draws.islands
        parts[component] = estimate_pinned(component, part, draws, place)
    return parts, islands


def _joined(parts: dict[Component, Pinned], factors: Factors, target: int) -> Pinned | None:
    """Those of the whole model, in the cases of the target's component. None if the answers are impossible.

    Every entry is on a scale of its own. One that is in no component is flat.
    """
    weights = factors.log_weights
    totals = {
        part: np.logaddexp(*(pinned.skills[0] + weights[part.skills[0]])) for part, pinned in parts.items()
    }
    if any(total.max() == -np.inf for total in totals.values()):
        return None
    own = next((part for part in parts if target in part.skills), None)
    target_weights = totals[own] if own else weights[target, :, 0]
    whole = pinned_alike(factors, target_weights)
    if not own:
        whole.skills[target] = _HELD
    for part, pinned in parts.items():
        whole.put(part, pinned if part is own else (found + target_weights for found in pinned))
    return whole


def _most(arrays: Arrays, evidence: Evidence, values: Floats) -> Floats:
    """[parameter, end]: the most that moving to an end multiplies the weight of a profile of skills by.

    It is 0 for a parameter that treats all profiles alike.
    """
    is_skill = np.arange(len(arrays.scopes)) < len(arrays.skills)
    links = arrays.link_nodes
    outcomes = np.concatenate([np.full(len(arrays.skills), UNASKED), evidence.outcomes[:, 0]])
    attempted = np.concatenate([np.zeros(len(arrays.skills), bool), evidence.attempted(arrays)[:, 0]])
    is_open = attempted & (outcomes == UNASKED)  # A step of a tally may have gone either way.
    opposite = is_open | (outcomes == arrays.acts_if_has)
    distinguished = is_open | (outcomes == ~arrays.acts_if_has)
    either_way = is_skill | is_open | (arrays.has_floor & attempted)
    falls = np.concatenate(
        [is_skill | (distinguished & either_way), opposite, (opposite | either_way)[links]]
    )
    rises = np.concatenate([is_skill | opposite, distinguished, (distinguished | either_way)[links]])
    room = np.maximum(np.hstack([1 - values, values]), 1e-300)
    most: Floats = np.where(np.column_stack([falls, rises]), 1 / room, 1) * (falls | rises)[:, None]
    return most


def parameter_curves(model: Model, answers: Answers, parameter: Parameter) -> dict[str, Curve]:
    """For each reported skill, the curve of its posterior against one parameter.

    Raises ImpossibleAnswersError only if the answers are impossible at every value of the parameter.
    """
    folding, plan = prepare(model, answers)
    values = values_with(model, [parameter], [[0.0], [1.0], [_MIDDLE]])
    factors, log_scale = folding.fold(values)
    log_joint, log_evidence = solve_exact(plan, factors.cases(slice(2)), log_scale[:2])
    log_weights = _normalised(log_joint.transpose(0, 2, 1))

    by_island: dict[int, tuple[Islands, Floats]] = {}
    for component in plan.sampled if log_evidence.max() > -np.inf else []:
        part = factors.within(component)
        if not (draws := draw(component, part.cases(slice(2, 3)), effort_for(plan.sampled))):
            log_evidence[:] = -np.inf
            break
        estimates = _estimate(component, part, draws)
        log_total = np.logaddexp.reduce(estimates[0], axis=(1, 2))
        estimates -= np.where(log_total > -np.inf, log_total, 0)[:, None, None]
        log_evidence += log_total
        log_weights[component.skills] = np.logaddexp.reduce(estimates, axis=3)
        by_island |= {
            skill: (draws.islands, one) for skill, one in zip(component.skills, estimates, strict=True)
        }
    if log_evidence.max() == -np.inf:
        raise impossible(model, answers, values[:, 2:], proven=not plan.sampled)

    ends = scaled_ends(log_weights + log_evidence[:, None]).tolist()
    current = model.setting(parameter).value
    explain = partial(impossible_at, model, dict(answers), {}, parameter)
    curves = {}
    for name, skill in folding.arrays.reported.items():
        scatter, error = None, 0.0
        if skill in by_island:
            islands, estimate = by_island[skill]
            most = np.full(2, 1 / _MIDDLE)
            scatter = Scatter.of(islands, estimate + log_evidence[:, None, None], _MIDDLE, most)
            error = scatter.standard_error_at(current)
        curves[name] = Curve(tuple(ends[skill]), not plan.sampled, error, scatter, explain)
    return curves


def _normalised(log_weights: Floats) -> Floats:
    totals = np.logaddexp(log_weights[..., :1], log_weights[..., 1:])
    return log_weights - np.where(totals > -np.inf, totals, 0)


def _estimate(component: Component, factors: Factors, draws: Draws) -> Floats:
    """[skill, end, outcome, island]: log weights at the two ends, from draws made in the middle."""
    ends = []
    for end in (0, 1):
        ratios = log_ratios(component, factors.cases(slice(2, 3)), factors.cases(slice(end, end + 1)), draws)
        level = ratios.max() if ratios.max() > -np.inf else 0.0
        weights = np.exp(ratios - level)
        totals = [np.einsum("sid,id->si", held, weights) for held in (~draws.has, draws.has)]
        ends.append(log(np.stack(totals, axis=1)) + level)
    return np.stack(ends, axis=1)
