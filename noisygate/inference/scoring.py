"""Mastery for a whole class, a chunk of learners at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from noisygate.inference.arrays import arrays_of
from noisygate.inference.evidence import read_table
from noisygate.inference.solving import batches, solve_learners
from noisygate.model import Model

if TYPE_CHECKING:
    import pandas as pd

Progress = Callable[[int, int], object]
"""Called with the work done and its total."""
_STATUSES = np.array(["exact", "estimate", "impossible"], dtype=object)


def stage(progress: Progress | None, start: int, stop: int) -> Progress:
    """For a part of the work, which takes the whole from `start` to `stop` out of 100."""
    return lambda done, total: progress and progress(start + (stop - start) * done // total, 100)


@dataclass(frozen=True, eq=False)
class Scores:
    """What `score_in_detail` returns, where there is an example.

    Each part has the index of the table of answers. The tables have a column for each skill id.
    """

    mastery: pd.DataFrame
    """Blank for a learner whose answers are impossible."""
    standard_error: pd.DataFrame
    status: pd.Series[str]
    """One of "exact", "estimate" and "impossible"."""


def score(model: Model, table: pd.DataFrame, *, progress: Progress | None = None) -> pd.DataFrame:
    """Each learner's mastery of each skill.

    Parameters
    ----------
    model
        The skills and questions.
    table
        Learners × question ids, holding 1 (right), 0 (wrong) or NaN (not asked), and marks in the column
        of a graded question. A question without a column was not asked.
    progress
        Called with the learners done and their total.

    Returns
    -------
    DataFrame
        Learners × skill ids. `attrs["impossible"]` lists the learners whose rows are blank because their
        answers are impossible, and `attrs["estimates"]` those whose numbers come from sampling.

    Examples
    --------
    >>> import pandas as pd
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "add", "prior": 0.5}],
    ...     "questions": [{"id": "q", "gate": "or", "links": [{"skill": "add", "lambda": 0.2}]}],
    ... })
    >>> score(model, pd.DataFrame({"q": [1, 0, None]}))["add"].round(2).tolist()
    [1.0, 0.17, 0.5]
    """
    scores = score_in_detail(model, table, progress=progress)
    for key, status in (("impossible", "impossible"), ("estimates", "estimate")):
        scores.mastery.attrs[key] = table.index[(scores.status == status).to_numpy()].tolist()
    return scores.mastery


def score_in_detail(model: Model, table: pd.DataFrame, *, progress: Progress | None = None) -> Scores:
    """Like `score`, with standard errors and each learner's status.

    Parameters
    ----------
    model, table, progress
        As for `score`.

    Returns
    -------
    Scores

    Examples
    --------
    >>> import pandas as pd
    >>> never = {"id": "q", "gate": "or", "leak": 0}
    >>> model = Model.from_dict({"format": "noisygate", "version": 1, "skills": [], "questions": [never]})
    >>> score_in_detail(model, pd.DataFrame({"q": [0, 1]})).status.tolist()
    ['exact', 'impossible']
    """
    import pandas as pd  # Here, so that importing noisygate stays quick.

    arrays, total = arrays_of(model), len(table)
    mastery, errors = np.empty((2, len(arrays.reported), total))
    status, done = np.empty(total, dtype=np.int8), 0
    for evidence, solver in batches(arrays, *read_table(arrays, table)):
        solution = solve_learners(arrays, evidence, solver)
        rows = slice(done, done := done + len(solution.log_evidence))
        mastery[:, rows], errors[:, rows] = solution.mastery, solution.standard_error
        status[rows] = np.where(solution.log_evidence == -np.inf, 2, not solution.exact)
        if progress:
            progress(done, total)
    columns = list(arrays.reported)
    frames = [
        pd.DataFrame(part.T, index=table.index, columns=columns, copy=False) for part in (mastery, errors)
    ]
    return Scores(frames[0], frames[1], pd.Series(_STATUSES[status], index=table.index, name="status"))
