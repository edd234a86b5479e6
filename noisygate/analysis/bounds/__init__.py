"""What follows from the ranges: how low and how high each posterior can be. See docs/trust.md.

A posterior moves one way in each single parameter, so its extremes lie at corners of the ranges.
`clusters` finds which ranges bear on a skill, and `corners` searches them.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from noisygate import timings
from noisygate.analysis.bounds.clusters import Cluster, ranges_of
from noisygate.analysis.bounds.corners import CredalQuery, every_corner, hill_climb, likely_corners
from noisygate.analysis.effects import posterior_at
from noisygate.errors import ImpossibleAnswersError, ModelError
from noisygate.inference import Floats, reported_skill
from noisygate.model import Answers, Model, Parameter

__all__ = ["Band", "Bounds", "Narrowing", "Verdict", "band", "bounds", "verdict", "worth_narrowing"]

_GRID = np.linspace(0, 1, 101)
# The best corner can change along a curve, so a band is searched for at these values too.
_ANCHORS = (0.01, 0.5, 0.99)
_VISITS_WORTH_A_CLIMB = 3
_LEAST_GAIN = 1e-9
_LEAST_LOG = -600.0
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
    columns = {skill.id: column for column, skill in enumerate(model.reported_skills)}
    wanted = list(columns if skills is None else skills)
    for skill in set(wanted) - columns.keys():
        reported_skill(model, skill)  # Explains a name that is in no result.
    query = CredalQuery(model, answers, ranges_of(model))
    mastery, exact = query.posterior()
    lower, upper = {skill: mastery[skill] for skill in wanted}, {skill: mastery[skill] for skill in wanted}

    def widen(skill: str, posteriors: Floats) -> None:
        lower[skill] = float(np.fmin.reduce(posteriors, initial=lower[skill]))
        upper[skill] = float(np.fmax.reduce(posteriors, initial=upper[skill]))

    bearing = dict.fromkeys(query.clusters[skill] for skill in wanted) if query.ranges else {}
    few = {cluster for cluster in bearing if cluster.ranged and query.can_list(len(cluster.ranged))}
    for cluster, at_corners in _listed(query, [cluster for cluster in bearing if cluster in few]):
        for skill in lower.keys() & cluster.skills:
            widen(skill, at_corners[:, columns[skill]])
    left = [
        skill for one in bearing if one.ranged and one not in few for skill in one.skills if skill in lower
    ]
    if left and (each := timings.BOUNDS_BUDGET / len(left)) >= _VISITS_WORTH_A_CLIMB * query.visit_seconds:
        for skill in left:
            widen(skill, np.array([end.posterior for end in hill_climb(query, skill, each)]))
    elif left:
        at_corners = likely_corners(query, left, timings.BOUNDS_BUDGET / 2)
        for skill in left:
            widen(skill, at_corners[:, columns[skill]])
    return Bounds(lower, upper, exact and not left and (not few or query.effort.exact))


def _listed(query: CredalQuery, clusters: Sequence[Cluster]) -> Iterator[tuple[Cluster, Floats]]:
    """Each cluster, with mastery at all its corners. One pass serves them all."""
    if not clusters:
        return
    mastery, log_evidence = every_corner(query, *(cluster.ranged for cluster in clusters))
    if (half := len(clusters) // 2) and log_evidence.min() == -np.inf:
        # A corner that is impossible for one cluster has hidden a corner of each of the others.
        yield from _listed(query, clusters[:half])
        yield from _listed(query, clusters[half:])
    else:
        yield from ((cluster, mastery) for cluster in clusters)


def band(model: Model, answers: Answers, skill: str, parameter: Parameter) -> Band | None:
    """The envelope of one curve over all the other ranges, or None where none of them bears on the skill."""
    column, current = reported_skill(model, skill), model.setting(parameter).value
    query = CredalQuery(model, answers, ranges_of(model) | {parameter: (0.0, 1.0)})
    if len(query.ranges) == 1 or not (others := [x for x in query.clusters[skill].ranged if x != parameter]):
        return None
    query.posterior()  # Explains answers that are impossible throughout.
    if exact := query.effort.exact and query.can_list(len(others) + 1):
        mastery, log_evidence = every_corner(query, [parameter, *others])
        joint, evidence = _curve_ends(mastery[:, column], log_evidence, digit=0)
    else:
        anchors = [query.inside.get(parameter, current)]
        # The curve itself and each anchor's two searches then have time for a few steps.
        is_thorough = 8 * (1 + len(_ANCHORS)) * query.visit_seconds <= timings.BOUNDS_BUDGET
        visits = [query.evaluate(skill, {})] if is_thorough else []
        anchors += _ANCHORS if is_thorough else ()
        for anchor in anchors:
            visits += hill_climb(query, skill, timings.BOUNDS_BUDGET / len(anchors), {parameter: anchor})
        joint, evidence = np.array([one.curves[parameter].ends for one in visits if one]).T.reshape(2, 2, -1)
    # A curve that is impossible at one end is flat, at its limit.
    joint, evidence = (np.where(evidence == 0, part[::-1], part) for part in (joint, evidence))
    lower, upper = np.clip([_span(joint, evidence, value) for value in _GRID], 0, 1).T.tolist()
    return Band(tuple(_GRID.tolist()), tuple(lower), tuple(upper), exact)


def _curve_ends(posteriors: Floats, log_evidence: Floats, digit: int) -> tuple[Floats, Floats]:
    """From `every_corner`, the curves along one range: P(has, answers) and P(answers), as [end, curve]."""
    has, logs = (part.reshape(-1, 2, 2**digit).swapaxes(0, 1) for part in (posteriors, log_evidence))
    with np.errstate(invalid="ignore"):
        evidence = np.where(logs > -np.inf, np.exp(np.maximum(logs - logs.max(axis=0), _LEAST_LOG)), 0)
    return (evidence * np.nan_to_num(has)).reshape(2, -1), evidence.reshape(2, -1)


def _span(joint: Floats, evidence: Floats, along: float) -> tuple[float, float]:
    """The lowest and the highest of those curves, this far between their ends. NaN if all are impossible."""
    with np.errstate(invalid="ignore"):
        posteriors = ([1 - along, along] @ joint) / ([1 - along, along] @ evidence)
    return float(np.fmin.reduce(posteriors)), float(np.fmax.reduce(posteriors))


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
    column, query = reported_skill(model, skill), CredalQuery(model, answers, ranges_of(model))
    if not query.ranges or not (ranged := query.clusters[skill].ranged) or limit < 1:
        return []
    query.posterior()  # Explains answers that are impossible throughout.
    if not (query.effort.exact and query.can_list(len(ranged))):
        return _searched_narrowings(query, skill, limit)
    mastery, log_evidence = every_corner(query, ranged)
    posteriors, found = mastery[:, column], []
    width = float(np.nanmax(posteriors) - np.nanmin(posteriors))
    for digit, parameter in enumerate(ranged):
        (low, high), value = query.ranges[parameter], model.setting(parameter).value
        lower, upper = _span(*_curve_ends(posteriors, log_evidence, digit), (value - low) / (high - low))
        found.append(Narrowing(parameter, width - (upper - lower), exact=True))
    return _best(found)[:limit]


def _searched_narrowings(query: CredalQuery, skill: str, limit: int) -> list[Narrowing]:
    """First each range gets what it would gain if the others stayed at the two extreme corners.

    The true gain is no more, since the others can move to make up for it. So the best are searched again.
    """
    lowest, highest = hill_climb(query, skill, timings.BOUNDS_BUDGET / 2)
    width, hopes = highest.posterior - lowest.posterior, []
    for parameter in query.clusters[skill].ranged:
        value = query.model.setting(parameter).value
        lower, upper = (posterior_at(end.curves[parameter], value) for end in (lowest, highest))
        hopes.append(Narrowing(parameter, width - max(upper - lower, 0.0), exact=False))
    hopes, found = _best(hopes), list[Narrowing]()
    checks = min(limit + _SPARE_CHECKS, int(timings.BOUNDS_BUDGET / 6 / query.visit_seconds))
    if checks < min(limit, len(hopes)):
        return hopes[:limit]
    for hope in hopes[:checks]:
        if len(found) >= limit and hope.gain <= found[limit - 1].gain + _LEAST_GAIN:
            break
        known = {hope.parameter: query.model.setting(hope.parameter).value}
        with suppress(ImpossibleAnswersError):
            low, high = hill_climb(query, skill, timings.BOUNDS_BUDGET / limit, known, near=(lowest, highest))
            found = _best([*found, replace(hope, gain=width - (high.posterior - low.posterior))])
    return found[:limit]


def _best(found: Iterable[Narrowing]) -> list[Narrowing]:
    return sorted((one for one in found if one.gain > _LEAST_GAIN), key=lambda one: -one.gain)
