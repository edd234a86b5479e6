"""The skills' joint distribution: the overall shares of skills, answers and profiles.

A linked skill's prior is conditional, so anything about learners at large must come from here
or from `learners`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from noisygate import timings
from noisygate.errors import NoisyGateError
from noisygate.inference.arithmetic import Bools, Floats, log
from noisygate.inference.arrays import Arrays, arrays_of, once_per_model
from noisygate.inference.evidence import UNASKED
from noisygate.inference.exact.rows import layout_of
from noisygate.inference.gates import log_link_quiet, mix
from noisygate.inference.learners import draw_learners
from noisygate.inference.planner import Plan
from noisygate.inference.posterior import Result, infer
from noisygate.inference.prediction import joints_or_draws
from noisygate.inference.solving import batches, seconds_each, solve_learners
from noisygate.inference.submodels import part_bearing_on, revealing
from noisygate.model import Model, Question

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


def joint_of(model: Model, skills: Sequence[str]) -> Floats:
    """The share of each profile of a few skills, with an axis for each on which 1 is "has"."""
    part = revealing(part_bearing_on(model, skills), skills)
    numbers = [arrays_of(part).skills[skill] for skill in skills]
    scope = tuple(sorted(numbers))
    if (joint := joints_or_draws(part, {}, [scope])[0].get(scope)) is None:
        raise NoisyGateError(
            "these skills depend on too many others to work out exactly how they go together"
        )
    places = np.zeros(joint.chances.shape, dtype=np.intp)
    for skill in numbers:
        places = 2 * places + joint.has[skill]
    return (
        np.bincount(places.ravel(), joint.chances.ravel(), 2 ** len(skills))
        .reshape((2,) * len(skills))
        .astype(float)
    )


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
    if arrays.linked_skills and layout_of(arrays):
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
        if seconds > timings.SHARES_BUDGET or (isinstance(solver, Plan) and solver.sampled):
            return None
        found.append(solve_learners(arrays, evidence, solver).log_evidence)
    return np.minimum(np.exp(np.concatenate(found)), 1)
