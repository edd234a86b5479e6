"""A drawing with its numbers fitted, against which changes to the drawing are tried."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import NormalDist
from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from noisygate import timings
from noisygate.fitting.em import Objective, Point
from noisygate.fitting.fit import maximise, objective_for, with_fitted
from noisygate.inference import ClassLikelihood, Floats, chance_of, score
from noisygate.model import Model, Parameter
from noisygate.model.edits import Edit

if TYPE_CHECKING:
    import pandas as pd

# The expert's numbers count for little here, or a change of drawing could win merely by getting round them.
_WEIGHT = 2.0
_TOLERANCE = 0.05
_PASSES_PER_REFIT = 20
_MOST_REFITS = 12
# Each of the four checks may raise a false alarm on about this share of true models.
_FALSE_ALARMS = 0.025


@dataclass(frozen=True)
class Diagnosis:
    """Something that a class's answers say about the drawing, the key or a fitted number."""

    kind: Literal["wrong_key", "going_together", "missing_link", "unsupported_link", "thin_evidence"]
    title: str
    message: str
    place: Parameter
    """Where to look: a Prior stands for its skill, and a Leak for its question."""
    action: str = field(default="", repr=False)
    edit: Edit | None = field(default=None, repr=False)
    """For the app, which offers it under the words in `action`."""

    def __str__(self) -> str:
        return f"{self.title}. {self.message}"


@dataclass(frozen=True, eq=False)
class Trial:
    model: Model
    table: pd.DataFrame
    objective: Objective
    best: Point

    @classmethod
    def is_affordable(cls, model: Model, table: pd.DataFrame) -> bool:
        most = timings.SUGGESTIONS_BUDGET / _PASSES_PER_REFIT
        return ClassLikelihood(model, table).seconds(most=most) < np.inf

    @classmethod
    def of(cls, model: Model, table: pd.DataFrame, start: Mapping[Parameter, float] | None = None) -> Self:
        objective = objective_for(model, table, weight=0)
        objective = replace(objective, expert_weights=objective.expert_weights + _WEIGHT)
        values = np.array([(start or {}).get(each, setting.value) for each, setting in model.settings()])
        values = np.where(np.isfinite(objective.expert_weights), values, objective.likelihood.values)
        return cls(model, table, objective, maximise(objective, values, _TOLERANCE)[0])

    @cached_property
    def values(self) -> dict[Parameter, float]:
        return dict(zip(self.model.parameters(), self.best.values.tolist(), strict=True))

    @cached_property
    def places(self) -> dict[Parameter, int]:
        return {parameter: place for place, parameter in enumerate(self.values)}

    @cached_property
    def fitted(self) -> Model:
        return with_fitted(self.model, self.best)

    @cached_property
    def has(self) -> dict[str, Floats]:
        return beliefs(self.fitted, self.table)

    @property
    def refits(self) -> int:
        """How many one check has time for."""
        each = _PASSES_PER_REFIT * self.objective.likelihood.seconds()
        return int(np.clip(timings.SUGGESTIONS_BUDGET / max(each, 1e-9), 2, _MOST_REFITS))

    def height_with(self, parameter: Parameter, value: float) -> float:
        """The best objective with one number held at a value, at no cost to the expert."""
        weights, start = self.objective.expert_weights.copy(), self.best.values.copy()
        weights[self.places[parameter]], start[self.places[parameter]] = np.inf, value
        return maximise(replace(self.objective, expert_weights=weights), start, _TOLERANCE)[0].objective


def beliefs(model: Model, table: pd.DataFrame) -> dict[str, Floats]:
    """Each learner's chance of each skill. For an auxiliary skill it is rough, from those below it."""
    mastery = score(model, table).fillna(0.5)
    has = {skill: mastery[skill].to_numpy() for skill in mastery.columns}
    for skill in (each for each in model.skills_in_order if each.auxiliary):
        has[skill.id] = np.broadcast_to(chance_of(skill, has), len(mastery))
    return has


def deviations_needed(tests: int) -> float:
    """For one of so many one-sided tests, by Bonferroni's rule."""
    return -NormalDist().inv_cdf(_FALSE_ALARMS / max(tests, 1))


def gain_needed(tests: int) -> float:
    """The same as a gain in log-likelihood."""
    return deviations_needed(tests) ** 2 / 2


def times_as_likely(gain: float) -> str:
    """
    >>> times_as_likely(5.5), times_as_likely(40)
    ('about 200 times as likely', 'over a million times as likely')
    """
    return (
        "over a million times as likely"
        if gain > np.log(1e6)
        else f"about {float(f'{np.exp(gain):.1g}'):,.0f} times as likely"
    )
