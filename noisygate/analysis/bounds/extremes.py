"""One skill's lowest and highest posterior, with the corners that give them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from noisygate.analysis.bounds.climb import Stop, climb
from noisygate.analysis.bounds.clusters import Corner, Switch, corner_at
from noisygate.analysis.bounds.independent import IndependentCluster
from noisygate.analysis.bounds.space import Space
from noisygate.analysis.bounds.table import CornerTable, building_seconds, corner_table
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Floats, reported_skill
from noisygate.model import Parameter

PROMISED_SWITCHES = 16
"""Up to this many open switches, an exact result is worth the whole budget. Beyond, a tenth of it."""
_MOST_SWITCHES = 24
_MOST_VISITS = 30
_LEAST_LOG = -600.0


@dataclass(frozen=True)
class Extremes:
    lower: float
    upper: float
    corners: tuple[Corner, Corner]
    exact: bool


def extremes(space: Space, skill: str, seconds: float, near: Extremes | None = None) -> Extremes:
    """`near` holds good corners to search from. The answers must be possible somewhere in the space."""
    if found := tabled_extremes(space, skill, seconds):
        return found
    settled, open_ = space.cluster(skill).switches(skill)
    starts = near.corners if near else None
    low, high = searched(space, skill, space.made_possible(settled), open_, seconds, starts)
    lower, upper = sorted([low.posterior, high.posterior])
    return Extremes(lower, upper, (low.corner, high.corner), exact=not open_ and space.effort.exact)


def tabled_extremes(space: Space, skill: str, seconds: float) -> Extremes | None:
    """From every open corner, or None if that would take too long."""
    tabled = weights_at_corners(space, skill, *space.cluster(skill).switches(skill), seconds)
    if tabled is None:
        return None
    weights, switches = tabled
    with np.errstate(invalid="ignore"):
        posteriors = weights[1] / weights.sum(axis=0)
    lowest, highest = (
        _corner(switches, np.unravel_index(place, posteriors.shape))
        for place in (np.nanargmin(posteriors), np.nanargmax(posteriors))
    )
    return Extremes(float(np.nanmin(posteriors)), float(np.nanmax(posteriors)), (lowest, highest), exact=True)


def affordable_table(
    space: Space, skill: str, switches: Sequence[Switch], seconds: float
) -> CornerTable | None:
    """`switches` starts with the settled one."""
    cluster = space.cluster(skill)
    if len(switches) > PROMISED_SWITCHES + 2:
        seconds /= 10
    if not isinstance(cluster, IndependentCluster) or len(switches) > _MOST_SWITCHES:
        return None
    if not space.effort.exact or building_seconds(cluster) > seconds:
        return None
    table = corner_table(cluster, skill, switches)
    return table if table.seconds <= seconds else None


def every_corner(switches: Sequence[Switch]) -> tuple[list[Parameter], Floats]:
    """Parameters, and their settings as [corner, parameter]. The last switch changes fastest."""
    corners = np.arange(2 ** len(switches))
    columns = {
        parameter: np.take(choice, corners >> digit & 1)
        for digit, switch in enumerate(reversed(switches))
        for parameter, choice in switch.items()
    }
    return list(columns), np.array(list(columns.values())).reshape(len(columns), len(corners)).T


def _listed_weights(space: Space, skill: str, switches: Sequence[Switch], seconds: float) -> Floats | None:
    """What a corner table gives, by inference at each corner. No range may be settled."""
    if len(switches) > _MOST_SWITCHES or not space.effort.exact:
        return None
    if space.effort.seconds(2 ** (len(switches) - 1)) > seconds:
        return None
    mastery, log_evidence = space.solve(*every_corner(switches[1:]))
    possible = log_evidence > -np.inf
    levels = log_evidence[possible] - log_evidence.max()
    if not possible.any() or levels.min() < _LEAST_LOG:
        return None
    has = mastery[possible, reported_skill(space.model, skill)]
    weights = np.zeros((2, 2, len(possible)))
    weights[..., possible] = np.exp(levels) * np.array([1 - has, has])[:, None]
    return weights.reshape((2,) * (1 + len(switches)))


def weights_at_corners(
    space: Space, skill: str, settled: Switch, others: Sequence[Switch], seconds: float
) -> tuple[Floats, list[Switch]] | None:
    """[outcome, position of each switch] and those switches, the settled one first. None if too costly."""

    def weigh(switches: list[Switch]) -> tuple[Floats, list[Switch]] | None:
        if isinstance(space.cluster(skill), IndependentCluster):
            table = affordable_table(space, skill, switches, seconds)
            weights = table.weights() if table else None
        else:
            weights = _listed_weights(space, skill, switches, seconds)
        return None if weights is None else (weights, switches)

    found = weigh([settled, *others])
    if found and not (found[0][:, 0].any() and found[0][:, 1].any()):
        return weigh([space.made_possible(settled), *others])
    return found


def searched(
    space: Space,
    skill: str,
    settled: Switch,
    open_: Sequence[Switch],
    seconds: float,
    near: tuple[Corner, Corner] | None = None,
) -> tuple[Stop, Stop]:
    """The lowest and the highest corner that climbing finds. `settled` must allow the answers."""
    values = space.cluster(skill).values
    start = {key: space.inside.get(key, values[key]) for switch in open_ for key in switch}
    visit = partial(space.visit, skill)
    # A guess is worth only half the budget, and the two directions share that.
    visits = min(int(seconds / 4 / space.visit_seconds) - 1, _MOST_VISITS)

    def best(position: int) -> Stop:
        fixed = corner_at(settled, position)
        warm = visit({key: near[position].get(key, start[key]) for key in start} | fixed) if near else None
        first = warm or visit(start | fixed) or visit(start)
        if first is None:
            raise ImpossibleAnswersError("Sampling found no learner who could have given these answers.")
        return climb(visit, first, open_, 2 * position - 1, visits)

    return best(0), best(1)


def _corner(switches: Sequence[Switch], positions: Sequence[np.intp]) -> Corner:
    return {
        parameter: choice[position]
        for switch, position in zip(switches, positions, strict=True)
        for parameter, choice in switch.items()
    }
