"""Reading the marks by the roles that a layout gives, a block of learners at a time, in bounded memory."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noisygate.formats.answers.attempts import identity_columns, person
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.roles import ANSWERS, Role, RowRole
from noisygate.formats.answers.scales import Faults, Marker, PlacedCell, Spelling, role_at_fault
from noisygate.formats.answers.spellings import NoMark, mark_in
from noisygate.formats.answers.summary_rows import LAST_ROWS
from noisygate.formats.answers.totals import TotalCheck
from noisygate.formats.answers.vocabulary import may_hold_labels
from noisygate.formats.messages import Mentions, excerpt
from noisygate.formats.tables.cells import CALCULATE, UNCALCULATED, folded
from noisygate.formats.tables.sheets import TOP_ROWS, Row

_BLOCK_CELLS = 500_000
_MOST_BLOCK_ROWS = 20_000
# Memory must not grow with the class, so repeated attempts are looked for among this many learners.
_MOST_REMEMBERED = 100_000
_BLANK, _NOT_ASKED, _SKIPPED = (each.value for each in (NoMark.BLANK, NoMark.NOT_ASKED, NoMark.SKIPPED))


class Block(NamedTuple):
    """`codes` is questions × learners, in the codes of each question's Marker."""

    learners: list[str]
    codes: NDArray[np.unsignedinteger]
    classes: Sequence[str] = ()
    """Each learner's, if a column says so."""


class MarkReader(ABC):
    """One pass over a table. What is gathered on the way is complete once `blocks` has run out."""

    def __init__(self, layout: AnswersLayout) -> None:
        self.layout = layout
        self.mentions, self.warnings = Mentions(), Mentions()
        self.faults = Faults(layout.table)
        self.markers: list[Marker] = []
        self.learners = self.blanks = self.skips = 0
        self.matches = dict(layout.matched.matches)
        self.unmatched: list[str] = []
        self.repeated = dict.fromkeys(layout.superseded.values())
        """The names of those with several attempts."""
        self.unordered = dict.fromkeys(layout.unordered)
        self.further: dict[int, Row] = {}
        """Rows below the table's top that may be no learner."""
        totals, full = layout.totals(), [layout.full.get(question) for question in layout.sources()]
        named, answers = [each.column for each in totals if each.is_named], layout.having(*ANSWERS)
        has_sections = any(answers[0] < at < answers[-1] for at in named)
        self.totals = TotalCheck(
            {each.column: each.heading for each in totals},
            [] if has_sections and not layout.chosen.having(Role.TOTAL) else named,
            layout.unmatched(),
            None if None in full else float(sum(filter(None, full))),
        )
        self.class_column = layout.class_column()
        may_repeat = layout.oriented.rows != "answers" and not layout.superseded
        self._identity = identity_columns(layout) if may_repeat else []
        self._seen, self._name_parts = Counter[tuple[str, ...]](), len(layout.having(Role.NAME))
        self._decimal_mark = layout.decimal_mark() if layout.having(Role.RESPONSE) else "."

    @abstractmethod
    def blocks(self) -> Iterator[Block]: ...

    def add_marker(self, question: str, sources: dict[Role, int]) -> Marker:
        layout, missing = self.layout, frozenset(map(folded, self.layout.options.missing))
        is_inferred = sources.get(Role.MARKS) in layout.inferred
        key, full = layout.key.get(question, ""), layout.full.get(question)
        marker = Marker(question, list(sources), key, full, is_inferred, self._decimal_mark, missing)
        self.markers.append(marker)
        return marker

    def finished(self, block: Block, column: Callable[[int], list[str]]) -> Block:
        """Holds it against the totals, and tells what its blanks are. `column` gives its learners' cells."""
        learners, codes, _ = block
        if self.totals.headings:
            points = np.array([marker.points()[own] for marker, own in zip(self.markers, codes, strict=True)])
            self.totals.add(learners, points.T, column)
        has_sat, is_dash = (codes > _SKIPPED).any(axis=0), codes == _SKIPPED
        is_finished = np.zeros(len(learners), dtype=bool)
        if self.layout.matched.is_export and self.totals.found and is_dash.any():
            is_finished[:] = [mark_in(cell) is not NoMark.BLANK for cell in column(self.totals.found.column)]
            has_sat |= is_finished & is_dash.any(axis=0)
        codes[is_dash & ~is_finished] = _BLANK
        codes[:, ~has_sat] = _NOT_ASKED
        self.blanks += int((codes == _BLANK).sum())
        self.skips += int((codes == _SKIPPED).sum())
        for index in np.flatnonzero(~has_sat).tolist():
            self.mentions.add("Learners with no answers", excerpt(learners[index]))
        if self._identity and len(self._seen) < _MOST_REMEMBERED:
            people = list(zip(*(map(person, column(at)) for at in self._identity), strict=True))
            self._seen.update(people)
            again = {who: name for who, name in zip(people, learners, strict=True) if self._seen[who] > 1}
            self.repeated |= {name: None for who, name in again.items() if any(who[: self._name_parts])}
        self.learners += len(learners)
        return block if self.class_column is None else block._replace(classes=column(self.class_column))


class RowReader(MarkReader):
    def __init__(self, layout: AnswersLayout) -> None:
        super().__init__(layout)
        self._table, self._labels, self._width = layout.table, layout.labels, layout.table.width
        self._sources, self._names = layout.sources(), layout.having(Role.NAME)
        used = {*layout.columns, *(at for at, cells in layout.cells().items() if any(cells))}
        self._unheaded = [at for at in range(self._width) if not (at in used or layout.table.header.cell(at))]
        self._last: list[Row] = []
        self._usual: NDArray[np.unsignedinteger] | None = None
        self._has_nameless = False
        for question, sources in self._sources.items():
            self.add_marker(question, sources)

    def blocks(self) -> Iterator[Block]:
        layout = self.layout
        size = min(_BLOCK_CELLS // max(self._width, len(layout.names.model.skills)) + 1, _MOST_BLOCK_ROWS)
        rows, header = self._table.rows(), self._table.header.cells
        skipped = layout.rows.keys() | layout.superseded.keys()
        is_even = len(header) == self._width and not self._unheaded
        while True:
            # Rows that were gathered in a list would keep the garbage collector busy.
            numbers, cells, count = [], list[str](), 0
            for row in islice(rows, size):
                count += 1
                if row.number in skipped:
                    self._keep([row] * (layout.rows.get(row.number) in (RowRole.KEY, RowRole.FULL)))
                elif row.cells == header and any(self._labels.of(row)):
                    place = self._table.row_name(row.number)
                    self.mentions.add("Left out, as they repeat the headings", place)
                else:
                    numbers.append(row.number)
                    cells += row.cells if is_even and len(row.cells) == self._width else self._fitted(row)
            if numbers:
                yield self._block(numbers, cells)
            if count < size:
                break
        self._keep(self._last)

    def _keep(self, rows: Iterable[Row]) -> None:
        self.further |= {row.number: row for row in rows if row.number > self._table.top[-1].number}

    def _fitted(self, row: Row) -> list[str]:
        """The cells at the table's width, with anything odd about them reported."""
        table, name = self._table, self._table.row_name(row.number)
        if complaint := table.overflow(row):
            self.faults.in_row(row.number, complaint)
        for column in (*self._unheaded, *range(self._width, len(row.cells))):
            if row.cell(column):
                self.mentions.add("Left out for lack of a heading", table.place(row, column))
        if table.is_delimited and len(row.cells) <= max(self._labels.answers, default=0):
            self.warnings.add("Rows that end early, whose last questions count as blank", name)
        return row.cells[: self._width] + [""] * (self._width - len(row.cells))

    def _block(self, numbers: list[int], cells: list[str]) -> Block:
        width = self._width

        def row_at(index: int) -> Row:
            return Row(numbers[index], cells[index * width : (index + 1) * width])

        def find(sources: dict[Role, int], index: int) -> PlacedCell:
            row = row_at(index)
            at = sources[role_at_fault({role: row.cell(each) for role, each in sources.items()})]
            return PlacedCell(row.number, at, row.cell(at))

        def column(at: int) -> list[str]:
            return cells[at::width]

        learners = self._named(numbers, list(map(column, self._names)))
        by_question = []
        for marker, sources in zip(self.markers, self._sources.values(), strict=True):
            columns = list(map(column, sources.values()))
            spellings: Iterable[Spelling] = columns[0] if len(columns) == 1 else zip(*columns, strict=True)
            by_question.append(marker.codes(spellings, len(numbers), partial(find, sources)))
        codes = np.array(by_question)
        lacks_names = self._has_nameless or not self._names
        labelled = {*self._labels.names, *(self._labels.leading if lacks_names else ())}
        if any(may_hold_labels(column(at)) for at in labelled):
            rows = map(row_at, range(len(numbers)))
            self._keep(row for row in rows if self._labels.role(row) != RowRole.LEARNER)
        self._keep(map(row_at, self._unusual(codes)))
        self._last = [*self._last, *map(row_at, range(len(numbers))[-LAST_ROWS:])][-LAST_ROWS:]
        return self.finished(Block(learners, codes), column)

    def _unusual(self, codes: NDArray[np.unsignedinteger]) -> list[int]:
        """Rows with mostly marks that none of the first learners has. Codes go up as marks first appear."""
        if self._usual is None:
            self._usual = np.maximum(codes[:, :TOP_ROWS].max(axis=1, keepdims=True), NoMark.UNKNOWN.value)
        found = np.flatnonzero(2 * (codes > self._usual).sum(axis=0) > len(codes))
        return list(found[: max(0, TOP_ROWS - len(self.further))].tolist())

    def _named(self, numbers: list[int], parts: list[list[str]]) -> list[str]:
        table = self._table
        if not parts:
            return list(map(table.row_name, numbers))
        for at, part in zip(self._names, parts, strict=True):
            if UNCALCULATED in part:
                self.faults.in_cell(
                    PlacedCell(numbers[part.index(UNCALCULATED)], at, UNCALCULATED), CALCULATE
                )
        names = parts[0] if len(parts) == 1 else [" ".join(each).strip() for each in zip(*parts, strict=True)]
        for index in () if all(names) else [at for at, name in enumerate(names) if not name]:
            names[index], self._has_nameless = table.row_name(numbers[index]), True
            self.mentions.add("Learners with no name, who go by their place", names[index])
        return names
