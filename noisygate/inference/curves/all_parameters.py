"""One skill's curves against every parameter, from one backward pass for each outcome of the skill."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Floats, log
from noisygate.inference.arrays import Arrays, arrays_of, reported_skill, values_overridden
from noisygate.inference.conflicts import impossible, impossible_at
from noisygate.inference.curves.curve import Curve, Scatter, scaled_ends
from noisygate.inference.curves.unfolding import pinned_alike, pinned_parameters
from noisygate.inference.evidence import UNASKED, Evidence
from noisygate.inference.exact import chunks
from noisygate.inference.exact.enumeration import Enumeration, enumeration_of, holding, switches_for
from noisygate.inference.exact.expected_counts import count_tosses
from noisygate.inference.exact.rows import Layout
from noisygate.inference.factors import Component, Factors, Pinned
from noisygate.inference.folding import Folding
from noisygate.inference.planner import Plan
from noisygate.inference.sampling.annealing import draw, effort_for
from noisygate.inference.sampling.reweighing import estimate_pinned
from noisygate.inference.sampling.uncertainty import Islands
from noisygate.inference.solving import plan_for, solver_for
from noisygate.model import Answers, Model, Parameter

# [outcome, case]: log weights that hold a skill as lacked for one case, and as held for another.
_HELD = log(np.eye(2))
# Counted tosses say little of a side that the coin hardly ever falls on.
_FAIREST_EDGE = 1e-3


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
        isinstance(solver, Layout)
        and (counted := _from_tosses(solver, evidence, current, target)) is not None
    ):
        return _Curves(model, dict(answers), overrides, scaled_ends(counted), True, None)

    folding = Folding.of(arrays, evidence)
    plan = solver if isinstance(solver, Plan) else plan_for(arrays, evidence)
    factors, log_scale = folding.fold(current)
    parts, islands = _solve_components(plan, factors, target) if log_scale[0] > -np.inf else (None, None)
    pinned = None if parts is None else _joined(parts, factors, target)
    if pinned is None:
        raise impossible(model, answers, current, proven=not plan.sampled)
    log_weights = pinned_parameters(folding, current, pinned).reshape(len(current), 2, 2, -1)
    sampled = _Sampled(islands, log_weights, current, _most(arrays, evidence, current)) if islands else None
    pooled = scaled_ends(np.logaddexp.reduce(log_weights, axis=3))
    return _Curves(model, dict(answers), overrides, pooled, not plan.sampled, sampled)


def _from_tosses(layout: Layout, evidence: Evidence, values: Floats, target: int) -> Floats | None:
    """[parameter, end, outcome]: log weights by enumeration, or None if some number is extreme."""
    arrays = layout.arrays
    edges = np.minimum(np.hstack([values, arrays.values]), 1 - values)[arrays.is_parameter]
    if layout.has_summed_skills or edges.min() < _FAIREST_EDGE:
        return None
    enumeration = enumeration_of(layout) if values is arrays.values else Enumeration(layout, values)
    if not enumeration.is_moderate:
        return None
    chances, by_outcome = np.where(arrays.is_parameter, values[:, 0], 0.5), []
    for has in (False, True):
        first, second = (holding(half, target, has) for half in layout.halves)
        tosses = count_tosses(enumeration, switches_for(arrays, evidence), np.ones(1), (first, second))
        at_ends = tosses.untossed + np.stack([tosses.tails / (1 - chances), tosses.heads / chances])
        by_outcome.append(log(at_ends.T) + tosses.log_evidence)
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
    plan: Plan, factors: Factors, target: int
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
