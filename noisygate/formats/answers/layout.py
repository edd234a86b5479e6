"""The roles of a table's rows and columns, with the key and the full marks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain

from noisygate.errors import FormatError
from noisygate.formats.answers.candidates import Cells, totals_in
from noisygate.formats.answers.chosen import Chosen
from noisygate.formats.answers.columns import Matched
from noisygate.formats.answers.orientation import Frame
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.roles import ABOUT_ROWS, ANSWERS, Column, Options, Role, RowRole
from noisygate.formats.answers.row_labels import Labels
from noisygate.formats.answers.spellings import decimal_mark_in
from noisygate.formats.answers.totals import Totals
from noisygate.formats.answers.vocabulary import CLASS, GROUP, TOTAL, names_learners
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.sheets import Row, Sheet, Table

_MOST_NAMESAKES = 1.2
"""Learners for each distinct name."""


@dataclass
class AnswersLayout:
    """How a file is understood. It can be shown and corrected even while the file cannot be read."""

    sheet: Sheet
    frame: Frame
    names: QuestionNames
    options: Options
    chosen: Chosen
    further: Sequence[Row] = ()
    """Rows below the table's top that a pass over the file found worth a look."""
    matched: Matched = field(default_factory=Matched)
    columns: dict[int, Column] = field(default_factory=dict)
    rows: dict[int, RowRole] = field(default_factory=dict)
    """By number, all that are known to be no learner."""
    doubted: dict[int, str] = field(default_factory=dict)
    """By number, why a row may have the wrong role."""
    superseded: dict[int, str] = field(default_factory=dict)
    """By number, the rows that give way to another attempt, with their learner's name."""
    unordered: list[str] = field(default_factory=list)
    """Learners whose attempts have times that do not say which came first."""
    key: dict[str, str] = field(default_factory=dict)
    is_key_deduced: bool = False
    full: dict[str, Decimal] = field(default_factory=dict)
    inferred: set[int] = field(default_factory=set)
    """Columns that were taken as marks although nothing says so."""

    @property
    def table(self) -> Table:
        return self.frame.table

    @property
    def is_log(self) -> bool:
        """Whether each row names the questions that it answers."""
        return self.frame.rows == "answers" or self.matched.is_shuffled

    def refuse(self, problem: FormatError) -> None:
        """The first problem is raised once the file is read, so that the roles can be shown meanwhile."""
        self.matched.problem = self.matched.problem or problem

    def having(self, *roles: Role) -> list[int]:
        return sorted(at for at, column in self.columns.items() if column.role in roles)

    def sources(self) -> dict[str, dict[Role, int]]:
        """For each question, the columns that give its marks."""
        found: dict[str, dict[Role, int]] = {}
        for at, (role, question) in sorted(self.columns.items()):
            if role not in (*ABOUT_ROWS, Role.QUESTION):
                found.setdefault(question, {})[role] = at
        return {question: roles for question, roles in found.items() if roles.keys() & ANSWERS}

    def left_out(self) -> list[int]:
        used = {*self.columns, *self.matched.understood}
        return [
            at
            for at, cells in self.cells().items()
            if at not in used and (self.table.header.cell(at) or any(cells))
        ]

    def class_column(self) -> int | None:
        """The one that was chosen, or else the first that is headed so and names a few classes."""
        if chosen := self.having(Role.CLASS):
            return chosen[0]
        rows, names = self.first_learners(), self.having(Role.NAME)
        for at, heading in enumerate(self.table.header.cells):
            if heading not in CLASS or at in self.columns or at in self.chosen.columns:
                continue
            classes = {row.cell(at) for row in rows}
            people = {tuple(map(row.cell, names)) for row in rows}
            places = {tuple(map(row.cell, (*names, at))) for row in rows}
            # In a log, a section that changes within a learner's rows is a part of the test.
            is_per_learner = self.frame.rows != "answers" or len(places) <= _MOST_NAMESAKES * len(people)
            if any(classes) and len(classes) <= max(len(rows) // 2, 1) and is_per_learner:
                return at
        return None

    def unmatched(self) -> list[int]:
        """The columns that are left out, and may be questions that the model lacks or calls otherwise."""
        answers = self.having(*ANSWERS) or [0]
        return [
            at
            for at in self.left_out()
            if not (
                names_learners(heading := self.table.header.cell(at)) or heading in TOTAL or heading in GROUP
            )
            if not self.matched.is_export or answers[0] < at < answers[-1] or at in self.matched.described
            if heading or at > answers[0]
        ]

    def totals(self) -> list[Totals]:
        """The columns that may have them, likeliest first."""
        cells, header = self.cells(), self.table.header
        if chosen := self.chosen.having(Role.TOTAL):
            return [Totals(at, header.cell(at), cells[at], is_named=True) for at in sorted(chosen)]
        used = {*self.columns, *self.matched.understood, *self.chosen.columns}
        return [] if self.frame.rows == "answers" else totals_in(self.table, cells, used)

    def decimal_mark(self) -> str:
        return decimal_mark_in(chain(self.key.values(), *(row.cells for row in self.table.top)))

    @property
    def labels(self) -> Labels:
        answers, header = self.having(*ANSWERS), self.table.header
        leading = [
            at for at in range(min(answers, default=self.table.width)) if at not in self.matched.understood
        ]
        named = {*self.having(Role.NAME), *(at for at in leading if names_learners(header.cell(at)))}
        return Labels(sorted(named), leading, answers)

    def first_learners(self) -> list[Row]:
        return [row for row in self.table.top if row.number not in self.rows]

    def cells(self) -> Cells:
        """Of the first learners, by column."""
        width = self.table.width
        rows = [row.cells + [""] * (width - len(row.cells)) for row in self.first_learners()]
        columns = zip(*rows, strict=True) if rows else [()] * width
        return dict(enumerate(map(list, columns)))

    def rows_that_are(self, *roles: RowRole) -> list[Row]:
        """Among those that have been looked at."""
        rows = (*self.table.above, *self.table.top, *self.further)
        return [row for row in rows if self.rows.get(row.number) in roles]

    def place_of(self, row: Row) -> str:
        label = self.labels.of(row)
        return self.table.row_name(row.number) + (f" ({excerpt(label)})" if label else "")
