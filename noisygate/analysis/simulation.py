"""How well the test would do if the model were true, from seeded learners who answer every question."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from noisygate import timings
from noisygate.errors import NoisyGateError
from noisygate.inference import Effort, Floats, Progress, draw_learners, in_any_order, score_in_detail, shares
from noisygate.model import Item, Model, Question, steps_of
from noisygate.model.words import counted

if TYPE_CHECKING:
    import pandas as pd

LEARNERS = 4_000
FEWEST_LEARNERS = 30
"""With fewer, a margin of error could not be trusted."""
_Z_95 = 1.96


class SimulationError(NoisyGateError):
    """The model is too large to simulate, or too few learners were asked for."""


@dataclass(frozen=True, slots=True)
class SkillAccuracy:
    """A learner is classed as having the skill when its posterior is at least one half."""

    skill: str
    accuracy: float
    """The share of learners who are classed correctly."""
    margin: float
    """Half the width of a 95% interval."""
    baseline: float
    """The accuracy of going by the skill's overall share alone."""


@dataclass(frozen=True, slots=True)
class QuestionGain:
    question: str
    """An ordinary question or a graded one, never a step."""
    gain: float
    """How many more skills of a learner are classed correctly, on average, than without this question."""
    margin: float


@dataclass(frozen=True)
class Simulation:
    learners: int
    skills: list[SkillAccuracy]
    questions: list[QuestionGain]
    """Least gain first. Empty where the model is too large to score again without each question."""
    question_learners: int
    """How many of the learners `questions` rests on."""
    cut_short: bool
    """The model is so large that `learners` is fewer than was asked for."""
    exact: bool
    """Whether each learner was scored by exact inference. The figures are estimates either way."""


def simulate(
    model: Model, *, learners: int | None = None, seed: int = 0, progress: Progress | None = None
) -> Simulation:
    """`progress(done, total)` is called as the work goes on. Raises NoisyGateError for a huge model."""
    wanted, seconds = (LEARNERS, timings.SIMULATION_BUDGET)
    if learners is not None:
        wanted, seconds = learners, timings.PATIENT_SIMULATION_BUDGET
    if wanted < FEWEST_LEARNERS or seed < 0:
        raise SimulationError(f"simulate at least {FEWEST_LEARNERS} learners, with a seed of 0 or more")
    if not model.reported_skills:
        return Simulation(0, [], [], 0, cut_short=False, exact=True)
    skills, questions = len(model.reported_skills), len(model.items)
    seconds_each = seconds_per_learner(model)
    affordable = max(int(seconds / seconds_each), FEWEST_LEARNERS)
    if affordable * seconds_each > timings.PATIENT_SIMULATION_BUDGET:
        raise SimulationError(
            f"This model, with {counted(skills, 'skill')} and {counted(questions, 'question')}, "
            "would take too long to simulate. Split it into smaller tests, and check each of those."
        )
    count, groups = min(wanted, affordable), duplicate_questions(model)
    retried = min(count, affordable // max(len(groups), 1))
    retried = retried if retried >= FEWEST_LEARNERS else 0

    scorer = _Scorer(model, count + retried * len(groups), progress)
    marks = draw_learners(model, count, np.random.default_rng(seed)).table()
    mastery = scorer.mastery(marks)
    gains = _gains(scorer, groups, marks[:retried], mastery[:retried]) if retried else []
    return Simulation(count, _accuracies(model, mastery), gains, retried, count < wanted, scorer.exact)


def skill_accuracies(model: Model, seconds: float) -> list[SkillAccuracy]:
    """Only the skills' part of a simulation, with the learners that fit in the time. Empty if too few do."""
    count = min(LEARNERS, int(seconds / seconds_per_learner(model)))
    if count < FEWEST_LEARNERS:
        return []
    marks = draw_learners(model, count, np.random.default_rng(0)).table()
    return _accuracies(model, _Scorer(model, count, None).mastery(marks))


def _accuracies(model: Model, mastery: Floats) -> list[SkillAccuracy]:
    # The chance of being right, given the answers, has the same mean as being right, and less noise.
    chances, skills = np.maximum(mastery, 1 - mastery), []
    for (skill, share), column in zip(shares(model).skills.items(), chances.T, strict=True):
        baseline = max(share, 1 - share)
        skills.append(SkillAccuracy(skill, max(float(column.mean()), baseline), _margin(column), baseline))
    return skills


@dataclass
class _Scorer:
    model: Model
    total: int
    progress: Progress | None
    done: int = 0
    exact: bool = True

    def mastery(self, table: pd.DataFrame, without: str | None = None) -> Floats:
        """[learner, skill]"""
        scores = score_in_detail(self.model, table.drop(columns=without or []), progress=self._report)
        self.done += len(table)
        self.exact &= bool((scores.status == "exact").all())
        # Only sampling can fail to explain a learner who was drawn from the model itself.
        return scores.mastery.fillna(shares(self.model).skills).to_numpy()

    def _report(self, done: int, _: int) -> None:
        if self.progress:
            self.progress(self.done + done, self.total)


def seconds_per_learner(model: Model) -> float:
    """Scoring takes one plan for every answer that anyone might give, or a plan for each learner."""
    anyone = _effort(model, [not one.distinguished_answer for one in model.questions])
    together = anyone.seconds_for_learners(LEARNERS) / LEARNERS
    if together <= timings.CALL:
        return together
    sample = draw_learners(model, 5, np.random.default_rng(0))
    return min(together, float(np.mean([_effort(model, row).seconds() for row in sample.right.T.tolist()])))


def _effort(model: Model, right: list[bool]) -> Effort:
    """For an outcome of every question. Marks in any order are given as their sum, which ties more skills."""
    answers: dict[str, bool | int] = {
        one.id: outcome for one, outcome in zip(model.questions, right, strict=True)
    }
    for graded in filter(in_any_order, model.graded):
        answers[graded.id] = sum(answers.pop(step) for step in graded.steps)
    return Effort.of(model, answers)


def _gains(
    scorer: _Scorer, groups: list[list[Item]], marks: pd.DataFrame, mastery: Floats
) -> list[QuestionGain]:
    """Least first. Among equal gains, the question that moves the posteriors least comes first."""
    ranked = []
    for group in groups:
        without = scorer.mastery(marks, without=group[0].id)
        # Where leaving the answer out changes a verdict, that costs the difference in the chance to be right.
        losses = (np.abs(2 * mastery - 1) * ((mastery >= 0.5) != (without >= 0.5))).sum(axis=1)
        gain = float(losses.mean())
        margin = _margin(losses)
        movement = np.abs(mastery - without).mean()
        ranked += [((round(gain, 12), movement), QuestionGain(one.id, gain, margin)) for one in group]
    return [found for _, found in sorted(ranked, key=lambda pair: pair[0])]


def _margin(sample: Floats) -> float:
    """The second part allows for a kind of learner too rare to have been drawn."""
    return float(np.hypot(_Z_95 * sample.std(ddof=1) / np.sqrt(len(sample)), 1 / len(sample)))


def duplicate_questions(model: Model) -> list[list[Item]]:
    """Every item of the test, in groups that the model cannot tell apart, as a rubric repeated by task."""
    groups = defaultdict(list)
    for item in model.items:
        steps = tuple(_likeness(model.question(step)) for step in steps_of(item))
        groups[steps, len(steps) > 1 and in_any_order(item)].append(item)
    return list(groups.values())


def _likeness(question: Question) -> Hashable:
    links = frozenset((link.skill, link.lambda_) for link in question.links)
    return question.gate, question.leak, question.floor or 0, links
