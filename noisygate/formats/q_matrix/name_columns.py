"""Find the column that names the questions, and any that name their parts."""

from itertools import groupby

from noisygate.formats.q_matrix import vocabulary
from noisygate.formats.q_matrix.headings import column_role, names_skills
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.names import are_distinct, mostly, without_points
from noisygate.formats.q_matrix.orientation import has_names
from noisygate.formats.q_matrix.settings import is_value
from noisygate.formats.tables.cells import counts_rows, is_unnamed
from noisygate.formats.tables.numbering import filled_forward, is_numbered, is_part, is_question_name


def find_names(layout: MatrixLayout) -> None:
    columns = [] if layout.columns("question") else layout.unsorted_columns
    if columns and (column := _name_column(layout, columns)) is not None:
        layout.column_roles[column] = "question"


def _name_column(layout: MatrixLayout, columns: list[int]) -> int | None:
    top, first = layout.table.top, columns[0]
    cells = {column: [row.cell(column) for row in top] for column in columns}
    if layout.table.is_turned:
        return first if first == 0 else None
    if not layout.has_headings:
        return first if has_names(cells[first]) else None
    # A skill can be called "id".
    roles = {column_role(layout.heading(at)): at for at in reversed(columns) if not _are_marks(cells[at])}
    named, heading = roles.get("id", roles.get("question")), layout.heading(first)
    filled = [cell for cell in cells[first] if cell]
    if is_unnamed(heading):
        return named if named is not None and (counts_rows(filled) or "id" in roles) else first
    if named is None and any(
        names_skills(layout.heading(at)) and not _are_marks(cells[at]) for at in columns
    ):
        named = next((at for at in columns if layout.heading(at) in vocabulary.QUESTION), None)
    if named is not None:
        return named
    is_skill = all(map(is_value, filled)) and not (filled == ["1"] or column_role(heading))
    if is_skill or column_role(heading) in ("gate", "leak", "guess", "slip"):
        return roles.get("label", roles.get("wording"))
    if mostly(is_numbered, filled) and not (names_skills(heading) and not are_distinct(cells[first])):
        return first
    # The first column may be a section or a topic.
    for column in columns[1:3]:
        is_series = not are_distinct(cells[first]) and are_distinct(cells[column])
        if (layout.heading(column) in vocabulary.QUESTION and names_skills(heading)) or (
            not are_distinct(cells[first])
            and mostly(is_numbered if is_series else is_question_name, cells[column])
        ):
            return column
    return first


def _are_marks(cells: list[str]) -> bool:
    return any(cells) and all(is_value(cell) for cell in cells if cell) and not counts_rows(cells)


def find_parts(layout: MatrixLayout) -> None:
    """Where a question's number is given once or repeated, the next columns may tell its parts apart."""
    names = layout.column("question")
    if names is None or layout.columns("part") or are_distinct(layout.cells(names)):
        return
    for column in layout.unsorted_columns:
        heading, cells = layout.heading(column), layout.filled(column)
        is_next = column == names + 1 and not names_skills(heading) and heading not in vocabulary.MARKS
        looks_it = (
            is_next and all(map(is_part, without_points(cells))) and _tells_apart(layout, names, column)
        )
        if cells and not all(map(is_value, cells)) and (heading in vocabulary.PART or looks_it):
            layout.recognise(column, "part")
    if not layout.columns("part"):
        _find_counted_parts(layout, names)


def _find_counted_parts(layout: MatrixLayout, names: int) -> None:
    """A column that counts each question's rows. Those before it with one cell a question are no skills."""
    wholes = filled_forward(layout.cells(names))
    counts = [str(at) for _, rows in groupby(wholes) for at, _ in enumerate(rows, start=1)]
    for column in layout.unsorted_columns:
        is_count = without_points(layout.cells(column)) == counts and "2" in counts
        if is_count and not names_skills(layout.heading(column)):
            layout.recognise(column, "part")
            for before in (at for at in layout.unsorted_columns if at < column):
                if [bool(cell) for cell in layout.cells(before)] == [count == "1" for count in counts]:
                    layout.leave_out_column(
                        before, "Left out, as said of a whole question and not of its parts"
                    )
            return


def _tells_apart(layout: MatrixLayout, names: int, parts: int) -> bool:
    """Whether every question with several rows starts its parts alike, and has links elsewhere."""
    groups: dict[str, list[str]] = {}
    for whole, part in zip(filled_forward(layout.cells(names)), layout.cells(parts), strict=True):
        groups.setdefault(whole, []).extend(filter(None, [part]))
    starts = {group[0] for group in groups.values() if len(group) > 1}
    return len(starts) == 1 and all(map(are_distinct, groups.values())) and len(layout.unsorted_columns) > 1
