"""Three ways to search the corners of the ranges. Only the first is exact.

`every_corner` lists them all. `hill_climb` follows one skill's curves to a corner that no single change
improves. `likely_corners` guesses a few for all skills at once, where even that would take too long.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from noisygate import timings
from noisygate.analysis.bounds.clusters import Cluster, Ranges, clusters
from noisygate.analysis.effects import posterior_at
from noisygate.checkpoints import checkpoint
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Curve, Effort, Floats, by_step, in_any_order, infer, sensitivity, solve_under
from noisygate.model import Answers, Lambda, Leak, Model, Parameter, Prior

MOST_LISTED = 18
"""Ranges whose corners can all be listed, if time allows."""
_ENTRIES_AT_ONCE = 2**22
_MOST_VISITS = 30
_MOST_GROUPS = 16
_LEAST_GAIN = 1e-10

Corner = dict[Parameter, float]


class Evaluation(NamedTuple):
    """Values for some parameters, with a skill's posterior and its curves there."""

    corner: Corner
    posterior: float
    curves: Mapping[Parameter, Curve]


@dataclass(frozen=True)
class CredalQuery:
    """A model, a learner's answers and a set of ranges, with inference at any point inside them."""

    model: Model
    answers: Answers
    ranges: Ranges

    @cached_property
    def effort(self) -> Effort:
        return Effort.of(self.model, self.answers)

    @cached_property
    def clusters(self) -> dict[str, Cluster]:
        return clusters(self.model, self.answers, self.ranges)

    @cached_property
    def inside(self) -> Corner:
        """Changes that keep ranged values off 0 and 1. Answers that are possible anywhere are so here."""
        return {
            parameter: sum(span) / 2
            for parameter, span in self.ranges.items()
            if (0 in span or 1 in span) and self.model.setting(parameter).value in (0, 1)
        }

    @property
    def visit_seconds(self) -> float:
        return self.effort.sensitivity_seconds + len(self.ranges) * timings.VISIT_PER_RANGE

    def can_list(self, count: int) -> bool:
        return count <= MOST_LISTED and self.effort.seconds(2**count) <= timings.BOUNDS_BUDGET

    def posterior(self) -> tuple[dict[str, float], bool]:
        """Mastery at the model's values, or failing that within the ranges, and whether it is exact.

        Raises ImpossibleAnswersError if no values within the ranges allow the answers.
        """
        try:
            result = infer(self.model, self.answers)
        except ImpossibleAnswersError:
            (row,), (log_evidence,) = self.solve([], np.empty((1, 0)))
            if log_evidence == -np.inf:
                raise
            skills = (skill.id for skill in self.model.reported_skills)
            return dict(zip(skills, row.tolist(), strict=True)), self.effort.exact
        return result.mastery, result.exact

    def solve(self, parameters: Sequence[Parameter], settings: Floats) -> tuple[Floats, Floats]:
        """Mastery as [setting, reported skill], NaN where it is impossible, and the log evidence."""
        given = set(parameters)
        rest = {parameter: value for parameter, value in self.inside.items() if parameter not in given}
        columns = np.hstack([settings, np.tile(list(rest.values()), (len(settings), 1))])
        return solve_under(self.model, self.answers, [*parameters, *rest], columns)

    def evaluate(self, skill: str, corner: Corner) -> Evaluation | None:
        """None where the answers are impossible."""
        values = self.inside | corner
        try:
            curves = sensitivity(self.model, self.answers, skill, values=values)
        except ImpossibleAnswersError:
            return None
        prior = values.get(Prior(skill), self.model.skill(skill).prior)
        return Evaluation(corner, posterior_at(curves[Prior(skill)], prior), curves)


def every_corner(query: CredalQuery, *groups: Sequence[Parameter]) -> tuple[Floats, Floats]:
    """As `solve`, at every corner of each group. Groups go side by side, as separate clusters can.

    A corner's binary digits say which ranges are at their upper end, the group's first as the lowest digit.
    """
    parameters = [parameter for group in groups for parameter in group]
    digits = np.concatenate([np.arange(len(group)) for group in groups])
    ends = np.array([query.ranges[parameter] for parameter in parameters], dtype=float)
    corners = np.arange(2 ** max(map(len, groups)))
    chunks = np.array_split(corners, 1 + len(corners) * len(parameters) // _ENTRIES_AT_ONCE)
    settings = (ends[np.arange(len(ends)), each[:, None] >> digits & 1] for each in chunks)
    found = [query.solve(parameters, each) for each in settings]
    mastery, log_evidence = map(np.concatenate, zip(*found, strict=True))
    return mastery, log_evidence


def hill_climb(
    query: CredalQuery,
    skill: str,
    seconds: float,
    fixed: Corner | None = None,
    near: Sequence[Evaluation] = (),
) -> tuple[Evaluation, Evaluation]:
    """The lowest and the highest corner that a local search finds, from the model's values or two `near`.

    Every helpful change is made at once. Where they spoil each other, the better half is tried, and so on
    down to the best one alone, which its curve shows to help.
    """
    fixed = fixed or {}
    free = [each for each in query.clusters[skill].ranged if each not in fixed]
    # A guess is worth only half the time, and the two directions share that. The first step gains the most.
    visits = np.clip(int(seconds / 4 / query.visit_seconds) - 1, 1, _MOST_VISITS)

    def helpful_moves(here: Evaluation, sign: int) -> list[tuple[Parameter, float]]:
        gains = {}
        for parameter in free:
            curve = here.curves[parameter]
            for end in set(query.ranges[parameter]) - {here.corner[parameter]}:
                gains[parameter, end] = sign * (posterior_at(curve, end) - here.posterior)
        return sorted((move for move in gains if gains[move] > _LEAST_GAIN), key=lambda move: -gains[move])

    def climb(here: Evaluation, sign: int) -> Evaluation:
        moves = helpful_moves(here, sign)
        for _ in range(visits):
            checkpoint()
            if not moves:
                break
            there = query.evaluate(skill, here.corner | dict(moves))
            if there and sign * there.posterior > sign * here.posterior:
                here, moves = there, helpful_moves(there, sign)
            else:
                moves = moves[: len(moves) // 2]
        return here

    low, high = [query.evaluate(skill, end.corner | fixed) for end in near] or (None, None)
    if not (low and high):
        values = {each: query.inside.get(each, query.model.setting(each).value) for each in free}
        low = high = query.evaluate(skill, values | fixed)
    if not (low and high):
        raise ImpossibleAnswersError("The search found no learner who could have given these answers.")
    return climb(low, -1), climb(high, 1)


def likely_corners(query: CredalQuery, skills: Sequence[str], seconds: float) -> Floats:
    """Mastery at corners that each raise one group of the skills and lower their rivals, or the reverse."""
    groups = min(max(int(seconds / query.effort.seconds(2)), 1), len(skills), _MOST_GROUPS)
    group_of = {skill: index % groups for index, skill in enumerate(skills)}
    bearing = dict.fromkeys(query.clusters[skill] for skill in skills)
    is_high = {each: [False, True] * groups for cluster in bearing for each in cluster.ranged}
    for skill, parameter, raises in _usual_effects(query.model, query.answers):
        if parameter in is_high:
            high = [(group_of.get(skill) == group) == raises for group in range(groups)]
            is_high[parameter] = high + [not each for each in high]
    lows, highs = np.array([query.ranges[parameter] for parameter in is_high]).T
    # Just short of 0 and 1, so that one certainty among thousands cannot rule a whole corner out.
    margins = (highs - lows) * 1e-6
    settings = np.where(np.array(list(is_high.values())).T, highs - margins, lows + margins)
    return query.solve(list(is_high), settings)[0]


def _usual_effects(model: Model, answers: Answers) -> Iterator[tuple[str, Parameter, bool]]:
    """Skills with their own parameters, and whether a higher value usually raises the skill."""
    yield from ((skill.id, Prior(skill.id), True) for skill in model.skills)
    rights = by_step(model, answers)
    for graded in filter(in_any_order, model.graded):
        if graded.id in answers:
            rights |= dict.fromkeys(graded.steps, 2 * answers[graded.id] > len(graded.steps))
    for name, right in rights.items():
        # A higher λ or leak weakens what an answer says.
        links = model.question(name).links
        yield from ((link.skill, Lambda(name, link.skill), not right) for link in links)
        if len(links) == 1:
            yield links[0].skill, Leak(name), not right
