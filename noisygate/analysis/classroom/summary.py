"""A scored class in a teacher's terms: who has each skill, who lacks it, and who is ready to learn it."""

from collections import Counter
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from noisygate.inference import Bools, Floats, Ints, Scores, shares, table_by_step
from noisygate.model import Model, Skill, steps_of
from noisygate.model.structure import links_behind

_ROUNDING = 1e-12
_LONGEST_WORDS = 300
_LITTLE_EVIDENCE = 2
"""Answers say little about a skill unless they change its odds by more than this factor."""


class Verdict(IntEnum):
    READY = 0
    """Lacks the skill, and has whatever it builds on."""
    WAITING = 1
    """Lacks the skill, and is not known to have what it builds on."""
    UNCLEAR = 2
    HAS = 3
    IMPOSSIBLE = 4
    NOT_TESTED = 5
    """The learner answered no question that needs the skill."""
    ABSENT = 6
    """The learner answered nothing."""


@dataclass(frozen=True)
class SkillSummary:
    """Counts of learners, without those who were absent or whose answers are impossible."""

    skill: Skill
    column: int
    builds_on: str
    """Its prerequisites, as "a and (b or c)". Empty if it has none."""
    expected: float
    """Its overall share, before any answer."""
    average: float
    """Over the learners who were tested on it."""
    ready: int
    waiting: int
    unclear: int
    having: int
    untold: int
    """Of any verdict, those about whom the answers say little."""
    not_tested: int

    @property
    def lacking(self) -> int:
        return self.ready + self.waiting

    @property
    def learners(self) -> int:
        """Those who were tested on it."""
        return self.lacking + self.unclear + self.having

    @property
    def is_untold(self) -> bool:
        return self.untold == self.learners


@dataclass(frozen=True, eq=False)
class ClassSummary:
    """The arrays are [learner, reported skill], or [learner]."""

    model: Model
    table: pd.DataFrame
    scores: Scores
    threshold: float
    verdicts: NDArray[np.int8]
    is_untold: Bools
    skills: list[SkillSummary]
    """Those that somebody was tested on. The lesson that most can use comes first."""
    untested: list[Skill]
    marks: Ints
    out_of: Ints
    """The raw score, over the questions that each learner was asked."""

    @cached_property
    def names(self) -> list[str]:
        return [str(name) for name in self.table.index.tolist()]

    @cached_property
    def statuses(self) -> list[str]:
        return self.scores.status.tolist()

    @cached_property
    def mastery(self) -> Floats:
        return self.scores.mastery.to_numpy(dtype=float)

    @cached_property
    def absent(self) -> list[int]:
        rows: list[int] = np.flatnonzero(self.out_of == 0).tolist()
        return rows

    def learners_who(self, skill: SkillSummary, *verdicts: Verdict) -> list[int]:
        """Their rows, in the order of the file."""
        rows: list[int] = np.flatnonzero(np.isin(self.verdicts[:, skill.column], verdicts)).tolist()
        return rows


def has_and_lacks(mastery: Floats, threshold: float) -> tuple[Bools, Bools]:
    """Where each is at least as likely as `threshold`. If both are, the learner has the skill."""
    # An untouched prior of 0.8 reaches a threshold of 0.8, whichever way it was rounded.
    least = threshold - _ROUNDING
    has = mastery >= least
    return has, (1 - mastery >= least) & ~has


def summarise(model: Model, table: pd.DataFrame, scores: Scores, threshold: float) -> ClassSummary:
    mastery, overall = scores.mastery.to_numpy(dtype=float), shares(model).skills
    marks, out_of = raw_scores(model, table)
    is_tested, is_impossible = _tested(model, table), (scores.status == "impossible").to_numpy()
    has, lacking = has_and_lacks(mastery, threshold)
    # A prerequisite that was not tested holds nobody back.
    needs = _prerequisites(model, dict(zip(scores.mastery.columns, (has | ~is_tested).T, strict=True)))
    verdicts = np.full(mastery.shape, Verdict.UNCLEAR, dtype=np.int8)
    is_untold, skills, untested = np.zeros(mastery.shape, dtype=bool), [], []
    for column, skill in enumerate(model.reported_skills):
        chances, share, own = mastery[:, column], overall[skill.id], verdicts[:, column]
        lacks, need = lacking[:, column], needs.get(skill.id)
        own[lacks] = np.where(need.is_met[lacks], Verdict.READY, Verdict.WAITING) if need else Verdict.READY
        own[has[:, column]], own[~is_tested[:, column]] = Verdict.HAS, Verdict.NOT_TESTED
        own[is_impossible], own[out_of == 0] = Verdict.IMPOSSIBLE, Verdict.ABSENT
        is_judged = own <= Verdict.HAS
        up, down = chances * (1 - share), (1 - chances) * share
        is_quiet = np.maximum(up, down) <= _LITTLE_EVIDENCE * np.minimum(up, down) + _ROUNDING**2
        is_untold[:, column] = is_quiet & is_judged
        if is_judged.any():
            counts = np.bincount(own, minlength=len(Verdict)).tolist()
            untold = int(is_untold[:, column].sum())
            known = (skill, column, need.words if need else "", share, float(chances[is_judged].mean()))
            ready, waiting, unclear, having = counts[: Verdict.IMPOSSIBLE]
            skills.append(
                SkillSummary(*known, ready, waiting, unclear, having, untold, counts[Verdict.NOT_TESTED])
            )
        elif not is_tested[:, column].any():
            untested.append(skill)
    # Of lessons that equally many can use, the one that more skills build on comes first.
    built_on = Counter(link.skill for skill in model.skills for link in skill.links)
    skills.sort(
        key=lambda one: (one.is_untold, -one.ready, -one.lacking, -built_on[one.skill.id], -one.unclear)
    )
    return ClassSummary(model, table, scores, threshold, verdicts, is_untold, skills, untested, marks, out_of)


def part_of(summary: ClassSummary, rows: list[int]) -> ClassSummary:
    """Some of the learners, with the verdicts that they have among all."""
    whole = summary.scores
    scores = Scores(whole.mastery.iloc[rows], whole.standard_error.iloc[rows], whole.status.iloc[rows])
    return summarise(summary.model, summary.table.iloc[rows], scores, summary.threshold)


def _tested(model: Model, table: pd.DataFrame) -> Bools:
    """[learner, reported skill]: whether the learner answered a question that needs the skill."""
    answered = {name: ~np.isnan(answers) for name, answers in table_by_step(model, table).items()}
    for whole in model.graded:
        for step in whole.steps if whole.order == "any" and whole.id in table else ():
            answered[step] = answered.get(step, False) | table[whole.id].notna().to_numpy()
    columns = {skill.id: column for column, skill in enumerate(model.reported_skills)}
    is_tested = np.zeros((len(columns), len(table)), dtype=bool)
    for name, by_learner in answered.items():
        for link in links_behind(model, [model.question(name)]):
            if link.skill in columns:
                is_tested[columns[link.skill]] |= by_learner
    return is_tested.T


def changes_of_group(before: ClassSummary, after: ClassSummary) -> list[tuple[int, list[int]]]:
    """The rows of the learners whose verdict on some skill differs, with the columns of those skills."""
    # Whether a learner who lacks a skill is ready for it follows from other verdicts.
    old, new = (np.maximum(each.verdicts, Verdict.WAITING) for each in (before, after))
    differs = old != new
    return [
        (row, np.flatnonzero(differs[row]).tolist()) for row in np.flatnonzero(differs.any(axis=1)).tolist()
    ]


def raw_scores(model: Model, table: pd.DataFrame) -> tuple[Ints, Ints]:
    """Each learner's marks, and the most that the questions they were asked could give."""
    answers = table.to_numpy(dtype=float)
    full = [len(steps_of(model.item(name))) for name in table.columns]
    return np.nansum(answers, axis=1).astype(np.intp), ~np.isnan(answers) @ np.array(full, dtype=np.intp)


@dataclass(frozen=True)
class _Need:
    is_met: Bools
    words: str
    is_single: bool = True


def _prerequisites(model: Model, has: dict[str, Bools]) -> dict[str, _Need]:
    """An auxiliary skill stands for what it builds on, so the general ability stands for nothing."""
    needs: dict[str, _Need] = {}
    for skill in model.skills_in_order:
        linked = [model.skill(link.skill) for link in skill.links if link.lambda_ < 1]
        found = [needs.get(one.id) if one.auxiliary else _Need(has[one.id], one.label) for one in linked]
        if len(parts := [need for need in found if need]) == 1:
            needs[skill.id] = parts[0]
        elif parts:
            join = np.logical_and if skill.gate == "and" else np.logical_or
            words = f" {skill.gate} ".join(one.words if one.is_single else f"({one.words})" for one in parts)
            short = words if len(words) <= _LONGEST_WORDS else f"{words[:_LONGEST_WORDS]}…"
            needs[skill.id] = _Need(join.reduce([one.is_met for one in parts]), short, is_single=False)
    return needs
