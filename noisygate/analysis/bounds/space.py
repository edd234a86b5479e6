"""A model, a learner's answers and a set of ranges, with inference at any point inside them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from noisygate import timings
from noisygate.analysis.bounds.climb import Stop
from noisygate.analysis.bounds.clustering import clusters
from noisygate.analysis.bounds.clusters import (
    Cluster,
    Corner,
    Ranges,
    Switch,
    corner_at,
    touches_certainty,
)
from noisygate.analysis.effects import posterior_at
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Effort, Floats, infer, sensitivity, solve_under
from noisygate.model import Answers, Model, Parameter, Prior


@dataclass(frozen=True)
class Space:
    model: Model
    answers: Answers
    ranges: Ranges
    _visited: dict[tuple[str, frozenset[tuple[Parameter, float]]], Stop | None] = field(default_factory=dict)

    @cached_property
    def effort(self) -> Effort:
        return Effort.of(self.model, self.answers)

    @property
    def visit_seconds(self) -> float:
        return self.effort.sensitivity_seconds + len(self.ranges) * timings.VISIT_PER_RANGE

    def cluster(self, skill: str) -> Cluster:
        return self._clusters[skill]

    @cached_property
    def _clusters(self) -> dict[str, Cluster]:
        _ = self.effort  # Planning checks the answers, with the messages of `infer`.
        return clusters(self.model, self.answers, self.ranges)

    @cached_property
    def inside(self) -> Corner:
        """Changes that keep ranged values off 0 and 1. Answers that are possible anywhere are so here."""
        return {
            parameter: sum(span) / 2
            for parameter, span in self.ranges.items()
            if touches_certainty(span) and self.model.setting(parameter).value in (0, 1)
        }

    def posterior_inside(self) -> tuple[dict[str, float], bool]:
        """Mastery at the model's values, or failing that within the ranges, and whether it is exact.

        Raises ImpossibleAnswersError if no values within the ranges allow the answers.
        """
        try:
            result = infer(self.model, self.answers)
        except ImpossibleAnswersError:
            if not self.inside or not self._possible({}):
                raise
            (row,) = self.mastery([], np.empty((1, 0))).tolist()
            return dict(
                zip((skill.id for skill in self.model.reported_skills), row, strict=True)
            ), self.effort.exact
        return result.mastery, result.exact

    def mastery(self, parameters: Sequence[Parameter], settings: Floats) -> Floats:
        """[setting, reported skill], NaN where the answers are impossible."""
        return self.solve(parameters, settings)[0]

    def solve(self, parameters: Sequence[Parameter], settings: Floats) -> tuple[Floats, Floats]:
        """The same, with the log evidence of each setting."""
        given = set(parameters)
        rest = {parameter: value for parameter, value in self.inside.items() if parameter not in given}
        columns = np.hstack([settings, np.tile(list(rest.values()), (len(settings), 1))])
        return solve_under(self.model, self.answers, [*parameters, *rest], columns)

    def visit(self, skill: str, corner: Corner) -> Stop | None:
        """None where the answers are impossible."""
        key = skill, frozenset(corner.items())
        if key not in self._visited:
            self._visited[key] = self._evaluate(skill, corner)
        return self._visited[key]

    def _evaluate(self, skill: str, corner: Corner) -> Stop | None:
        values = self.inside | corner
        try:
            curves = sensitivity(self.model, self.answers, skill, values=values)
        except ImpossibleAnswersError:
            return None
        prior = values.get(Prior(skill), self.model.skill(skill).prior)
        return Stop(corner, posterior_at(curves[Prior(skill)], prior), curves)

    def made_possible(self, settled: Switch) -> Switch:
        """The same switch, except that no parameter goes to an end that rules the answers out.

        Nothing is lost: a curve with such a gap is flat, so any other value is as good.
        """
        risky = [parameter for parameter, choice in settled.items() if touches_certainty(choice)]
        if not risky:
            return settled
        sides = []
        for position in (0, 1):
            wanted = corner_at(settled, position)
            reached = self._reach({}, [(parameter, wanted[parameter]) for parameter in risky])
            middles = {parameter: sum(settled[parameter]) / 2 for parameter in risky}
            sides.append(wanted | middles | reached)
        return {parameter: (sides[0][parameter], sides[1][parameter]) for parameter in settled}

    def _reach(self, reached: Corner, wanted: list[tuple[Parameter, float]]) -> Corner:
        if self._possible(whole := reached | dict(wanted)):
            return whole
        if len(wanted) == 1:
            return reached
        half = len(wanted) // 2
        return self._reach(self._reach(reached, wanted[:half]), wanted[half:])

    def _possible(self, corner: Corner) -> bool:
        return not np.isnan(self.mastery(list(corner), np.array([list(corner.values())]))).any()
