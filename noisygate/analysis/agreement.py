"""Several models of one test: how often they reach the same verdict, and which predicts a class best."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from noisygate import timings
from noisygate.analysis.change_effects import affordable_learners
from noisygate.analysis.classroom.summary import has_and_lacks
from noisygate.inference import ClassLikelihood, Progress, draw_learners, log_likelihood, score
from noisygate.model import Model

LEARNERS = 2_000
FEWEST_TO_TELL = 15
_STANDARD_ERRORS = 2
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Agreement:
    """Over learners who are simulated from the first model, and the skills that all the models have."""

    learners: int
    same: float
    """The share of verdicts (has it, lacks it, or unclear) on which all agree."""
    margin: float
    opposite: float
    """The share where one says "has it" and another "lacks it"."""


@dataclass(frozen=True)
class Contest:
    learners: int
    """Those whose answers are possible under every model."""
    order: list[int]
    """The models' places, from the one that gives these learners' answers the highest chance."""
    is_clear: bool
    """Whether the first leads each of the others by more than chance would explain."""
    is_tied: bool
    impossible: list[int]
    """For each model, how many learners gave answers that it rules out."""


def agreement(
    models: Sequence[Model], threshold: float, progress: Progress | None = None
) -> Agreement | None:
    """None if the models have nothing in common, or are too large to simulate."""
    reported = [{skill.id for skill in model.reported_skills} for model in models]
    skills = sorted(set.intersection(*reported))
    if not (skills and _common_columns(models) and (count := affordable_learners(models, LEARNERS))):
        return None
    table = _common(models, draw_learners(models[0], count, np.random.default_rng(0)).table())
    found = []
    for done, model in enumerate(models, 1):
        found.append(score(model, table)[skills].to_numpy())
        if progress:
            progress(done, len(models))
    mastery = np.array(found)
    has, lacks = has_and_lacks(mastery, threshold)
    verdicts = np.select([has, lacks, np.isnan(mastery)], [1, 2, 3])
    same = (verdicts == verdicts[0]).all(axis=0).mean(axis=1)
    margin = np.hypot(_STANDARD_ERRORS * same.std(ddof=1) / np.sqrt(count), 1 / count)
    opposite = (has.any(axis=0) & lacks.any(axis=0)).mean()
    return Agreement(count, float(same.mean()), float(margin), float(opposite))


def contest(models: Sequence[Model], table: pd.DataFrame, progress: Progress | None = None) -> Contest | None:
    """None if they share none of its questions, or cannot all be judged exactly in a reasonable time."""
    answers, budget = _common(models, table), timings.PATIENT_SIMULATION_BUDGET
    if answers.empty or any(
        ClassLikelihood(model, answers).seconds(most=budget) > budget for model in models
    ):
        return None
    found = []
    for done, model in enumerate(models, 1):
        found.append(log_likelihood(model, answers).to_numpy())
        if progress:
            progress(done, len(models))
    logs = np.array(found)
    fair = logs[:, np.isfinite(logs).all(axis=0)]
    order = np.argsort(-fair.sum(axis=1), kind="stable").tolist()
    count = fair.shape[1]
    leads = fair[order[0]] - fair[order[1:]]
    is_clear = count >= FEWEST_TO_TELL and bool(
        (leads.mean(axis=1) > _ROUNDING + _STANDARD_ERRORS * leads.std(axis=1, ddof=1) / np.sqrt(count)).all()
    )
    is_tied = bool((np.abs(leads) < _ROUNDING).all())
    return Contest(count, order, is_clear, is_tied, (logs == -np.inf).sum(axis=1).tolist())


def _common_columns(models: Sequence[Model]) -> set[str]:
    return set.intersection(*({one.id for one in (*model.questions, *model.graded)} for model in models))


def _common(models: Sequence[Model], table: pd.DataFrame) -> pd.DataFrame:
    known = _common_columns(models)
    return table[[column for column in table.columns if column in known]]
