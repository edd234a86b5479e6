"""A Q-matrix with a role for each row and column. It is turned so that questions run down."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.messages import Mentions
from noisygate.formats.q_matrix.roles import COLUMNS, ROWS
from noisygate.formats.tables.roles import IGNORE, chosen_roles
from noisygate.formats.tables.sheets import Row, Table, within_limit

# This check only stops early. The model checks its exact limits itself.
_ROOM_FOR_SPECIAL_ONES = 100


@dataclass
class MatrixLayout:
    """`used` are the columns with anything in them. A row without a role is a question."""

    table: Table
    body: list[Row]
    used: list[int]
    column_roles: dict[int, str] = field(default_factory=dict)
    row_roles: dict[int, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    """What a legend says that the skills' codes stand for."""
    headings_row: str = ""
    """Its number in the file, as `headings` is given."""
    declared: str | None = None
    """What the sheet says that its numbers are."""
    mentions: Mentions = field(default_factory=Mentions)
    # Every step looks at every column, so these are kept until a row changes its role.
    _rows: dict[str, list[Row]] = field(default_factory=dict)
    _cells: dict[int, list[str]] = field(default_factory=dict)

    @classmethod
    def unsorted(cls, table: Table, choices: Sequence[str]) -> "MatrixLayout":
        """With only the roles that the user chose."""
        body, most = [], limits.LINKS + limits.QUESTIONS + limits.SKILLS
        for row in within_limit(table.rows()):
            body.append(row)
            check_count(len(body), most, "rows")
        used = sorted({at for row in (table.header, *body) for at, cell in enumerate(row.cells) if cell})
        check_count(len(used), limits.SKILLS, "skills")
        layout = cls(table, body, used)
        for choice in chosen_roles(choices, table, used):
            roles = layout.row_roles if choice.is_of_rows else layout.column_roles
            roles |= dict.fromkeys(choice.places, choice.among(ROWS if choice.is_of_rows else COLUMNS))
        return layout

    @property
    def has_headings(self) -> bool:
        return any(self.table.header.cells)

    @property
    def unsorted_columns(self) -> list[int]:
        return [column for column in self.used if column not in self.column_roles]

    def heading(self, column: int) -> str:
        return self.table.header.cell(column)

    def columns(self, role: str) -> list[int]:
        return sorted(column for column, its_role in self.column_roles.items() if its_role == role)

    def column(self, role: str) -> int | None:
        return next(iter(self.columns(role)), None)

    def role_of(self, row: Row) -> str:
        return self.row_roles.get(row.number, "question")

    def rows(self, role: str = "question") -> list[Row]:
        if role not in self._rows:
            self._rows[role] = [row for row in self.body if self.role_of(row) == role]
        return self._rows[role]

    def give_role(self, row: Row, role: str) -> None:
        self.row_roles[row.number] = role
        self._rows.clear()
        self._cells.clear()

    def cells(self, column: int) -> list[str]:
        """What each question has in a column, blanks included."""
        if column not in self._cells:
            self._cells[column] = [row.cell(column) for row in self.rows()]
        return self._cells[column]

    def filled(self, column: int) -> list[str]:
        return list(filter(None, self.cells(column)))

    def recognise(self, column: int, role: str) -> None:
        self.column_roles[column] = role
        meaning = "question that a mark is of" if role == "mark of" else role
        self.mentions.add("Recognised", f"{self.table.headed(column)} as the {meaning}")

    def leave_out_column(self, column: int, heading: str) -> None:
        self.column_roles[column] = IGNORE
        self.mentions.add(heading, self.table.headed(column))

    def leave_out_row(self, row: Row, heading: str, detail: str = "") -> None:
        self.give_role(row, IGNORE)
        self.mentions.add(heading, f"{self.table.row_name(row.number)} {detail}".strip())


def check_count(count: int, limit: int, kind: str) -> None:
    if count > limit + _ROOM_FOR_SPECIAL_ONES:
        raise FormatError(
            f"the table has more than {limit:,} {kind}, the limit: split it into smaller models"
        )
