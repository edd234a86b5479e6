"""Tell the rows that are not questions: priors, skills' links, totals, a legend, remarks."""

from noisygate.formats.messages import excerpt
from noisygate.formats.q_matrix.cells import is_value
from noisygate.formats.q_matrix.columns import AS_TEXT
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.roles import (
    CLASSES,
    IN_RESULTS,
    MARKS_WORDS,
    SKILL_SHARE,
    TOGETHER,
    column_role,
    is_our_header,
    judgement_in,
    prefixed,
    row_role,
    unescaped,
)
from noisygate.formats.tables.cells import folded, heading_key, mostly, number
from noisygate.formats.tables.numbering import is_numbered
from noisygate.formats.tables.roles import IGNORE
from noisygate.formats.tables.sheets import TOP_ROWS, Row

_MEANINGS = {IN_RESULTS: "skills to show in results", TOGETHER: "strength with which skills go together"}


def sort_rows(layout: MatrixLayout) -> None:
    """The column of the questions' names must be known, and no skill yet."""
    sorter = _RowSorter(layout)
    rows = [row for row in layout.body if row.number not in layout.row_roles]
    for row in rows:
        sorter.sort(row)
    sorter.drop_footer([row for row in rows if layout.role_of(row) == "question"])


def drop_empty_rows(layout: MatrixLayout, chosen: set[int]) -> None:
    """Those with only dashes, or with cells only in columns that are left out, as where a legend runs on."""
    kept = [column for column in layout.used if layout.column_roles[column] != IGNORE]
    for row in layout.rows():
        if row.number not in chosen and all(row.cell(column) in ("", "-") for column in kept):
            layout.give_role(row, IGNORE)


class _RowSorter:
    def __init__(self, layout: MatrixLayout) -> None:
        self._layout, self._name_column = layout, layout.column("question")
        others, top = layout.unsorted_columns, layout.body[:TOP_ROWS]
        self._headings = {unescaped(layout.heading(column)) for column in others} - {""}
        self._folded_headings = set(map(folded, self._headings))
        self._leaks = [at for at in others if column_role(layout.heading(at)) in ("leak", "guess", "slip")]
        others = [at for at in others if not judgement_in(layout.heading(at))]
        self._valued = [at for at in others if _often_values([cell for row in top if (cell := row.cell(at))])]

    def sort(self, row: Row) -> None:
        layout, name = self._layout, self._name(row)
        is_header = row.cells == layout.table.header.cells
        if is_numbered(name) and name not in self._headings and not is_header:
            return
        role = row_role(name) or self._role_by_name(row, name)
        if role == "total" or self._is_total(row, name):
            layout.leave_out_row(row, "Left out as totals")
        elif role:
            layout.give_role(row, role)
            if role not in ("builds on", "graded"):
                meaning = _MEANINGS.get(role, role)
                layout.mentions.add("Recognised", f"{layout.table.row_name(row.number)} as the {meaning}")
        elif is_header:
            layout.leave_out_row(row, "Left out, as the headings again")
        else:
            self._sort_text(row, name)

    def _name(self, row: Row) -> str:
        return "" if self._name_column is None else row.cell(self._name_column)

    def _role_by_name(self, row: Row, name: str) -> str | None:
        """An exported question may have one of these names, but it also has a guess or a slip."""
        role, rest = prefixed(name)
        key, is_ours = heading_key(name), is_our_header(self._layout.table.header)
        has_values = bool(self._values(row))
        if any(map(row.cell, self._leaks)):
            return None
        if key in (IN_RESULTS, SKILL_SHARE, TOGETHER) or (key == CLASSES and is_ours and not has_values):
            return key
        is_borne_out = folded(rest) in self._folded_headings if role == "builds on" else not has_values
        return role if is_borne_out else None

    def _values(self, row: Row) -> list[str]:
        return [cell for column in self._valued if is_value(cell := row.cell(column))]

    def _is_total(self, row: Row, name: str) -> bool:
        body = self._layout.body
        if not (name in MARKS_WORDS or (len(body) > 3 and row in body[-2:])):
            return False
        numbers = [number(cell) for column in self._valued if (cell := row.cell(column))]
        large = sum(value is not None and value > 1 for value in numbers)
        return None not in numbers and large >= (1 if name in MARKS_WORDS else max(2, len(numbers) / 2))

    def _sort_text(self, row: Row, name: str) -> None:
        layout = self._layout
        if not self._valued or self._values(row):
            return
        texts = [cell for column in self._valued if (cell := row.cell(column))]
        is_below_headings = row is layout.body[0] and name in ("", layout.heading(self._name_column or 0))
        if name in self._headings:
            meaning = next((cell for cell in row.cells[(self._name_column or 0) + 1 :] if cell), "")
            layout.labels[name] = meaning
            layout.leave_out_row(row, "Read as a legend")
        elif len(texts) > 1 and (is_below_headings or column_role(name) == "wording"):
            layout.give_role(row, "skill label")
            layout.mentions.add("Recognised", f"{layout.table.row_name(row.number)} as the skill label")
        elif layout.table.is_turned and texts and max(map(len, texts)) > 3 and len(self._valued) > 1:
            layout.leave_out_row(row, AS_TEXT)

    def drop_footer(self, rows: list[Row]) -> None:
        """What follows the last empty row is not questions if it is lone cells, or leads to a legend."""
        legend = [row.number for row in self._layout.body if self._name(row) in self._layout.labels]
        end = len(rows)
        # Where every question fills some column, a name alone is what a deleted question left behind.
        proper = [row for row in rows[:TOP_ROWS] if not self._is_alone(row)]
        is_dense = any(all(row.cell(at) for row in proper) for at in self._valued) and len(self._valued) > 1
        while end and (
            (self._is_alone(rows[end - 1]) and (is_dense or " " in self._name(rows[end - 1])))
            or (legend and self._is_caption(rows[end - 1]))
        ):
            end -= 1
        gaps = [at for at in range(max(end, 1), len(rows)) if rows[at].number > rows[at - 1].number + 1]
        if gaps and (legend or gaps[0] == end):
            for row in rows[gaps[0] :]:
                self._layout.leave_out_row(row, "Skipped below the table", f"({excerpt(self._name(row))})")

    def _is_alone(self, row: Row) -> bool:
        return sum(map(bool, row.cells)) == 1 and bool(self._name(row))

    def _is_caption(self, row: Row) -> bool:
        return not self._values(row) and not is_numbered(self._name(row))


def _often_values(cells: list[str]) -> bool:
    """A label or a total among a skill's marks may be half of a sparse column."""
    return mostly(is_value, [*cells, "1"]) and any(map(is_value, cells))
