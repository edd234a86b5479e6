"""An uploaded table as it was understood, with a role to change on each row and column."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from noisygate.formats.answers import AnswersLayout
from noisygate.formats.answers.chosen_roles import ID
from noisygate.formats.answers.roles import ABOUT_ROWS, ROWS, Column, Role, RowRole
from noisygate.formats.q_matrix import orientation
from noisygate.formats.q_matrix import roles as matrix_roles
from noisygate.formats.tables.headings import NO_HEADINGS, headings_place
from noisygate.formats.tables.roles import IGNORE
from noisygate.formats.tables.sheets import Row, Sheet, Table
from noisygate.model import Model
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.upload import Upload
from noisygate.ui.features.uploads.class_upload import ClassUpload
from noisygate.ui.features.uploads.model_upload import ModelUpload

_COLUMNS, _FIRST_ROWS, _LAST_ROWS, _SPECIAL_ROWS, _HEADING_ROWS = 40, 30, 3, 20, 15
# Each column of a class's file lists every question.
_MOST_OPTIONS = 6_000
_FEW_COLUMNS = 1
_MOST_KEYS = 200
_MATRIX_TINTS = dict.fromkeys(("question", "part"), "name") | dict.fromkeys(
    ("skill", "skill names", "strength"), "value"
)
_ABOUT_LEARNERS = {
    IGNORE: "Left out",
    Role.NAME: "Learner’s name",
    Role.CLASS: "Learner’s class",
    Role.ORDER: "Attempt or time",
}
_HOLDINGS: dict[str, str] = {
    Role.MARKS: "Marks",
    Role.RESPONSE: "What was chosen",
    Role.KEY: "Right answer",
    Role.FULL: "Full marks",
    Role.OVERRIDE: "Marks by hand",
}
_CLASS_ROWS: dict[str, str] = {
    RowRole.LEARNER: "Learner",
    RowRole.KEY: "Key",
    RowRole.FULL: "Full marks",
    IGNORE: "Left out",
}
_LOG_ROWS: dict[str, str] = {RowRole.LEARNER: "Counts", IGNORE: "Left out"}


class Menu(NamedTuple):
    """Choosing sends `option`, with `prefix` and then a key of `choices` as its value."""

    label: str
    choices: Mapping[str, str]
    chosen: str | None
    option: str = "role"
    prefix: str = ""


class Typed(NamedTuple):
    """A field for a question's key or full marks. `do` is its command."""

    do: str
    question: str
    label: str
    words: str
    value: str
    hint: str


class Roles(NamedTuple):
    """A row or a column, with what changes its role. `tint` is the name of a style."""

    tint: str = ""
    menus: Sequence[Menu] = ()
    typed: Typed | None = None


class Page(NamedTuple):
    """Which of the rows or the columns are in view."""

    option: str
    first: int
    size: int
    total: int

    @classmethod
    def of(cls, upload: Upload[Any], option: str, size: int, total: int) -> "Page":
        first = upload.shown.get(option, 0)
        return cls(option, first if first < total else 0, size, total)

    def among(self, items: Sequence[Any]) -> Sequence[Any]:
        return items[self.first : self.first + self.size]


def show_table(upload: ModelUpload) -> None:
    """Until the rows and columns have roles, the top of the sheet is shown as it is."""
    sheet, layout = upload.sheet, upload.layout
    if sheet is None:
        return
    table = layout.table if layout else Table.below(Row(0, []), sheet)
    menus = [_headings_menu(sheet, layout.headings_row if layout else upload.choices.get("headings"))]
    if layout and "rows" not in upload.questions:
        menus.append(
            Menu("What the rows are", orientation.ROWS, "skills" if table.is_turned else "questions", "rows")
        )
    body, used = (layout.body, layout.used) if layout else (table.top, range(table.width))
    pages = (
        Page.of(upload, "first row", _FIRST_ROWS, len(body)),
        Page.of(upload, "first column", _COLUMNS, len(used)),
    )
    rows = _rows_in_view(
        body, pages[0], [row for row in body if layout and layout.role_of(row) != "question"]
    )
    columns = {at: Roles() for at in pages[1].among(used)}
    strips = [(row, Roles()) for row in rows]
    if layout:
        for at in columns:
            role = layout.column_roles[at]
            columns[at] = Roles(
                _MATRIX_TINTS.get(role, role), [_column_menu(table, at, matrix_roles.COLUMNS, role)]
            )
        strips = [(row, _row_strip(table, row, matrix_roles.ROWS, layout.role_of(row))) for row in rows]
    _show(upload, "model", table, menus=menus, columns=columns, rows=strips, pages=pages)


def show_class_table(upload: ClassUpload, layout: AnswersLayout, model: Model) -> None:
    table = layout.table
    placed = upload.choices.get("headings") if table.is_turned else headings_place(table)
    menus = [
        _headings_menu(layout.sheet, placed),
        Menu("What the rows are", ROWS, layout.oriented.rows, "rows"),
    ]
    if model.questions:
        ways = {"no": "Questions go by their names", "": "Questions go in the model’s order"}
        menus.append(
            Menu("How questions are matched", ways, "" if upload.options.by_position else "no", "by_position")
        )
    roles = dict(layout.columns) | {at: Column(Role.ANSWER) for each in upload.new for at in each.columns[:1]}
    roles |= {} if upload.total is None else {upload.total: Column(Role.TOTAL)}
    roles |= {} if (at := layout.class_column()) is None else {at: Column(Role.CLASS)}
    spare = _spare_columns(upload, layout, roles)
    visible = [at for at in range(table.width) if upload.shown.get("spare") or at not in spare]
    size = max(4, min(_COLUMNS, _MOST_OPTIONS // (len(model.questions) + 1)))
    body = [*table.top, *layout.further]
    pages = (
        Page.of(upload, "first row", _FIRST_ROWS, len(body)),
        Page.of(upload, "first column", size, len(visible)),
    )
    special = [row for row in body if row.number in layout.rows or row.number in layout.doubted]
    choices, unused = _LOG_ROWS if layout.is_log else _CLASS_ROWS, dict.fromkeys(layout.superseded, IGNORE)
    above = [
        (
            row,
            _row_strip(
                table,
                row,
                {each: choices[each] for each in choices if each != RowRole.LEARNER},
                layout.rows.get(row.number, IGNORE),
            ),
        )
        for row in table.above[-3:]
    ]
    rows = [
        (
            row,
            _row_strip(
                table, row, choices, layout.rows.get(row.number, unused.get(row.number, RowRole.LEARNER))
            ),
        )
        for row in _rows_in_view(body, pages[0], special)
    ]
    _show(
        upload,
        "class",
        table,
        menus=menus,
        columns={
            at: _class_column(upload, layout, model, at, roles.get(at)) for at in pages[1].among(visible)
        },
        rows=[*above, *rows],
        pages=pages,
        spare=len(spare),
        keys=list(_keys_of_a_log(layout, model)),
        notes=upload.content.notes if upload.content else (),
    )


def _show(upload: Upload[Any], purpose: str, table: Table, **parts: Any) -> None:
    parts = {"spare": 0, "keys": (), "notes": (), **parts}
    panel("table_roles", upload=upload, purpose=purpose, table=table, **parts)


def _headings_menu(sheet: Sheet, chosen: str | None) -> Menu:
    rows = {str(row.number): f"Headings are in row {row.number}" for row in sheet.top[:_HEADING_ROWS]}
    return Menu("Where the headings are", rows | {NO_HEADINGS: "There are no headings"}, chosen, "headings")


def _rows_in_view(body: Sequence[Row], page: Page, special: Sequence[Row]) -> list[Row]:
    """A page of them, the last, and those with a role of their own, wherever they are."""
    shown = {row.number for row in (*page.among(body), *special[:_SPECIAL_ROWS], *body[-_LAST_ROWS:])}
    return [row for row in body if row.number in shown]


def _row_strip(table: Table, row: Row, choices: Mapping[str, str], role: str) -> Roles:
    menu = Menu(
        f"Role of {table.row_name(row.number)}", choices, role, prefix=f"{table.row_place(row.number)}="
    )
    return Roles(
        "" if role in (RowRole.LEARNER, "question") else IGNORE if role == IGNORE else "special", [menu]
    )


def _column_menu(
    table: Table, at: int, choices: Mapping[str, str], role: str, label: str = "Role of {}"
) -> Menu:
    return Menu(label.format(table.column_name(at)), choices, role, prefix=f"{table.column_place(at)}=")


def _class_column(
    upload: ClassUpload, layout: AnswersLayout, model: Model, at: int, column: Column | None
) -> Roles:
    table, (role, question) = layout.table, column or Column(Role.UNUSED)
    tint = {Role.UNUSED: IGNORE, Role.NAME: "name"}.get(role, "" if role in ABOUT_ROWS else "value")
    choices = _ABOUT_LEARNERS | ({} if layout.oriented.rows == "answers" else {Role.TOTAL: "Learner’s total"})
    if layout.is_log:
        return Roles(
            tint, [_column_menu(table, at, choices | {Role.QUESTION: "Which question"} | _HOLDINGS, role)]
        )
    if not model.questions:
        return Roles(
            tint,
            [
                _column_menu(
                    table,
                    at,
                    choices | {Role.ANSWER: "A question"},
                    role if role in ABOUT_ROWS else Role.ANSWER,
                )
            ],
        )
    steps = [model.question(step) for whole in model.graded for step in whole.steps]
    choices |= {ID + item.id: item.label for item in (*model.items, *steps)}
    if role in ABOUT_ROWS:
        return Roles(tint, [_column_menu(table, at, choices, role)])
    holdings = _HOLDINGS | ({role: "Wording"} if role == Role.QUESTION else {})
    menus = [
        _column_menu(table, at, choices, ID + question),
        _column_menu(table, at, holdings, role, "What {} holds"),
    ]
    name, typed = table.column_name(at), None
    if role == Role.MARKS:
        stated = f"{layout.full[question].normalize():f}" if question in layout.full else ""
        taken = next(
            (f"{each.full.normalize():f}" for each in upload.scales if each.question == question), ""
        )
        typed = Typed("set_full", question, f"Full marks of {name}", "out of", stated, taken)
    elif role == Role.RESPONSE and Column(Role.KEY, question) not in layout.columns.values():
        typed = Typed("set_key", question, f"Key to {name}", "key", layout.key.get(question, ""), "?")
    return Roles(tint, menus, typed)


def _keys_of_a_log(layout: AnswersLayout, model: Model) -> Iterator[Typed]:
    """Its questions have no columns to type the key above."""
    if layout.is_log and layout.having(Role.RESPONSE) and not layout.having(Role.MARKS, Role.KEY):
        for item in model.items[:_MOST_KEYS]:
            yield Typed(
                "set_key", item.id, f"Key to {item.label}", item.label, layout.key.get(item.id, ""), "?"
            )


def _spare_columns(upload: ClassUpload, layout: AnswersLayout, roles: Mapping[int, Column]) -> set[int]:
    """An export's many columns of dates and remarks would push its questions out of sight."""
    matched = layout.matched
    if not (matched.is_export or (layout.is_log and upload.content) or (matched.described and upload.new)):
        return set()
    unsure = set() if upload.new else matched.described - matched.understood
    spare = set(range(layout.table.width)) - roles.keys() - layout.chosen.columns.keys() - unsure
    return spare if len(spare) > _FEW_COLUMNS else set()
