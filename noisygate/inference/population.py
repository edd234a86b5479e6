"""Learners at large: overall shares, learners drawn at random, and the part of a model that gives a share.

A linked skill's prior is conditional, so anything about all learners must come from here.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from noisygate import timings
from noisygate.inference.arithmetic import Bools, Floats, log
from noisygate.inference.arrays import Arrays, arrays_of, once_per_model
from noisygate.inference.evidence import UNASKED
from noisygate.inference.exact.enumeration_plan import plan_enumeration
from noisygate.inference.gates import chance_of, log_link_quiet, mix
from noisygate.inference.marks import in_any_order
from noisygate.inference.posterior import Result, infer
from noisygate.inference.solving import batches, seconds_each, solve_learners
from noisygate.model import Graded, Model, Question

if TYPE_CHECKING:
    import pandas as pd

_LEARNERS_FOR_SHARES = 10_000


@dataclass(frozen=True)
class Shares:
    """Of all learners, before any answer."""

    skills: dict[str, float]
    """Who have each reported skill."""
    right: dict[str, float]
    """Who get each question right. For a step in fixed order, that includes reaching it."""
    reached: dict[str, float]
    """Who are asked each question: everyone, unless it is a later step in fixed order."""
    marks: dict[str, tuple[float, ...]]
    """Who get each score on a graded question, from 0 up."""
    exact: bool
    """If False, some are estimates from 10,000 simulated learners, with a standard error of 0.005 at most."""

    def right_if_reached(self, question: str) -> float:
        """Among the learners who are asked it. 0 if there are none."""
        return min(self.right[question] / self.reached[question], 1.0) if self.reached[question] else 0.0


@once_per_model
def shares(model: Model) -> Shares:
    """The overall share of each skill, answer and score. Do not change what it returns: it is kept."""
    arrays = arrays_of(model)
    skills, right, scores = infer(model, {}), _exact_shares_right(arrays), _exact_shares_of_scores(arrays)
    exact = skills.exact and right is not None and scores is not None
    if not exact or right is None or scores is None:
        learners = draw_learners(model, _LEARNERS_FOR_SHARES, np.random.default_rng(0))
        right = learners.right.mean(axis=1)
        scores = {name: _drawn_scores(learners.right[arrays.steps[name]]) for name in arrays.tallies}
        simulated = dict(zip(arrays.skills, learners.has.mean(axis=1).tolist(), strict=True))
        if not skills.exact:
            skills = replace(skills, mastery={skill: simulated[skill] for skill in arrays.reported})
    by_id = dict(zip(arrays.questions, right.tolist(), strict=True))
    reached, marks = dict.fromkeys(by_id, 1.0), {}
    for question in model.graded:
        if question.id in scores:
            marks[question.id] = tuple(scores[question.id].tolist())
            continue
        at_least = [1.0, *(by_id[step] for step in question.steps)]
        reached |= zip(question.steps, at_least, strict=False)
        marks[question.id] = tuple(max(more - most, 0.0) for more, most in pairwise([*at_least, 0.0]))
    return Shares(skills.mastery, by_id, reached, marks, exact)


def skill_shares(model: Model, given: Mapping[str, bool] | None = None) -> Result:
    """Each reported skill's share, among learners who have (True) or lack (False) the given skills."""
    # No id in a model is blank.
    probes = {
        " " * number: Question.model_validate(
            {
                "id": "probe",
                "label": model.skill(skill).label,
                "gate": "and",
                "links": [{"skill": skill, "lambda": 0.0}],
            }
        )
        for number, skill in enumerate(given or {}, 1)
    }
    questions = tuple(probe.model_copy(update={"id": name}) for name, probe in probes.items())
    probed = model.model_copy(update={"questions": questions, "graded": ()})
    return infer(probed, dict(zip(probes, (given or {}).values(), strict=True)))


def _drawn_scores(right: Bools) -> Floats:
    found: Floats = np.bincount(right.sum(axis=0), minlength=len(right) + 1) / right.shape[1]
    return found


def _exact_shares_of_scores(arrays: Arrays) -> dict[str, Floats] | None:
    """For each tally, from 0 marks up."""
    cases = [
        (arrays.row(name), marks) for name in arrays.tallies for marks in range(len(arrays.steps[name]) + 1)
    ]
    chances = _chances(arrays, [[row] for row, _ in cases], [marks for _, marks in cases])
    if chances is None:
        return None
    return dict(zip(arrays.tallies, np.split(chances, arrays.first_scores[1:]), strict=False))


def _exact_shares_right(arrays: Arrays) -> Floats | None:
    first, questions = len(arrays.skills), range(len(arrays.questions))
    in_order = (steps for name, steps in arrays.steps.items() if name not in arrays.tallies)
    runs = {steps[place]: steps[: place + 1] for steps in in_order for place in range(1, len(steps))}
    if arrays.linked_skills and plan_enumeration(arrays):
        return _chances(arrays, [runs.get(question, [question]) for question in questions], 1)
    log_quiet = _log_chances_quiet(arrays)
    later = _chances(arrays, list(runs.values()), 1)
    if log_quiet is None or later is None:
        return None
    if_quiet, if_fired = arrays.outcome_chances(arrays.values)
    right = mix(log_quiet, if_quiet[first:, 1, 0], if_fired[first:, 1, 0])
    right[list(runs)] = later
    return right


def _log_chances_quiet(arrays: Arrays) -> Floats | None:
    """For each question, the log of the mean of Π over all learners."""
    first, nodes = len(arrays.skills), len(arrays.scopes)
    if not arrays.linked_skills:
        priors = arrays.values[arrays.link_skills, 0]
        is_or = arrays.acts_if_has[arrays.link_nodes]
        acts, idle = np.where(is_or, [priors, 1 - priors], [1 - priors, priors])
        terms = log_link_quiet(acts, idle, arrays.split(arrays.values)[2][:, 0])
        return np.bincount(arrays.link_nodes, terms, nodes)[first:].astype(float)
    # It is the chance of the distinguished answer if there were no leaks or floors. That answer always folds.
    values = arrays.values.copy()
    values[first : 2 * nodes] = 0
    bare = replace(arrays, has_floor=np.zeros(nodes, dtype=bool), values=values)
    chances = _chances(bare, [[question] for question in range(nodes - first)], ~arrays.acts_if_has[first:])
    return None if chances is None else log(chances)


def _chances(arrays: Arrays, runs: list[list[int]], answer: ArrayLike) -> Floats | None:
    """For each run of rows, the chance that all get its answer. None if that would take too long."""
    if not runs:
        return np.empty(0)
    if len(runs) * arrays.size * timings.FOLDING_PER_PARAMETER > timings.SHARES_BUDGET:
        return None
    outcomes = np.full((arrays.rows, len(runs)), UNASKED, dtype=np.int8)
    for case, (run, outcome) in enumerate(zip(runs, np.broadcast_to(answer, len(runs)), strict=True)):
        outcomes[run, case] = outcome
    found, seconds = [np.empty(0)], 0.0
    for evidence, solver in batches(arrays, range(len(outcomes)), outcomes):
        seconds += evidence.count * seconds_each(arrays, solver, evidence.count)
        if seconds > timings.SHARES_BUDGET or solver.sampled:
            return None
        found.append(solve_learners(arrays, evidence, solver).log_evidence)
    return np.minimum(np.exp(np.concatenate(found)), 1)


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


def part_bearing_on(model: Model, ids: Iterable[str]) -> Model:
    """The model of some skills and questions, and of all that they depend on, with the same shares.

    A step brings its whole graded question.
    """
    arrays, nodes = arrays_of(model), list[int]()
    for name in ids:
        entry = model.skill(name) if name in arrays.skills else model.graded_with(name) or model.item(name)
        nodes += map(arrays.node, entry.steps if isinstance(entry, Graded) else [entry.id])
    kept, first = sorted(arrays.with_ancestors(nodes)), len(arrays.skills)
    questions = tuple(model.questions[node - first] for node in kept if node >= first)
    graded = {whole.id: whole for question in questions if (whole := model.graded_with(question.id))}
    skills = tuple(model.skills[node] for node in kept if node < first)
    return model.model_copy(
        update={"skills": skills, "questions": questions, "graded": tuple(graded.values())}
    )


def revealing(model: Model, skills: Collection[str]) -> Model:
    """The same model, with these skills in its results even if they are auxiliary."""
    hidden = {skill for skill in skills if model.skill(skill).auxiliary}
    shown = [
        each.model_copy(update={"auxiliary": False}) if each.id in hidden else each for each in model.skills
    ]
    return model.model_copy(update={"skills": tuple(shown)}) if hidden else model
