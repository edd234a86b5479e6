"""Tell what each column of a Q-matrix holds: the questions' names, their parts, a skill, a number, or text.

A heading such as Gate or Marks counts only if the cells under it agree, since a skill may be called so too.
A column of marks is left out, with a note, unless the user gives it that role. What is left is a skill,
unless it holds text, or numbers of another kind than the skills do.
"""

import itertools
from collections import Counter
from itertools import groupby

from noisygate.formats.q_matrix.cells import is_share, is_tick, is_value, leading_number
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.orientation import has_names
from noisygate.formats.q_matrix.roles import (
    ABOUT_QUESTION_WORDS,
    GATE_ROLES,
    MARK_HEADINGS,
    MARKS_WORDS,
    OPTIONS,
    PART_WORDS,
    QUESTION_WORDS,
    SHARE,
    WORDING_WORDS,
    column_role,
    judgement_in,
    names_skills,
)
from noisygate.formats.tables.cells import are_distinct, counts_rows, heading_key, is_unnamed, mostly, number
from noisygate.formats.tables.numbering import (
    filled_forward,
    is_numbered,
    is_part,
    is_question_name,
    without_points,
)
from noisygate.formats.tables.roles import IGNORE

AS_TEXT = "Left out, as text and not links"
AS_NUMBERS = "Left out, as numbers and not links"
_MARKS_LEFT = (
    "Marks are left out, so each question is right or wrong. To count them, give the role “marks” to"
)
_OF_THE_WHOLE = "Left out, as said of a whole question and not of its parts"
_FEWEST_FOR_A_PATTERN = 3


def find_names(layout: MatrixLayout) -> None:
    columns = [] if layout.columns("question") else layout.unsorted_columns
    if columns and (column := _name_column(layout, columns)) is not None:
        layout.column_roles[column] = "question"


def _name_column(layout: MatrixLayout, columns: list[int]) -> int | None:
    first, cells = columns[0], {column: layout.table.column(column) for column in columns}
    if layout.table.is_turned:
        return first if first == 0 else None
    if not layout.has_headings:
        return first if has_names(cells[first]) else None
    # A skill can be called "id".
    unmarked = [at for at in columns if not _are_marks(cells[at])]
    roles = {column_role(layout.heading(at)): at for at in reversed(unmarked)}
    named, heading = roles.get("id", roles.get("question")), layout.heading(first)
    filled = [cell for cell in cells[first] if cell]
    if is_unnamed(heading):
        return named if named is not None and (counts_rows(filled) or "id" in roles) else first
    if named is None and any(names_skills(layout.heading(at)) for at in unmarked):
        named = next((at for at in columns if layout.heading(at) in QUESTION_WORDS), None)
    if named is not None:
        return named
    is_skill = all(map(is_value, filled)) and not (filled == ["1"] or column_role(heading))
    if is_skill or column_role(heading) in GATE_ROLES:
        return roles.get("label", roles.get("wording"))
    if mostly(is_numbered, filled) and not (names_skills(heading) and not are_distinct(cells[first])):
        return first
    # The first column may be a section or a topic.
    for column in columns[1:3]:
        is_number = is_numbered if are_distinct(cells[column]) else is_question_name
        is_headed = layout.heading(column) in QUESTION_WORDS and names_skills(heading)
        if is_headed or (not are_distinct(cells[first]) and mostly(is_number, cells[column])):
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
        is_next = column == names + 1 and not names_skills(heading) and heading not in MARKS_WORDS
        are_parts = is_next and all(map(is_part, without_points(cells)))
        is_told = heading in PART_WORDS or (are_parts and _tells_apart(layout, names, column))
        if is_told and not all(map(is_value, cells)):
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
                    layout.leave_out_column(before, _OF_THE_WHOLE)
            return


def _tells_apart(layout: MatrixLayout, names: int, parts: int) -> bool:
    """Whether every question with several rows starts its parts alike, and has links elsewhere."""
    groups: dict[str, list[str]] = {}
    for whole, part in zip(filled_forward(layout.cells(names)), layout.cells(parts), strict=True):
        groups.setdefault(whole, []).extend(filter(None, [part]))
    starts = {group[0] for group in groups.values() if len(group) > 1}
    return len(starts) == 1 and all(map(are_distinct, groups.values())) and len(layout.unsorted_columns) > 1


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
        are_headings = len(codes) > 1 and are_distinct(codes) and set(codes) <= headings.keys()
        if are_headings and not all(map(is_value, codes)):
            layout.leave_out_column(column, "Read as a legend")
            meanings = [row.cell(column + 1) for row in rows]
            if column + 1 in layout.unsorted_columns and all(meanings) and _is_text(meanings):
                layout.labels |= dict(zip(codes, meanings, strict=True))
                layout.leave_out_column(column + 1, "Read as a legend")


def sort_by_headings(layout: MatrixLayout) -> None:
    """The columns whose heading says what they are, if their cells agree."""
    priors, chosen = layout.rows("prior"), set(layout.column_roles.values())
    has_label = "label" in (*chosen, *(column_role(layout.heading(at)) for at in layout.unsorted_columns))
    for column in layout.unsorted_columns:
        heading, cells = layout.heading(column), layout.filled(column)
        role, judgement = column_role(heading), judgement_in(heading)
        are_marks = bool(cells) and all(map(is_value, cells))
        if role is None and _is_text(cells) and (heading in WORDING_WORDS or heading in QUESTION_WORDS):
            role = "wording"
        if role is None and any(row.cell(column) for row in priors):
            layout.column_roles[column] = "skill"
        elif role is None and heading_key(heading) in MARK_HEADINGS:
            layout.recognise(column, heading_key(heading))
        elif judgement and judgement not in chosen and _is_judgement(layout, column):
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
    if heading not in MARKS_WORDS:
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
    lines = (map(row.cell, valued) for row in layout.rows())
    counts = [1 + sum(is_tick(cell) or cell == "1" for cell in line) for line in lines]
    return any(list(map(number, layout.cells(at))) == counts for at in totals)


def sort_the_rest(layout: MatrixLayout) -> None:
    """Each is a skill, unless it holds text, or numbers of another kind than the skills do."""
    columns, count = layout.unsorted_columns, len(layout.rows())
    filled = {column: layout.filled(column) for column in columns}
    links = [cells for cells in filled.values() if cells and all(map(is_value, cells))]
    with_digits = [cells for cells in links if not all(map(is_tick, cells))]
    has_gaps = any(len(cells) < count or len(set(cells)) > 1 for cells in links)
    last = max((at for at, cells in filled.items() if mostly(is_value, cells)), default=layout.used[-1])
    gap = next(at for at in itertools.count(last) if at not in filled and at not in layout.column_roles)
    for column, cells in filled.items():
        heading = layout.heading(column)
        is_full = len(cells) == count >= _FEWEST_FOR_A_PATTERN
        is_nameless = is_unnamed(heading) and layout.has_headings
        is_about_question = heading in ABOUT_QUESTION_WORDS or heading in PART_WORDS
        is_odd_one = is_full and len(links) > 2 and with_digits == [cells] and set(cells) == {"1"}
        if _is_text(cells) and (is_nameless or max(map(len, cells)) > 3 or (is_full and len(set(cells)) > 1)):
            layout.leave_out_column(column, AS_TEXT)
        elif is_nameless and column == layout.used[0]:
            layout.leave_out_column(column, "Left out as row numbers")
        elif is_nameless and not cells:
            layout.column_roles[column] = IGNORE
        elif is_odd_one or (is_full and has_gaps and _are_other_numbers(heading, cells)):
            layout.leave_out_column(column, AS_NUMBERS)
        elif cells and not mostly(is_value, cells) and (column > gap or is_about_question):
            layout.leave_out_column(column, AS_TEXT)
        else:
            layout.column_roles[column] = "skill"


def _are_other_numbers(heading: str, cells: list[str]) -> bool:
    values = [value for cell in cells if (value := leading_number(cell)) is not None]
    if len(values) < len(cells) or set(cells) <= {"0", "1"}:
        return False
    if heading in ABOUT_QUESTION_WORDS:
        return not set(values) <= {0, 1}
    large = sum(value > 1 for value in values)
    return 2 * large > len(values) or (large > 0 and 0 not in values)


def _is_text(cells: list[str]) -> bool:
    return bool(cells) and not any(is_value(cell) or leading_number(cell) is not None for cell in cells)
