"""One learner's answers or a whole table, checked and laid out by question.

Marks in fixed order become answers to steps here.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from noisygate.errors import AnswersError
from noisygate.inference.arithmetic import Bools, Floats, Ints
from noisygate.inference.arrays import Arrays, arrays_of
from noisygate.model import Answers, Model, Skill
from noisygate.model.validation import did_you_mean

if TYPE_CHECKING:
    import pandas as pd

UNASKED = -1
Outcomes = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class Evidence:
    outcomes: Outcomes
    """[question, case]: 1 for right, 0 for wrong, or UNASKED."""
    marks: Outcomes
    """[tally, case]: how many steps are right, or UNASKED."""

    @classmethod
    def from_rows(cls, arrays: Arrays, rows: Outcomes) -> Self:
        return cls(rows[: len(arrays.questions)], rows[len(arrays.questions) :])

    @classmethod
    def from_answers(cls, arrays: Arrays, answers: Answers) -> Self:
        outcomes, questions = [UNASKED] * arrays.rows, arrays.questions
        for name, answer in answers.items():
            if (answer is True or answer is False) and name in questions:
                outcomes[questions[name]] = answer
            else:
                _check(arrays, answers, name)
                for row, outcome in outcomes_of(arrays, name, answer):
                    outcomes[row] = outcome
        return cls.from_rows(arrays, np.array(outcomes, dtype=np.int8)[:, None])

    @property
    def count(self) -> int:
        return int(self.outcomes.shape[1])

    @property
    def asked(self) -> Bools:
        asked: Bools = self.outcomes != UNASKED
        return asked

    def attempted(self, arrays: Arrays) -> Bools:
        """[question, case]: those that were asked, and the steps of each tally that has marks."""
        attempted = self.asked
        if arrays.tallies:
            steps, tallies = arrays.tally_steps
            attempted[steps] |= self.marks[tallies] != UNASKED
        return attempted

    def cases(self, chosen: slice | Ints) -> Self:
        return type(self)(self.outcomes[:, chosen], self.marks[:, chosen])


def by_step(model: Model, answers: Answers) -> dict[str, bool]:
    """The answers, checked, to ordinary questions and steps. Marks in any order settle no step."""
    arrays = arrays_of(model)
    outcomes = zip(
        arrays.questions, Evidence.from_answers(arrays, answers).outcomes[:, 0].tolist(), strict=True
    )
    return {question: outcome == 1 for question, outcome in outcomes if outcome != UNASKED}


def bearing_skills(model: Model, answers: Answers) -> list[Skill]:
    """The reported skills, and the auxiliary ones on which those or the answers depend."""
    arrays = arrays_of(model)
    attempted = len(arrays.skills) + np.flatnonzero(Evidence.from_answers(arrays, answers).attempted(arrays))
    needed = arrays.with_ancestors([*arrays.reported.values(), *attempted.tolist()])
    return [skill for number, skill in enumerate(model.skills) if number in needed]


def outcomes_of(arrays: Arrays, name: str, answer: bool | int) -> Iterator[tuple[int, int]]:
    """The rows that a valid answer settles, each with its outcome or its marks."""
    if name in arrays.questions or name in arrays.tallies:
        yield arrays.row(name), int(answer)
    else:
        for place, step in enumerate(arrays.steps[name][: int(answer) + 1]):
            yield step, int(place < answer)


def step_outcomes(marks: Outcomes, steps: int) -> Outcomes:
    """[step, learner], from marks that may be UNASKED.

    >>> step_outcomes(np.array([0, 1, 2, UNASKED]), steps=2).T.tolist()
    [[0, -1], [1, 0], [1, 1], [-1, -1]]
    """
    outcomes: Outcomes = np.clip(marks - np.arange(steps, dtype=np.int8)[:, None], UNASKED, 1)
    return outcomes


def is_valid(answer: object, steps: int | None) -> bool:
    """As marks out of `steps`, or with None as right or wrong. True could mean one mark or all of them."""
    if steps is None:
        return isinstance(answer, Real | np.bool_) and answer in (0, 1)
    return isinstance(answer, Real) and not isinstance(answer, bool) and answer in range(steps + 1)


def unknown_question(arrays: Arrays, question: object) -> str:
    hint = did_you_mean(str(question), [*arrays.questions, *arrays.steps])
    return f"there is no question {question!r}{hint}"


def given_twice(graded: str, step: str) -> str:
    return f"there are both marks for {graded!r} and an answer to its step {step!r}; keep one"


def _check(arrays: Arrays, answers: Answers, name: str) -> None:
    answer, steps = answers[name], arrays.steps.get(name)
    if steps is None and name not in arrays.questions:
        raise AnswersError(unknown_question(arrays, name))
    if not is_valid(answer, len(steps) if steps else None):
        wanted = (
            f"a whole number of marks from 0 to {len(steps)}" if steps else "True (right) or False (wrong)"
        )
        raise AnswersError(
            f"the answer to {name!r} is {answer!r}, and must be {wanted}; "
            "leave out a question that was not asked"
        )
    for step in steps or ():
        if arrays.question_names[step] in answers:
            raise AnswersError(given_twice(name, arrays.question_names[step]))


def read_table(arrays: Arrays, table: pd.DataFrame) -> tuple[list[int], Outcomes]:
    """Some of the rows of `Arrays`, and their outcomes or marks as [row, learner]."""
    for name in table.columns:
        if name not in arrays.questions and name not in arrays.steps:
            raise AnswersError(
                f"column {name!r}: {unknown_question(arrays, name)}; rename or remove the column"
            )
    if table.columns.has_duplicates:
        raise AnswersError(f"column {table.columns[table.columns.duplicated()][0]!r} appears twice; keep one")
    rows = {
        arrays.questions[name]: _marks(table, name, None)
        for name in table.columns
        if name in arrays.questions
    }
    for name in table.columns.intersection(list(arrays.steps)):
        steps = arrays.steps[name]
        marks = _marks(table, name, len(steps))
        for step in filter(rows.__contains__, steps):
            if len(both := np.flatnonzero((rows[step] != UNASKED) & (marks != UNASKED))):
                learner = table.index[both[:1]].tolist()[0]
                raise AnswersError(f"learner {learner!r}: {given_twice(name, arrays.question_names[step])}")
        if name in arrays.tallies:
            rows[arrays.row(name)] = marks
        else:
            for step, outcomes in zip(steps, step_outcomes(marks, len(steps)), strict=True):
                rows[step] = np.maximum(rows.get(step, UNASKED), outcomes)
    return list(rows), np.array(list(rows.values()), dtype=np.int8).reshape(len(rows), len(table))


def table_by_step(model: Model, table: pd.DataFrame) -> dict[str, Floats]:
    """As `by_step`, with 1, 0 or NaN for each learner."""
    arrays = arrays_of(model)
    return {
        arrays.question_names[row]: np.where(outcomes == UNASKED, np.nan, outcomes)
        for row, outcomes in zip(*read_table(arrays, table), strict=True)
        if row < len(arrays.questions)
    }


def _marks(table: pd.DataFrame, name: str, steps: int | None) -> Outcomes:
    column = table[name]
    if column.dtype.kind in ("iuf" if steps else "biuf"):
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        numbers = np.array([cell if is_valid(cell, steps) else UNASKED for cell in column], dtype=float)
    marks = np.full(len(numbers), UNASKED, dtype=np.int8)
    for mark in range((steps or 1) + 1):
        marks += np.int8(mark + 1) * (numbers == mark)
    if len(faults := np.flatnonzero((marks == UNASKED) & column.notna().to_numpy())):
        learner = table.index[faults[:1]].tolist()[0]
        cell = column.iloc[faults[:1]].tolist()[0]
        wanted = f"a whole number of marks from 0 to {steps}," if steps else "1 (right), 0 (wrong)"
        raise AnswersError(
            f"learner {learner!r}, question {name!r}: the answer is {cell!r}, "
            f"and must be {wanted} or blank (not asked)"
        )
    return marks
