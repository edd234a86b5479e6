"""What one learner's answers say about their skills."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from noisygate.inference.arithmetic import Floats, Ints
from noisygate.inference.arrays import Arrays, arrays_of, values_with
from noisygate.inference.conflicts import impossible
from noisygate.inference.evidence import UNASKED, Evidence, outcomes_of
from noisygate.inference.folding import Folding
from noisygate.inference.planner import ComponentPlan, make_plan
from noisygate.inference.solving import batches, cases_per_chunk, solve_learners, solve_planned, solver_for
from noisygate.model import Answers, Model, Parameter


@dataclass(frozen=True)
class Result:
    """What a learner's answers say about their skills. `infer` returns it, and has an example."""

    mastery: dict[str, float]
    """For each skill id, the chance that the learner has the skill."""
    log_evidence: float | None
    """The natural log of the chance of these answers. None unless the result is exact."""
    exact: bool
    """False if some skills were estimated by sampling."""
    standard_error: dict[str, float]
    """For each skill id. It is 0 for just those skills that are exact."""


def infer(model: Model, answers: Answers) -> Result:
    """Each skill's mastery, given one learner's answers.

    Parameters
    ----------
    model
        The skills and questions.
    answers
        Question ids to True (right) or False (wrong), and graded questions' ids to their marks.
        A question that is left out was not asked.

    Returns
    -------
    Result
        It holds every skill but the auxiliary ones.

    Raises
    ------
    AnswersError
        If the answers do not fit the model.
    ImpossibleAnswersError
        If the model gives them no chance.

    Examples
    --------
    >>> link = {"skill": "long", "lambda": 0.2}
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "long", "prior": 0.5}],
    ...     "questions": [{"id": "13 × 14", "gate": "or", "links": [link]}],
    ... })
    >>> round(infer(model, {"13 × 14": False}).mastery["long"], 4)
    0.1667
    """
    arrays = arrays_of(model)
    evidence = Evidence.from_answers(arrays, answers)
    mastery, errors, (log_evidence,), exact = solve_learners(arrays, evidence, solver_for(arrays, evidence))
    if log_evidence == -np.inf:
        raise impossible(model, answers, arrays.values, proven=exact)
    is_whole = len(answers) == len(arrays.questions)
    if len(untouched := _never_touched(arrays) if is_whole else _untouched(arrays, evidence)):
        mastery[untouched] = arrays.values[arrays.reported_numbers[untouched]]
        errors[untouched] = 0
    return Result(
        mastery=dict(zip(arrays.reported, mastery.ravel().tolist(), strict=True)),
        log_evidence=min(float(log_evidence), 0.0) if exact else None,
        exact=exact,
        standard_error=dict(zip(arrays.reported, errors.ravel().tolist(), strict=True)),
    )


def is_exact(model: Model, answers: Answers) -> bool:
    """Whether every query on these answers is exact, whatever the parameters' values. It only plans."""
    return not prepare(model, answers)[1].sampled


def mastery_under(
    model: Model, answers: Answers, parameters: Sequence[Parameter], values: ArrayLike
) -> Floats:
    """[setting, reported skill]: mastery with `parameters` set to each row of `values`, NaN if impossible.

    Unless `is_exact`, every row is an estimate that takes as long as `infer`.
    """
    return solve_under(model, answers, parameters, values)[0]


def solve_under(
    model: Model, answers: Answers, parameters: Sequence[Parameter], values: ArrayLike
) -> tuple[Floats, Floats]:
    """Like `mastery_under`, with each setting's log evidence. That leaves out whatever was sampled."""
    folding, plan = prepare(model, answers)
    arrays, settings = folding.arrays, np.asarray(values, dtype=float)
    mastery = np.empty((len(settings), len(arrays.reported)))
    size = cases_per_chunk(arrays)
    log_evidence = np.empty(len(settings))
    for rows in (slice(first, first + size) for first in range(0, len(settings), size)):
        solution = solve_planned(arrays, plan, *folding.fold(values_with(model, parameters, settings[rows])))
        mastery[rows], log_evidence[rows] = solution.mastery.T, solution.log_evidence
    return mastery, log_evidence


def mastery_without(model: Model, answers: Answers, left_out: Sequence[str]) -> Floats:
    """[answer, reported skill]: mastery with each of some answers taken back, one at a time."""
    arrays = arrays_of(model)
    evidence = Evidence.from_answers(arrays, answers)
    outcomes = np.concatenate([evidence.outcomes, evidence.marks]).repeat(len(left_out), axis=1)
    for case, name in enumerate(left_out):
        outcomes[[row for row, _ in outcomes_of(arrays, name, answers[name])], case] = UNASKED
    parts = [
        solve_learners(arrays, *batch).mastery for batch in batches(arrays, range(len(outcomes)), outcomes)
    ]
    return np.concatenate(parts, axis=1).T


def prepare(model: Model, answers: Answers) -> tuple[Folding, ComponentPlan]:
    arrays = arrays_of(model)
    folding = Folding.of(arrays, Evidence.from_answers(arrays, answers))
    return folding, make_plan(arrays, folding.couplings())


@lru_cache(maxsize=16)
def _never_touched(arrays: Arrays) -> Ints:
    return _untouched(arrays, Evidence.from_rows(arrays, np.ones((arrays.rows, 1), dtype=np.int8)))


def _untouched(arrays: Arrays, evidence: Evidence) -> Ints:
    """The reported skills that keep their prior to the last digit: no links, and no answer below them."""
    first = len(arrays.skills)
    is_asked = np.concatenate([np.zeros(first, dtype=bool), evidence.attempted(arrays)[:, 0]])
    is_touched = np.zeros(first, dtype=bool)
    is_touched[arrays.link_skills[is_asked[arrays.link_nodes]]] = True
    if arrays.linked_skills and not is_touched[arrays.reported_numbers].all():
        ancestors = arrays.with_ancestors(np.flatnonzero(is_touched).tolist())
        is_touched[[*ancestors, *arrays.linked_skills]] = True
    return (~is_touched[arrays.reported_numbers]).nonzero()[0]
