"""Tell what the columns beside the questions' names hold: a skill, marks, a legend, or other text."""

import itertools
from collections import Counter

from noisygate.formats.q_matrix import vocabulary
from noisygate.formats.q_matrix.headings import MARK_HEADINGS, OPTIONS, SHARE, column_role, judgement_in
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.names import are_distinct, mostly
from noisygate.formats.q_matrix.settings import is_share, is_tick, is_value, leading_number
from noisygate.formats.tables.cells import heading_key, is_unnamed, number
from noisygate.formats.tables.roles import IGNORE

AS_TEXT = "Left out, as text and not links"
_MARKS_LEFT = (
    "Marks are left out, so each question is right or wrong. To count them, give the role “marks” to"
)
_FEWEST_FOR_A_PATTERN = 3


def find_legend(layout: MatrixLayout) -> None:
    """A column that lists the skills' codes once each, and the one after it that says what they mean."""
    headings = Counter(layout.heading(column) for column in layout.used)
    for column in layout.unsorted_columns:
        if column == layout.used[0] and column + 1 in layout.used and column + 2 in layout.used:
            continue
        rows = [row for row in layout.table.top if row.cell(column)]
        if rows and rows[0].cell(column) not in headings:
            del rows[0]  # A caption.
        if layout.heading(column) and headings[layout.heading(column)] > 1:
            rows.insert(0, layout.table.header)
        codes = [row.cell(column) for row in rows]
        if (
            len(codes) > 1
            and are_distinct(codes)
            and set(codes) <= headings.keys()
            and not all(map(is_value, codes))
        ):
            layout.leave_out_column(column, "Read as a legend")
            meanings = [row.cell(column + 1) for row in rows]
            if column + 1 in layout.unsorted_columns and all(meanings) and _is_text(meanings):
                layout.labels |= dict(zip(codes, meanings, strict=True))
                layout.leave_out_column(column + 1, "Read as a legend")


def sort_by_headings(layout: MatrixLayout) -> None:
    """The columns whose heading says what they are, if their cells agree."""
    priors, chosen = layout.rows("prior"), set(layout.column_roles.values())
    has_label = "label" in chosen or any(
        column_role(layout.heading(column)) == "label" for column in layout.unsorted_columns
    )
    for column in layout.unsorted_columns:
        heading, cells = layout.heading(column), layout.filled(column)
        role = column_role(heading)
        are_marks = bool(cells) and all(map(is_value, cells))
        if (
            role is None
            and _is_text(cells)
            and (heading in vocabulary.WORDING or heading in vocabulary.QUESTION)
        ):
            role = "wording"
        if role is None and any(row.cell(column) for row in priors):
            layout.column_roles[column] = "skill"
        elif role is None and heading_key(heading) in MARK_HEADINGS:
            layout.recognise(column, heading_key(heading))
        elif (
            (judgement := judgement_in(heading)) and judgement not in chosen and _is_judgement(layout, column)
        ):
            layout.recognise(column, judgement)
        elif role in (None, "total") and _holds_marks(layout, column):
            layout.leave_out_column(column, _MARKS_LEFT if role is None else "Left out as totals")
        elif role == "total":
            # "Mean" with marks under it is a skill.
            if not (all(map(is_value, cells)) and heading.casefold() in ("sum", "average", "mean")):
                layout.leave_out_column(column, "Left out as totals")
        elif role in ("id", "question", "wording"):
            if not (are_marks or has_label):
                layout.recognise(column, "label")
                has_label = True
        elif role in chosen:
            layout.leave_out_column(column, "Left out for the one that you chose")
        elif role and not (cells and all(map(is_tick, cells)) and role != "label"):
            layout.recognise(column, role)


def _is_judgement(layout: MatrixLayout, column: int) -> bool:
    """Unless it is a skill that is called "share" or "options", which would have links like the others."""
    role, cells = judgement_in(layout.heading(column)), layout.filled(column)
    if layout.rows("prior"):
        return not all(map(is_tick, cells)) or not cells
    numbers = [leading_number(cell) for cell in cells]
    if role == OPTIONS:
        return any(value and value > 1 for value in numbers)
    if role != SHARE:
        return not any(map(is_value, cells))
    others = (cell for at in layout.unsorted_columns if at != column for cell in layout.filled(at))
    has_gaps = len(cells) < len(layout.rows()) or 0 in numbers
    is_like_others = has_gaps and heading_key(layout.heading(column)) == SHARE and any(map(is_share, others))
    return all(map(is_value, cells)) and any(map(is_share, cells)) and not is_like_others


def _holds_marks(layout: MatrixLayout, column: int) -> bool:
    """A skill called "Points" or "Weight" has ticks, zeros, gaps or shares."""
    heading = layout.heading(column)
    if heading not in vocabulary.MARKS:
        return False
    numbers = [number(cell) for cell in layout.filled(column)]
    values = [value for value in numbers if value is not None]
    if "marks" in heading_key(heading).split() and len(values) == len(numbers) and 0 not in values:
        return True
    if len(values) == len(layout.rows()) and set(values) == {1}:
        return len(values) >= _FEWEST_FOR_A_PATTERN and not _is_needed_as_a_skill(layout, column)
    return any(value > 1 for value in values)


def _is_needed_as_a_skill(layout: MatrixLayout, column: int) -> bool:
    """For a column of ones: whether the rows' totals count it, or nothing else could give any links."""
    others = [at for at in layout.used if at != column and layout.column_roles.get(at) != "question"]
    totals = [at for at in others if column_role(layout.heading(at)) == "total"]
    valued = [at for at in others if at not in totals and mostly(is_value, layout.filled(at))]
    if not valued:
        return all(column_role(layout.heading(at)) for at in others)
    counts = [
        1 + sum(is_tick(cell) or cell == "1" for cell in map(row.cell, valued)) for row in layout.rows()
    ]
    return any(list(map(number, layout.cells(at))) == counts for at in totals)


def sort_the_rest(layout: MatrixLayout) -> None:
    """Each is a skill, unless it holds text, or numbers of another kind than the skills do."""
    columns, count = layout.unsorted_columns, len(layout.rows())
    filled = {column: layout.filled(column) for column in columns}
    links = [cells for cells in filled.values() if cells and all(map(is_value, cells))]
    with_digits = [cells for cells in links if not all(map(is_tick, cells))]
    has_gaps = any(len(cells) < count or len(set(cells)) > 1 for cells in links)
    last = max(
        (column for column, cells in filled.items() if mostly(is_value, cells)), default=layout.used[-1]
    )
    gap = next(
        column
        for column in itertools.count(last)
        if column not in filled and column not in layout.column_roles
    )
    for column, cells in filled.items():
        heading = layout.heading(column)
        is_full = len(cells) == count >= _FEWEST_FOR_A_PATTERN
        is_nameless = is_unnamed(heading) and layout.has_headings
        is_odd_one = is_full and len(links) > 2 and with_digits == [cells] and set(cells) == {"1"}
        if _is_text(cells) and (is_nameless or max(map(len, cells)) > 3 or (is_full and len(set(cells)) > 1)):
            layout.leave_out_column(column, AS_TEXT)
        elif is_nameless and column == layout.used[0]:
            layout.leave_out_column(column, "Left out as row numbers")
        elif is_nameless and not cells:
            layout.column_roles[column] = IGNORE
        elif is_odd_one or (is_full and has_gaps and _are_other_numbers(heading, cells)):
            layout.leave_out_column(column, "Left out, as numbers and not links")
        elif cells and not mostly(is_value, cells) and (column > gap or _is_about_question(heading)):
            layout.leave_out_column(column, AS_TEXT)
        else:
            layout.column_roles[column] = "skill"


def _is_about_question(heading: str) -> bool:
    return heading in vocabulary.ABOUT_QUESTION or heading in vocabulary.PART


def _are_other_numbers(heading: str, cells: list[str]) -> bool:
    if set(cells) <= {"0", "1"}:
        return False
    values = [value for cell in cells if (value := leading_number(cell)) is not None]
    if len(values) < len(cells):
        return False
    if heading in vocabulary.ABOUT_QUESTION:
        return not set(values) <= {0, 1}
    large = sum(value > 1 for value in values)
    return 2 * large > len(values) or (large > 0 and 0 not in values)


def _is_text(cells: list[str]) -> bool:
    return bool(cells) and not any(is_value(cell) or leading_number(cell) is not None for cell in cells)
