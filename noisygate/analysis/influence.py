"""Which of a learner's answers moved a skill's posterior most."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from noisygate import timings
from noisygate.inference import (
    Effort,
    Floats,
    Ints,
    infer,
    log_chance_of_answer,
    mastery_without,
    posterior_draws,
    reported_skill,
)
from noisygate.model import Answers, Model

__all__ = ["Influence", "influences"]

_LEAST_LOG = np.log(np.finfo(float).tiny)


@dataclass(frozen=True, slots=True)
class Influence:
    question: str
    """As the answers name it, so perhaps a graded question."""
    shift: float
    """The posterior with this answer minus the posterior with all the others only."""
    exact: bool


def influences(model: Model, answers: Answers, skill: str) -> list[Influence]:
    """One for each answer, largest shift first. Raises the same errors as `infer`.

    If leaving out each answer in turn would take too long, only the largest are exact.
    """
    column = reported_skill(model, skill)
    result, effort = infer(model, answers), Effort.of(model, answers)
    questions = [each.id for each in (*model.questions, *model.graded) if each.id in answers]
    count = len(questions)
    while count and (not result.exact or effort.seconds_for_learners(count) > timings.INFLUENCE_BUDGET):
        count //= 2
    if count == len(questions):
        shifts, computed = np.empty(count), np.arange(count)
    else:
        shifts = _estimated_shifts(model, answers, questions, skill)
        computed = _largest_first(shifts)[:count]
    if count:
        without = mastery_without(model, answers, [questions[row] for row in computed])
        shifts[computed] = result.mastery[skill] - without[:, column]
    exact = set(computed.tolist())
    return [Influence(questions[row], float(shifts[row]), row in exact) for row in _largest_first(shifts)]


def _largest_first(shifts: Floats) -> Ints:
    return np.argsort(-np.abs(shifts).round(12), kind="stable")


def _estimated_shifts(model: Model, answers: Answers, questions: Sequence[str], skill: str) -> Floats:
    """For each question. Dividing each draw's weight by an answer's chance takes that answer back."""
    has = posterior_draws(model, answers)
    centred, shifts = has[skill] - has[skill].mean(), []
    for name in questions:
        logs = np.maximum(log_chance_of_answer(model, name, answers[name], has), _LEAST_LOG)
        weights = np.broadcast_to(np.exp(logs.min() - logs), len(centred))
        shifts.append(-(weights @ centred) / weights.sum())
    return np.array(shifts)
