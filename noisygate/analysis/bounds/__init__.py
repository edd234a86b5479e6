"""What follows from the ranges: how low and how high each posterior can be. See docs/trust.md.

A posterior moves one way in each single parameter, so its extremes lie at corners of the ranges.
`clustering` finds which ranges matter. Where skills are independent, `independent` knows which way many of
them push, and `star` and `table` are exact short cuts. Otherwise the corners are listed, or `climb` searches
them. `extremes` chooses.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from noisygate import timings
from noisygate.analysis.bounds.clusters import ranges_of
from noisygate.analysis.bounds.envelope import envelope
from noisygate.analysis.bounds.extremes import Extremes, extremes
from noisygate.analysis.bounds.intervals import intervals
from noisygate.analysis.bounds.space import Space
from noisygate.analysis.effects import posterior_at
from noisygate.errors import ImpossibleAnswersError, ModelError
from noisygate.inference import reported_skill
from noisygate.model import Answers, Model, Parameter

__all__ = ["Band", "Bounds", "Narrowing", "Verdict", "band", "bounds", "verdict", "worth_narrowing"]

_GRID = np.linspace(0, 1, 101)
_LEAST_GAIN = 1e-9
_SPARE_CHECKS = 8

Verdict = Literal["holds", "fails", "depends", "seems_to_hold", "seems_to_fail"]


@dataclass(frozen=True)
class Bounds:
    """For each skill id, the lowest and the highest posterior over all the ranges. See `bounds`."""

    lower: dict[str, float]
    upper: dict[str, float]
    exact: bool
    """If False, the true intervals are at least this wide, up to the error of any sampling."""


@dataclass(frozen=True)
class Band:
    """With one parameter at each of `values`, the bounds over all the other ranges."""

    values: tuple[float, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    exact: bool


@dataclass(frozen=True, slots=True)
class Narrowing:
    parameter: Parameter
    gain: float
    """How much narrower the skill's interval would be if this parameter were known to equal its value."""
    exact: bool


def bounds(model: Model, answers: Answers, *, skills: Iterable[str] | None = None) -> Bounds:
    """How low and how high each posterior can be, over all the ranges.

    Parameters
    ----------
    model, answers
        As for `infer`. Values at which the answers are impossible do not count, and ImpossibleAnswersError
        is raised only if that is all of them.
    skills
        The ids of the skills to bound. By default, all that are not auxiliary.

    Returns
    -------
    Bounds

    Examples
    --------
    >>> link = {"skill": "long", "lambda": 0.2, "lambda_range": [0.1, 0.25]}
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "long", "prior": 0.5}],
    ...     "questions": [{"id": "13 × 14", "gate": "or", "links": [link]}],
    ... })
    >>> found = bounds(model, {"13 × 14": False})
    >>> round(found.lower["long"], 4), round(found.upper["long"], 4), found.exact
    (0.0909, 0.2, True)
    """
    wanted = [skill.id for skill in model.reported_skills] if skills is None else list(skills)
    for skill in () if skills is None else wanted:
        reported_skill(model, skill)  # Explains a name that is in no result.
    space = Space(model, answers, ranges_of(model))
    mastery, exact = space.posterior_inside()
    lower, upper = {skill: mastery[skill] for skill in wanted}, {skill: mastery[skill] for skill in wanted}
    found = intervals(space, wanted, timings.BOUNDS_BUDGET) if space.ranges else {}
    for skill in lower.keys() & found.keys():
        lower[skill] = min(lower[skill], found[skill].lower)
        upper[skill] = max(upper[skill], found[skill].upper)
        exact &= found[skill].exact
    return Bounds(lower, upper, exact)


def band(model: Model, answers: Answers, skill: str, parameter: Parameter) -> Band | None:
    """The envelope of one curve over all the other ranges, or None where none of them bears on the skill."""
    reported_skill(model, skill), model.setting(parameter)  # Each explains a name that the model lacks.
    others = ranges_of(model)
    others.pop(parameter, None)
    space = Space(model, answers, others | {parameter: (0.0, 1.0)})
    if not others or others.keys().isdisjoint(space.cluster(skill).ranged):
        return None
    space.posterior_inside()
    lower, upper, exact = envelope(space, skill, parameter, _GRID, timings.BOUNDS_BUDGET)
    return Band(tuple(_GRID.tolist()), tuple(lower.tolist()), tuple(upper.tolist()), exact)


def verdict(lower: float, upper: float, threshold: float, exact: bool) -> Verdict:
    """Whether "the posterior is at least `threshold`" is so across the ranges.

    An inexact interval may be too narrow, so it can show that the verdict depends, but not that it is safe.

    >>> verdict(0.8, 0.9, 0.8, exact=True), verdict(0.8, 0.9, 0.8, exact=False), verdict(0.7, 0.9, 0.8, False)
    ('holds', 'seems_to_hold', 'depends')
    """
    if not 0 <= threshold <= 1:
        raise ModelError(f"the threshold is {threshold}, and must be between 0 and 1")
    if lower >= threshold:
        return "holds" if exact else "seems_to_hold"
    if upper < threshold:
        return "fails" if exact else "seems_to_fail"
    return "depends"


def worth_narrowing(model: Model, answers: Answers, skill: str, limit: int = 3) -> list[Narrowing]:
    """The ranges whose removal would narrow the skill's interval most, best first."""
    reported_skill(model, skill)
    space = Space(model, answers, ranges_of(model))
    if not space.ranges or not space.cluster(skill).ranged or limit < 1:
        return []
    space.posterior_inside()
    whole = extremes(space, skill, timings.BOUNDS_BUDGET / 2)
    hopes = _most_to_gain(space, skill, whole)
    checks = min(limit + _SPARE_CHECKS, int(timings.BOUNDS_BUDGET / 6 / space.visit_seconds))
    if checks < min(limit, len(hopes)):
        return [Narrowing(parameter, hope, exact=False) for parameter, hope in hopes[:limit]]

    best: list[Narrowing] = []
    for checked, (parameter, hope) in enumerate(hopes):
        if len(best) == limit and hope <= best[-1].gain + _LEAST_GAIN:
            break
        if checked == checks:
            return [Narrowing(one.parameter, one.gain, exact=False) for one in best]
        pinned = Space(model, answers, {key: span for key, span in space.ranges.items() if key != parameter})
        with suppress(ImpossibleAnswersError):
            pinned.posterior_inside()
            rest = extremes(pinned, skill, timings.BOUNDS_BUDGET / limit, near=whole)
            if (gain := (whole.upper - whole.lower) - (rest.upper - rest.lower)) > _LEAST_GAIN:
                best.append(Narrowing(parameter, gain, whole.exact and rest.exact))
                best = sorted(best, key=lambda one: -one.gain)[:limit]
    return best


def _most_to_gain(space: Space, skill: str, whole: Extremes) -> list[tuple[Parameter, float]]:
    """What each range would gain if the others stayed at the two extreme corners, largest first.

    The true gain is no more, since the others can then move to make up for it.
    """
    stops = [space.visit(skill, corner) for corner in whole.corners]
    hopes = []
    for parameter in space.cluster(skill).ranged:
        value = space.cluster(skill).values[parameter]
        curves = [stop.curves[parameter] for stop in stops if stop]
        posteriors = [posterior_at(curve, value) for curve in curves if value not in curve.gaps]
        left = posteriors[1] - posteriors[0] if len(posteriors) == 2 else 0.0
        if (hope := whole.upper - whole.lower - max(left, 0.0)) > _LEAST_GAIN:
            hopes.append((parameter, hope))
    return sorted(hopes, key=lambda pair: -pair[1])
