"""A table of learners × questions, checked and laid out as outcomes."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from noisygate.errors import AnswersError
from noisygate.inference.arithmetic import Floats
from noisygate.inference.arrays import Arrays, arrays_of
from noisygate.inference.evidence import (
    UNASKED,
    Outcomes,
    given_twice,
    is_valid,
    step_outcomes,
    unknown_question,
)
from noisygate.model import Model

if TYPE_CHECKING:
    import pandas as pd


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
