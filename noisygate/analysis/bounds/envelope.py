"""The lowest and the highest that one parameter's curve can run, over all the other ranges."""

import numpy as np

from noisygate.analysis.bounds.climb import Stop
from noisygate.analysis.bounds.clusters import Switch
from noisygate.analysis.bounds.extremes import PROMISED_SWITCHES, searched, weights_at_corners
from noisygate.analysis.bounds.space import Space
from noisygate.inference import Floats
from noisygate.model import Parameter

# The best corner can change along the curve, so the search runs at these values too.
_ANCHORS = (0.01, 0.5, 0.99)


def envelope(
    space: Space, skill: str, parameter: Parameter, grid: Floats, seconds: float
) -> tuple[Floats, Floats, bool]:
    """Lower and upper values on the grid, and whether they are exact. `parameter` must range from 0 to 1."""
    settled, open_ = space.cluster(skill).switches(skill)
    settled.pop(parameter, None)
    open_ = [switch for switch in open_ if parameter not in switch]
    if 0 < len(open_) <= PROMISED_SWITCHES and (
        tabled := weights_at_corners(space, skill, settled, [*open_, {parameter: (0.0, 1.0)}], seconds)
    ):
        lacks, has = tabled[0].reshape(2, -1, 2)
        return *_outline(has.T, (lacks + has).T, grid), True
    stops = _searched_stops(space, skill, parameter, space.made_possible(settled), open_, seconds)
    ends = np.array([stop.curves[parameter].ends for stop in stops]).T
    return *_outline(ends[:2], ends[2:], grid), not open_ and space.effort.exact


def _searched_stops(
    space: Space, skill: str, parameter: Parameter, settled: Switch, open_: list[Switch], seconds: float
) -> list[Stop]:
    thorough = open_ and 8 * (1 + len(_ANCHORS)) * space.visit_seconds <= seconds
    current = space.inside.get(parameter, space.model.setting(parameter).value)
    anchors = (current, *_ANCHORS) if thorough else (current,)
    stops = [stop] if thorough and (stop := space.visit(skill, {})) else []
    for anchor in anchors:
        stops += searched(
            space, skill, settled | {parameter: (anchor, anchor)}, open_, seconds / len(anchors)
        )
    return stops


def _outline(joint: Floats, evidence: Floats, grid: Floats) -> tuple[Floats, Floats]:
    """From curves given as [end, curve]. A curve that is impossible at one end is flat, at its limit."""
    possible = evidence.any(axis=0)
    joint, evidence = joint[:, possible], evidence[:, possible]
    joint, evidence = (np.where(evidence == 0, part[::-1], part) for part in (joint, evidence))
    lower, upper = np.empty((2, len(grid)))
    for index, value in enumerate(grid):
        mix = np.array([1 - value, value])
        posteriors = (mix @ joint) / (mix @ evidence)
        lower[index], upper[index] = posteriors.min(), posteriors.max()
    return lower.clip(0, 1), upper.clip(0, 1)
