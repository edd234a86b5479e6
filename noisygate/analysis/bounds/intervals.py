"""The intervals of many skills, by the quickest method that is exact, if any is."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from noisygate.analysis.bounds.clusters import Cluster
from noisygate.analysis.bounds.extremes import affordable_table, every_corner, extremes, tabled_extremes
from noisygate.analysis.bounds.independent import IndependentCluster
from noisygate.analysis.bounds.space import Space
from noisygate.analysis.bounds.star import star_bounds
from noisygate.checkpoints import checkpoint
from noisygate.inference import Floats
from noisygate.model import Parameter

_MOST_LISTED_SWITCHES = 16
_VISITS_WORTH_A_CLIMB = 3
_MOST_GROUPS = 16


class Interval(NamedTuple):
    lower: float
    upper: float
    exact: bool


def intervals(space: Space, skills: Sequence[str], seconds: float) -> dict[str, Interval]:
    """For at least those of `skills` that some range bears on."""
    members = defaultdict(list)
    for skill in skills:
        checkpoint()
        if space.cluster(skill).ranged:
            members[space.cluster(skill)].append(skill)
    found: dict[str, Interval] = {}
    for cluster in members:
        if isinstance(cluster, IndependentCluster) and len(cluster.coupling) <= 1:
            found |= {skill: Interval(*span, exact=True) for skill, span in star_bounds(cluster).items()}

    def unsolved(group: Iterable[str]) -> list[str]:
        return [skill for skill in group if skill not in found]

    each = seconds / max(len(unsolved(chain(*members.values()))), 1)
    for cluster, group in members.items():
        if left := unsolved(group):
            found |= _searched(space, cluster, left, each)
    if left := unsolved(chain(*members.values())):
        groups = min(max(int(seconds / 2 / space.effort.seconds(2)), 1), len(left), _MOST_GROUPS)
        found |= _spanned(space, left, *_shared_corners(space, left, groups), exact=False)
    return found


def _searched(space: Space, cluster: Cluster, skills: Sequence[str], each: float) -> dict[str, Interval]:
    """Leaves out the skills for which `each` seconds are too few."""
    settled, open_ = cluster.switches(skills[0])
    table = affordable_table(space, skills[0], [settled, *open_], each)
    rival = len(skills) * (table.seconds if table else each)
    switches = cluster.open_switches({})
    if len(switches) <= _MOST_LISTED_SWITCHES and space.effort.seconds(2 ** len(switches)) <= rival:
        return _spanned(space, skills, *every_corner(switches), exact=space.effort.exact)
    can_climb = each >= _VISITS_WORTH_A_CLIMB * space.visit_seconds
    if not table and not can_climb:
        return {}
    found = {skill: (extremes if can_climb else tabled_extremes)(space, skill, each) for skill in skills}
    return {skill: Interval(one.lower, one.upper, one.exact) for skill, one in found.items() if one}


def _shared_corners(space: Space, skills: Sequence[str], groups: int) -> tuple[list[Parameter], Floats]:
    """Each raises one group of skills and lowers their rivals for explaining the answers, or the reverse."""
    group_of = {skill: index % groups for index, skill in enumerate(skills)}
    columns = {}
    for cluster in dict.fromkeys(map(space.cluster, skills)):
        for skill in cluster.skills:
            raised = [int(group_of.get(skill) == group) for group in range(groups)]
            for parameter, choice in cluster.raising(skill).items():
                columns[parameter] = [choice[up] for up in raised] + [choice[1 - up] for up in raised]
        columns |= {each: list(space.ranges[each]) * groups for each in cluster.ranged if each not in columns}
    # Just short of 0 and 1, so that one certainty among thousands cannot rule a whole corner out.
    lows, highs = np.array([space.ranges[parameter] for parameter in columns]).T
    margins = (highs - lows) * 1e-6
    return list(columns), np.clip(np.array(list(columns.values())).T, lows + margins, highs - margins)


def _spanned(
    space: Space, skills: Sequence[str], parameters: Sequence[Parameter], settings: Floats, exact: bool
) -> dict[str, Interval]:
    numbers = {skill.id: column for column, skill in enumerate(space.model.reported_skills)}
    mastery = space.mastery(parameters, settings)[:, [numbers[skill] for skill in skills]]
    spans = zip(np.fmin.reduce(mastery).tolist(), np.fmax.reduce(mastery).tolist(), strict=True)
    return {skill: Interval(*pair, exact) for skill, pair in zip(skills, spans, strict=True)}
