"""The learners whom a test leaves unclear about a skill: why, and which question would best settle it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import pandas as pd

from noisygate import timings
from noisygate.analysis.classroom.summary import (
    ClassSummary,
    SkillSummary,
    Verdict,
    has_and_lacks,
    raw_scores,
)
from noisygate.elicitation.implications import questions_needing, with_auxiliary_chances
from noisygate.inference import ClassLikelihood, Floats, chance_of, chances_of_marks, log_likelihood, score
from noisygate.model import Graded, Item, Model, Skill, steps_of

_MOST_LEARNERS = 40
_SHORTLIST = 6
_MOST_SKILLS = 50


@dataclass(frozen=True)
class Settling:
    question: Item
    is_answered: bool
    """Whether any of the unclear learners has answered it, and so needs another like it."""
    settled: float
    """The share of them whom one more answer is expected to bring to a verdict."""
    is_exact: bool


class Silence(NamedTuple):
    """The learners whose answers say little about a skill, by how they did on its questions."""

    all_wrong: int
    all_right: int
    mixed: int


class _Outlook(NamedTuple):
    """[marks, learner]: the chance of each score on a question, and the skill's mastery after it."""

    chances: Floats
    mastery: Floats

    def doubt(self) -> float:
        """The entropy of the skill that is expected to remain, summed over the learners."""
        both = np.array([self.mastery, 1 - self.mastery])
        return -float((self.chances * both * np.log2(np.maximum(both, 1e-300))).sum())


def questions_on(model: Model, skill: Skill) -> list[Item]:
    """Those that need a skill, with a graded question in place of its steps."""
    items = (model.graded_with(each.id) or each for each in questions_needing(model, skill.id))
    return list({item.id: item for item in items}.values())


def missed(summary: ClassSummary, skill: SkillSummary, rows: Sequence[int]) -> list[tuple[Item, int]]:
    """The skill's questions on which some of these learners lost marks, and how many did, most first."""
    found = []
    for item in questions_on(summary.model, skill.skill):
        names = [name for name in dict.fromkeys((item.id, *steps_of(item))) if name in summary.table.columns]
        marks, out_of = raw_scores(summary.model, summary.table[names].iloc[list(rows)])
        found.append((item, int((marks < out_of).sum())))
    return sorted((pair for pair in found if pair[1]), key=lambda pair: -pair[1])


def silence(summary: ClassSummary, skill: SkillSummary) -> Silence:
    names = {name for item in questions_on(summary.model, skill.skill) for name in (item.id, *steps_of(item))}
    answers = summary.table[[name for name in names if name in summary.table.columns]]
    marks, out_of = raw_scores(summary.model, answers[summary.is_untold[:, skill.column]])
    kinds = np.select([marks == 0, marks == out_of], [0, 1], 2)
    return Silence(*np.bincount(kinds, minlength=3).tolist())


def settling(summary: ClassSummary, skill: SkillSummary) -> Settling | None:
    """Of a skill's questions, the one whose answer, given afresh, tells most about it for the unclear.

    They are ranked as if each learner's skills were independent, and the first few are then worked out
    exactly if that is quick. A large group is represented by learners from all through it.
    """
    if not (unclear := summary.learners_who(skill, Verdict.UNCLEAR)):
        return None
    items = questions_on(summary.model, skill.skill)
    size = min(len(unclear), _MOST_LEARNERS)
    rows = [unclear[at * len(unclear) // size] for at in range(size)]
    ranked = sorted(
        zip(items, _rough(summary, skill, rows, items), strict=True), key=lambda one: one[1].doubt()
    )
    items = [item for item, _ in ranked[:_SHORTLIST]]
    exact = _exact(summary, skill, rows, items)
    best, outlook = (
        min(zip(items, exact, strict=True), key=lambda one: one[1].doubt()) if exact else ranked[0]
    )
    is_settled = np.logical_or(*has_and_lacks(outlook.mastery, summary.threshold))
    columns = [name for name in {best.id, *steps_of(best)} if name in summary.table.columns]
    return Settling(
        best,
        is_answered=bool(summary.table[columns].iloc[unclear].notna().to_numpy().any()),
        settled=float((outlook.chances * is_settled).sum()) / size,
        is_exact=bool(exact) and size == len(unclear),
    )


def _rough(
    summary: ClassSummary, skill: SkillSummary, rows: list[int], items: list[Item]
) -> Iterator[_Outlook]:
    model, mastery = summary.model, summary.mastery[rows]
    steps = [[model.question(step) for step in steps_of(item)] for item in items]
    reported = {each.id: column for each, column in zip(model.reported_skills, mastery.T, strict=True)}
    reported[skill.skill.id] = np.array([[0.0], [1.0]])
    has = with_auxiliary_chances(model, chain(*steps), reported)
    before = mastery[:, skill.column]
    weights = np.array([1 - before, before])
    for item, run in zip(items, steps, strict=True):
        rights = [np.broadcast_to(chance_of(question, has), weights.shape) for question in run]
        joint = weights * chances_of_marks(item, rights)
        chances = joint.sum(axis=1)
        yield _Outlook(chances, joint[:, 1] / np.maximum(chances, 1e-300))


def _exact(summary: ClassSummary, skill: SkillSummary, rows: list[int], items: list[Item]) -> list[_Outlook]:
    """Scores the learners again with each score on a twin of each question. Empty if that is too slow."""
    if len(summary.skills) > _MOST_SKILLS:
        return []
    model, twins = _with_twins(summary.model, items)
    sizes = [len(steps_of(item)) + 1 for item in items]
    cases = [{twin: marks} for twin, size in zip(twins, sizes, strict=True) for marks in range(size)]
    added = pd.DataFrame(cases, dtype=float).iloc[np.arange(len(cases)).repeat(len(rows))]
    parts = (summary.table.iloc[rows * len(cases)], added)
    table = pd.concat([part.reset_index(drop=True) for part in parts], axis=1)
    if ClassLikelihood(model, table).seconds(most=timings.SETTLING_BUDGET / len(summary.skills)) == np.inf:
        return []
    logs, mastery = (
        np.split(column.to_numpy(dtype=np.float64).reshape(len(cases), -1), np.cumsum(sizes)[:-1])
        for column in (log_likelihood(model, table), score(model, table)[skill.skill.id].fillna(0))
    )
    if any(np.isnan(each).any() for each in logs):
        return []
    return [
        _Outlook(np.exp(each - np.logaddexp.reduce(each)), after.astype(float))
        for each, after in zip(logs, mastery, strict=True)
    ]


def _with_twins(model: Model, items: list[Item]) -> tuple[Model, list[str]]:
    """The model with a copy of each item, and the copies' ids. No id of its own is blank."""
    ids = (" " * length for length in count(1))
    questions = list(model.questions)
    graded = list(model.graded)
    twins = []
    for item in items:
        steps = [model.question(step).model_copy(update={"id": next(ids)}) for step in steps_of(item)]
        questions += steps
        if isinstance(item, Graded):
            graded.append(item.model_copy(update={"id": next(ids), "steps": tuple(one.id for one in steps)}))
        twins.append(graded[-1].id if isinstance(item, Graded) else steps[0].id)
    return model.model_copy(update={"questions": tuple(questions), "graded": tuple(graded)}), twins
