"""Answers as the table that `noisygate.score` takes: whole, or a block of learners at a time."""

import io
import pickle
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd

from noisygate.errors import FormatError
from noisygate.formats.answers import notes, refusals
from noisygate.formats.answers.layout import Layout
from noisygate.formats.answers.logs import LogPass
from noisygate.formats.answers.passes import Block, Pass, RowPass
from noisygate.formats.answers.pipeline import lay_out, with_rows
from noisygate.formats.answers.roles import Options
from noisygate.formats.answers.scales import Scale, check_pass_mark, lookup, scale_of
from noisygate.formats.answers.spellings import NoMark
from noisygate.formats.messages import excerpt, listed
from noisygate.formats.tables.reading import Source
from noisygate.formats.tables.sheets import check_cells
from noisygate.model import Model

Progress = Callable[[int], None]


class ClassAnswers(NamedTuple):
    """`table` is learners × question ids: 1, 0 or NaN, or whole marks for a graded question."""

    table: pd.DataFrame
    notes: tuple[str, ...]
    unmatched: tuple[str, ...]
    """Headings that fit no question."""
    doubts: tuple[str, ...] = ()
    """Those of the notes that the user should check."""


class AnswerStream:
    """Reads the file once, and keeps each answer as a byte or so in `store`, which may be a file on disk."""

    def __init__(self, layout: Layout, store: IO[bytes] | None = None) -> None:
        self.layout, self._store = layout, store or io.BytesIO()
        self.scales: list[Scale] = []
        self.learners = self._blocks = 0
        self.notes: tuple[str, ...] = ()
        self.doubts: tuple[str, ...] = ()
        self.unmatched: tuple[str, ...] = ()

    def read(self, progress: Progress | None = None, is_whole: bool = False) -> None:
        """Raises FormatError with every fault, or a question. `layout` and `scales` show how far it got.

        A class that will be held whole must be within the limit on cells.
        """
        while (done := self._pass(progress, is_whole)).late_rows:
            self.layout = with_rows(self.layout, done.late_rows)
        layout = self.layout
        markers = done.markers
        model = self.layout.names.model
        done.problems.raise_any()
        if not done.learners:
            raise FormatError("the table has headings but no learners: add a row of answers for each")
        refusals.check_steps(markers, layout)
        refusals.check_key(markers, layout)
        refusals.check_cells_are_marks(markers, done.problems)
        self.scales = [scale_of(marker, model, done.problems) for marker in markers]
        done.problems.raise_any()
        if layout.options.pass_mark is None:
            check_pass_mark(self.scales, markers)
        self._lookups = [lookup(*each, layout.options) for each in zip(markers, self.scales, strict=True)]
        self.learners, self.unmatched = done.learners, notes.unmatched(done)
        self.doubts = tuple(notes.doubts(done, self.scales))
        self.notes = (*notes.notes(done, self.scales), *self.doubts)

    def _pass(self, progress: Progress | None, is_whole: bool) -> Pass:
        refusals.check_layout(self.layout)
        reading = (LogPass if self.layout.is_log else RowPass)(self.layout)
        self._store.seek(0)
        self._blocks = 0
        for learners, codes in reading.blocks():
            for index in np.flatnonzero((codes <= NoMark.NOT_ASKED.value).all(axis=0)).tolist():
                reading.mentions.add("Learners with no answers", excerpt(learners[index]))
            pickle.dump(Block(learners, codes.astype(np.min_scalar_type(codes.max()))), self._store)
            self._blocks += 1
            if is_whole:
                check_cells(reading.learners * (len(codes) + 1))
            if progress:
                progress(reading.learners)
        return reading

    def blocks(self) -> Iterator[pd.DataFrame]:
        """After `read`: tables as in ClassAnswers."""
        self._store.seek(0)
        for _ in range(self._blocks):
            learners, codes = pickle.load(self._store)
            values = np.array([each[column] for each, column in zip(self._lookups, codes, strict=True)])
            index = pd.Index(learners, name="learner", dtype=str)
            yield pd.DataFrame(values.T, index, [scale.question for scale in self.scales])

    def table(self) -> pd.DataFrame:
        return pd.concat(self.blocks())

    def whole(self, progress: Progress | None = None) -> ClassAnswers:
        """`read` and all the blocks, for a class within the limit on cells."""
        self.read(progress, is_whole=True)
        table, found = self.table(), self.notes
        if repeated := [excerpt(name) for name in table.index[table.index.duplicated()].unique()]:
            found = (
                *found,
                f"Names used more than once, each time as a separate learner: {listed(repeated)}.",
            )
        return ClassAnswers(table, found, self.unmatched, self.doubts)


def read_answers(
    data: Source, name: str, model: Model, *, progress: Progress | None = None, **options: Any
) -> ClassAnswers:
    """`options` are the fields of Options. `progress` is told how many learners have been read so far.

    >>> from noisygate.formats.q_matrix import read_q_matrix
    >>> model = read_q_matrix("question,add\\nq1,x\\nq2,x").model
    >>> read_answers("name;Q1;Q2\\nL1;1;", "", model).table.to_dict("index")
    {'L1': {'q1': 1.0, 'q2': nan}}
    """
    return AnswerStream(lay_out(data, name, model, Options(**options))).whole(progress)
