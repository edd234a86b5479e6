"""Learners drawn at random: from the model alone, or among those who gave some answers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from noisygate.inference.arithmetic import Bools, Floats
from noisygate.inference.arrays import arrays_of
from noisygate.inference.evidence import bearing_skills
from noisygate.inference.gates import chance_of
from noisygate.inference.marks import in_any_order
from noisygate.inference.prediction import joints_or_draws
from noisygate.model import Answers, Graded, Model

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Learners:
    model: Model
    has: Bools
    """[skill, learner], with the auxiliary skills."""
    right: Bools
    """[question, learner]. False for a step that was not reached."""

    def table(self, columns: Iterable[str] | None = None) -> pd.DataFrame:
        """As `score` takes it. By default it has a column for each of the model's items."""
        import pandas as pd  # Here, so that importing noisygate stays quick.

        names = [item.id for item in self.model.items] if columns is None else columns
        marks = {name: self._marks(name) for name in names}
        return pd.DataFrame(marks, index=range(self.has.shape[1]), dtype=float)

    def answers(self, learner: int) -> dict[str, bool | int]:
        """As `infer` takes them, for each of the model's items."""
        return {
            item.id: (int if isinstance(item, Graded) else bool)(self._won(item.id)[:, learner].sum())
            for item in self.model.items
        }

    def _won(self, name: str) -> Bools:
        arrays = arrays_of(self.model)
        return self.right[arrays.steps.get(name) or [arrays.questions[name]]]

    def _marks(self, name: str) -> Floats:
        """NaN for a step that was not reached."""
        marks, whole = self._won(name).sum(axis=0, dtype=float), self.model.graded_with(name)
        if whole and not in_any_order(whole) and (place := whole.steps.index(name)):
            return np.where(self._won(whole.steps[place - 1])[0], marks, np.nan)
        return np.asarray(marks)


def draw_learners(model: Model, count: int, rng: np.random.Generator) -> Learners:
    """Learners who act out every gate, and answer every question that they reach."""
    arrays = arrays_of(model)
    luck = dict(zip(arrays.skills, rng.random((count, len(model.skills))).T, strict=True))
    held: dict[str, Bools] = {}
    for skill in model.skills_in_order:
        held[skill.id] = luck[skill.id] < chance_of(skill, held)
    right = np.empty((len(model.questions), count), dtype=bool)
    for row, question in zip(right, model.questions, strict=True):
        row[:] = rng.random(count) < chance_of(question, held)
    for name, steps in arrays.steps.items():
        if name not in arrays.tallies:
            right[steps] = np.logical_and.accumulate(right[steps])
    has = np.array([held[skill] for skill in arrays.skills], dtype=bool).reshape(len(held), count)
    return Learners(model, has, right)


def posterior_draws(model: Model, answers: Answers) -> dict[str, Bools]:
    """Seeded draws of the reported skills and of all that the answers bear on, given the answers."""
    needed = {skill.id: arrays_of(model).skills[skill.id] for skill in bearing_skills(model, answers)}
    _, drawn = joints_or_draws(model, answers, [(skill,) for skill in needed.values()], seconds=0)
    return {name: drawn[skill].has.ravel() for name, skill in needed.items()}
