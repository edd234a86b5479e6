"""The roles of a table's rows and columns, with the key and the full marks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from noisygate.errors import FormatError
from noisygate.formats.answers.chosen_roles import ChosenRoles
from noisygate.formats.answers.orientation import OrientedTable
from noisygate.formats.answers.questions import Match, QuestionNames
from noisygate.formats.answers.roles import ABOUT_ROWS, ANSWERS, Column, Options, Role, RowRole
from noisygate.formats.answers.spellings import ColumnCells, decimal_mark_in, given, is_right_or_wrong
from noisygate.formats.answers.totals import Totals, totals_in
from noisygate.formats.answers.vocabulary import CLASS, is_about_learner, names_learners, role_of_label
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.cells import number
from noisygate.formats.tables.sheets import Row, Sheet, Table, within_limit
from noisygate.formats.tables.vocabulary import plain

_BLANKS = ("", "NA")
_SHORT_TOTALS = {"total", "sum", "mean", "media"}


@dataclass
class MatchedColumns:
    """What matching the columns to the questions has found."""

    columns: dict[int, Column] = field(default_factory=dict)
    full: dict[str, Decimal] = field(default_factory=dict)
    matches: dict[str, tuple[str, Match]] = field(default_factory=dict)
    """For each question that the user did not place: what the file calls it, and how that was matched."""
    described: set[int] = field(default_factory=set)
    """The first column of each group whose headings say that it is a question."""
    understood: set[int] = field(default_factory=set)
    """Columns that belong to a matched question, whether or not they are needed."""
    varying: list[int] = field(default_factory=list)
    """Columns that speak of a question, and yet differ between learners."""
    is_export: bool = False
    is_shuffled: bool = False
    """Whether a column holds different questions for different learners."""


class LabelColumns(NamedTuple):
    """Where rows have their label: with the names, or if those are empty before the first question."""

    names: Sequence[int]
    leading: Sequence[int]
    answers: Sequence[int]

    def of(self, row: Row) -> str:
        for columns in (self.names, self.leading):
            cells = [cell for cell in map(row.cell, columns) if cell not in _BLANKS]
            if words := [cell for cell in cells if number(cell) is None]:
                return " ".join(dict.fromkeys(words))
            if any(cell.strip("0") not in _BLANKS for cell in cells):
                break
        return ""

    def role(self, row: Row) -> RowRole:
        label = self.of(row)
        cells = given(map(row.cell, self.answers)) if plain(label) in _SHORT_TOTALS else []
        return RowRole.LEARNER if cells and all(map(is_right_or_wrong, cells)) else role_of_label(label)


@dataclass
class AnswersLayout:
    """How a file is understood. It can be shown and corrected even while the file cannot be read."""

    sheet: Sheet
    oriented: OrientedTable
    names: QuestionNames
    options: Options
    chosen: ChosenRoles
    further: Sequence[Row] = ()
    """Rows below the table's top that a pass over the file found worth a look."""
    matched: MatchedColumns = field(default_factory=MatchedColumns)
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
    problem: FormatError | None = None
    _parts_of_the_test: dict[int, bool] = field(default_factory=dict)
    _cells: dict[frozenset[int], ColumnCells] = field(default_factory=dict)

    @property
    def table(self) -> Table:
        return self.oriented.table

    @property
    def is_log(self) -> bool:
        """Whether each row names the questions that it answers."""
        return self.oriented.rows == "answers" or self.matched.is_shuffled

    def refuse(self, problem: FormatError) -> None:
        """The first problem is raised once the file is read, so that the roles can be shown meanwhile."""
        self.problem = self.problem or problem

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
        used, cells = {*self.columns, *self.matched.understood}, self.cells()
        return [at for at in cells if at not in used and (self.table.header.cell(at) or any(cells[at]))]

    def undecided(self) -> list[int]:
        """The columns that are left out, and not on the user's word."""
        return [at for at in self.left_out() if at not in self.chosen.columns]

    def class_column(self) -> int | None:
        """The one that was chosen, or else the first that is headed so and names a few classes."""
        if chosen := self.having(Role.CLASS):
            return chosen[0]
        rows = self.first_learners()
        for at, heading in enumerate(self.table.header.cells):
            if heading in CLASS and at not in self.columns and at not in self.chosen.columns:
                classes = {row.cell(at) for row in rows}
                if any(classes) and len(classes) <= max(len(rows) // 2, 1) and not self._divides_the_test(at):
                    return at
        return None

    def _divides_the_test(self, at: int) -> bool:
        """In a log, a section that is always the same for a question, but not for a learner, is no class."""
        if self.oriented.rows != "answers":
            return False
        if at not in self._parts_of_the_test:
            names, naming = self.having(Role.NAME), self.having(Role.QUESTION)
            of_learners, of_questions = set[tuple[str, ...]](), set[tuple[str, ...]]()
            for row in within_limit(self.table.rows()):
                of_learners.add(tuple(map(row.cell, (at, *names))))
                of_questions.add(tuple(map(row.cell, (at, *naming))))
            varies = [len({each[1:] for each in seen}) < len(seen) for seen in (of_learners, of_questions)]
            self._parts_of_the_test[at] = varies == [True, False]
        return self._parts_of_the_test[at]

    def unmatched(self) -> list[int]:
        """The columns that are left out, and may be questions that the model lacks or calls otherwise."""
        answers = self.having(*ANSWERS) or [0]
        return [
            at
            for at in self.left_out()
            if not is_about_learner(heading := self.table.header.cell(at))
            if not self.matched.is_export or answers[0] < at < answers[-1] or at in self.matched.described
            if heading or at > answers[0]
        ]

    def totals(self) -> list[Totals]:
        """The columns that may have them, likeliest first."""
        cells, header = self.cells(), self.table.header
        if chosen := self.chosen.having(Role.TOTAL):
            return [Totals(at, header.cell(at), cells[at], is_named=True) for at in sorted(chosen)]
        used = {*self.columns, *self.matched.understood, *self.chosen.columns}
        return [] if self.oriented.rows == "answers" else totals_in(self.table, cells, used)

    def decimal_mark(self) -> str:
        return decimal_mark_in(chain(self.key.values(), *(row.cells for row in self.table.top)))

    @property
    def labels(self) -> LabelColumns:
        answers, header = self.having(*ANSWERS), self.table.header
        leading = sorted(set(range(min(answers, default=self.table.width))) - self.matched.understood)
        named = {*self.having(Role.NAME), *(at for at in leading if names_learners(header.cell(at)))}
        return LabelColumns(sorted(named), leading, answers)

    def first_learners(self) -> list[Row]:
        return [row for row in self.table.top if row.number not in self.rows]

    def cells(self) -> ColumnCells:
        """Of the first learners, by column. Every step asks, so they are kept until a row gets a role."""
        if (others := frozenset(self.rows)) not in self._cells:
            width = self.table.width
            rows = [row.cells + [""] * (width - len(row.cells)) for row in self.first_learners()]
            columns = zip(*rows, strict=True) if rows else [()] * width
            self._cells = {others: dict(enumerate(map(list, columns)))}
        return self._cells[others]

    def rows_that_are(self, *roles: RowRole) -> list[Row]:
        """Among those that have been looked at."""
        rows = (*self.table.above, *self.table.top, *self.further)
        return [row for row in rows if self.rows.get(row.number) in roles]

    def place_of(self, row: Row) -> str:
        label = self.labels.of(row)
        return self.table.row_name(row.number) + (f" ({excerpt(label)})" if label else "")
