"""Answers as the table that `noisygate.score` takes: whole, or a block of learners at a time."""

import io
import pickle
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd

from noisygate.errors import FormatError
from noisygate.formats.answers.doubts import Doubt, doubts, notes
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.logs import LogReader
from noisygate.formats.answers.mark_readers import Block, MarkReader, RowReader
from noisygate.formats.answers.pipeline import lay_out, lay_out_sheet, with_further_rows
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.refusals import check_cells_are_marks, check_key, check_layout, check_steps
from noisygate.formats.answers.roles import Options
from noisygate.formats.answers.scales import Scale, check_pass_mark, lookup, scale_of
from noisygate.formats.choices import ChoiceNeededError, Way
from noisygate.formats.tables.reading import Source
from noisygate.formats.tables.sheets import TOP_ROWS, check_area
from noisygate.model import Model

Progress = Callable[[int], None]

# Beyond these, a way out is offered untried.
_MOST_TRIALS, _TRIAL_CELLS = 40, 200_000


class ClassAnswers(NamedTuple):
    """`table` is learners × question ids: 1, 0 or NaN, or whole marks for a graded question."""

    table: pd.DataFrame
    notes: tuple[str, ...]
    doubts: tuple[Doubt, ...]
    classes: tuple[str, ...] = ()
    """Each learner's, if the file says so."""


class AnswerStream:
    """Reads the file once, and keeps each answer as a byte or so in `store`, which may be a file on disk."""

    def __init__(self, layout: AnswersLayout, store: IO[bytes] | None = None) -> None:
        self.layout, self._store = layout, store or io.BytesIO()
        self.scales: list[Scale] = []
        self.learners = self._blocks = 0
        self.notes: tuple[str, ...] = ()
        self.doubts: tuple[Doubt, ...] = ()
        self.total: int | None = None
        """The column of totals that the marks were held against."""

    def read(self, progress: Progress | None = None, is_whole: bool = False) -> None:
        """Raises FormatError with every fault, or a question. `layout` and `scales` show how far it got.

        A class that will be held whole must be within the limit on cells.
        """
        try:
            reader = self._checked(progress, is_whole)
        except ChoiceNeededError as asked:
            raise _WayFinder(self.layout).with_working_ways(asked) from None
        options = self.layout.options
        self._lookups = [lookup(*each, options) for each in zip(reader.markers, self.scales, strict=True)]
        self.learners, self.total = reader.learners, reader.totals.column
        self.notes, self.doubts = tuple(notes(reader, self.scales)), tuple(doubts(reader, self.scales))

    def _checked(self, progress: Progress | None = None, is_whole: bool = False) -> MarkReader:
        reader = self._pass(progress, is_whole)
        if reader.further:
            old, new = self.layout, with_further_rows(self.layout, sorted(reader.further.values()))
            self.layout = reader.layout = new
            if (new.rows, new.key, new.full) != (old.rows, old.key, old.full):
                reader = self._pass(progress, is_whole)
        layout, markers = self.layout, reader.markers
        reader.faults.raise_any()
        if not reader.learners:
            raise FormatError("the table has headings but no learners: add a row of answers for each")
        check_steps(markers, layout)
        check_key(markers, layout)
        check_cells_are_marks(markers, reader.faults)
        self.scales = [scale_of(marker, layout.names.model, reader.faults) for marker in markers]
        reader.faults.raise_any()
        if layout.options.pass_mark is None:
            check_pass_mark(self.scales, markers)
        return reader

    def _pass(self, progress: Progress | None, is_whole: bool) -> MarkReader:
        check_layout(self.layout)
        reader = (LogReader if self.layout.is_log else RowReader)(self.layout)
        self._store.seek(0)
        self._blocks = 0
        for block in reader.blocks():
            codes = block.codes
            if is_whole:
                check_area(reader.learners, "learner", len(codes) + 1, "column")
            pickle.dump(block._replace(codes=codes.astype(np.min_scalar_type(codes.max()))), self._store)
            self._blocks += 1
            if progress:
                progress(reader.learners)
        return reader

    def blocks(self) -> Iterator[pd.DataFrame]:
        """After `read`: tables as in ClassAnswers."""
        for learners, codes, _ in self._stored():
            values = np.array([each[column] for each, column in zip(self._lookups, codes, strict=True)])
            index = pd.Index(learners, name="learner", dtype=str)
            yield pd.DataFrame(values.T, index, [scale.question for scale in self.scales])

    def _stored(self) -> Iterator[Block]:
        self._store.seek(0)
        for _ in range(self._blocks):
            yield pickle.load(self._store)

    def table(self) -> pd.DataFrame:
        return pd.concat(self.blocks())

    def whole(self, progress: Progress | None = None) -> ClassAnswers:
        """`read` and all the blocks, for a class within the limit on cells."""
        self.read(progress, is_whole=True)
        classes = tuple(name for block in self._stored() for name in block.classes)
        return ClassAnswers(self.table(), self.notes, self.doubts, classes)


class _WayFinder:
    """Tries each way out on the top of the sheet, so that none is offered that leads nowhere."""

    def __init__(self, layout: AnswersLayout) -> None:
        sheet = layout.sheet
        self._layout, self._sheet = layout, replace(sheet, rows=sheet.top.__iter__)
        # The top of a log or of a turned table may lack some of the questions.
        can_be_tried = len(sheet.top) < TOP_ROWS or layout.oriented.rows == "learners"
        affordable = _TRIAL_CELLS // sum(len(row.cells) for row in sheet.top)
        self._trials = min(_MOST_TRIALS, affordable) if can_be_tried else 0

    def with_working_ways(self, asked: ChoiceNeededError) -> FormatError:
        ways: dict[str, dict[str, str]] = {}
        for way in asked.ways:
            if self._works(self._layout.options, way):
                ways.setdefault(way.option, {})[way.value] = way.words
        return ChoiceNeededError.among(asked.question, ways) if ways else FormatError(asked.question)

    def _works(self, before: Options, way: Way) -> bool:
        """Whether it ends in success, or in a question that has a way out in its turn."""
        if way.option in ("key", "pass_mark"):
            return True
        options = before.following(way.option, way.value)
        if options == before or way.value in (*before.role, *before.missing):
            return False
        if not self._trials or (way.option == "rows" and len(self._sheet.top) == TOP_ROWS):
            return True
        self._trials -= 1
        names = self._layout.names
        if options.match != self._layout.options.match:
            names = QuestionNames(names.model, options.match)
        try:
            AnswerStream(lay_out_sheet(self._sheet, names, options))._checked()
        except ChoiceNeededError as asked:
            return any(self._works(options, later) for later in asked.ways)
        except FormatError:
            return len(self._sheet.top) == TOP_ROWS and way.option == "role" and way.value[0].isdigit()
        return True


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
