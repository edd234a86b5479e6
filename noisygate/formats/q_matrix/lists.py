"""Links given by naming the skills: a row for each link, a topic column, or several skills in a cell.

A cell is always split at ; | ~~ and a line break. It is split at a comma, + / & "and" or a space only where
the column bears that out, so that "Shape, space and measure" stays whole.
"""

import re
from collections import Counter
from collections.abc import Sequence

from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.q_matrix.cells import is_value
from noisygate.formats.q_matrix.columns import AS_NUMBERS, AS_TEXT
from noisygate.formats.q_matrix.layout import MatrixLayout
from noisygate.formats.q_matrix.roles import (
    ABOUT_QUESTION_WORDS,
    STRENGTH_WORDS,
    declared_cells,
    heading_stem,
    heads_a_list,
    names_skills,
)
from noisygate.formats.tables.cells import MISSING, are_distinct, folded, is_unnamed, number
from noisygate.formats.tables.numbering import is_numbered

_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}|c\((.*)\)", re.DOTALL)
_SURE = re.compile(r"~~|[;|\n\u3001\uff1b]")
_COMMA = re.compile(r"[,\uff0c]")
# These are also found inside names, as in "Ratio & proportion".
_UNSURE = [re.compile(pattern) for pattern in (r"\+", "/", "&", r" and ", r"\s+")]


def split_cells(cells: Sequence[str], is_plural: bool = False) -> dict[str, list[str]]:
    """The names in each of a column's cells. A sign splits a cell only where the column bears that out.

    >>> cells = ["add", "add, carry", "Shape, space and measure", "[1, 2]", "add/Place value"]
    >>> list(split_cells(cells).values())
    [['add'], ['add', 'carry'], ['Shape, space and measure'], ['1', '2'], ['add', 'Place value']]
    """
    parts = {cell: _pieces(cell, _SURE) if _SURE.search(cell) else [cell] for cell in dict.fromkeys(cells)}
    has_sure_signs = any(map(_SURE.search, parts))
    by_commas = {part: _pieces(part, _COMMA) for cell in parts for part in parts[cell]}
    uses = Counter(folded(piece) for pieces in by_commas.values() for piece in pieces)

    def names_in(part: str) -> list[str]:
        pieces = by_commas[part]
        if len(pieces) == 1:
            return _split_at_unsure_sign(pieces[0], uses)
        looks_listed = is_plural or all(" " not in piece for piece in pieces)
        is_list = _BRACKETED.fullmatch(part) or (looks_listed and not has_sure_signs)
        return pieces if is_list or not pieces or any(uses[folded(each)] > 1 for each in pieces) else [part]

    return {cell: [name for part in parts[cell] for name in names_in(part)] for cell in parts}


def _pieces(cell: str, separator: re.Pattern[str]) -> list[str]:
    match = _BRACKETED.fullmatch(cell)
    inner = match[match.lastindex or 0] if match else cell
    pieces = (piece.strip(" '\"\r" if match else " \r") for piece in separator.split(inner))
    return [piece for piece in pieces if folded(piece) not in MISSING]


def _split_at_unsure_sign(name: str, uses: Counter[str]) -> list[str]:
    for separator in _UNSURE:
        pieces = _pieces(name, separator)
        # A sign needs one piece that stands alone elsewhere. Words between names need that of them all.
        enough = all if " " in separator.pattern or separator is _UNSURE[-1] else any
        is_borne_out = all(map(is_numbered, pieces)) or enough(folded(each) in uses for each in pieces)
        if len(pieces) > 1 and is_borne_out:
            return pieces
    return [name]


def find_lists(layout: MatrixLayout) -> None:
    """Give the role "skill names" to the columns that name skills, unless the table is a matrix."""
    columns = [column for column in layout.unsorted_columns if layout.filled(column)]
    repeats = _questions_repeat(layout)
    valued = [column for column in columns if _holds_values(layout, column, repeats)]
    strengths = [column for column in valued if layout.heading(column) in STRENGTH_WORDS]
    if not layout.columns("skill names"):
        is_matrix = len(valued) > 1 or any(
            set(layout.cells(column)) != {"1"} or is_numbered(layout.heading(column)) for column in valued
        )
        is_strength = len(valued) == 1 and (repeats or strengths)
        if _names_are_marks(layout) or layout.columns("skill") or (is_matrix and not is_strength):
            return
        for column in _naming_columns(layout, [at for at in columns if at not in valued], repeats):
            layout.column_roles[column] = "skill names"
            layout.mentions.add("The skills are named in", layout.table.headed(column))
        if not layout.columns("skill names"):
            return
    if repeats and len(valued) == 1 and len(layout.used) == 3:
        strengths = valued
    if strengths and not layout.columns("strength"):
        layout.column_roles[strengths[0]] = "strength"
        layout.mentions.add("Recognised", f"{layout.table.headed(strengths[0])} as each link’s number")
        layout.declared = layout.declared or declared_cells(f"cells are {layout.heading(strengths[0])}")
    for column in layout.unsorted_columns:
        layout.leave_out_column(column, AS_NUMBERS if column in valued else AS_TEXT)


def _names_are_marks(layout: MatrixLayout) -> bool:
    """Then the table is a matrix whose headings have slipped, and must not pass for a list."""
    names = map(layout.cells, layout.columns("question"))
    return any(set(filter(str.isdecimal, cells)) == {"0", "1"} for cells in names)


def _questions_repeat(layout: MatrixLayout) -> bool:
    naming = [*layout.columns("question"), *layout.columns("part")]
    if not naming:
        return False
    if len(naming) == 1:
        return not are_distinct(layout.cells(naming[0]))
    return any(not any(map(row.cell, naming)) for row in layout.rows())


def _holds_values(layout: MatrixLayout, column: int, repeats: bool) -> bool:
    cells, heading = layout.filled(column), layout.heading(column)
    values = sum(map(is_value, cells))
    # Words among marks are a fault in a matrix. Among skills' codes, 0 and 1 are just two more.
    if any(cell[0].isalpha() and not is_value(cell) for cell in set(cells)):
        return 2 * values > len(cells)
    if heads_a_list(heading) and (repeats or values < len(cells)):
        return False
    return 3 * values > 2 * len(cells)


def _naming_columns(layout: MatrixLayout, columns: list[int], repeats: bool) -> list[int]:
    found = [column for column in columns if names_skills(layout.heading(column))]
    found = found or [column for column in columns if _looks_like_names(layout, column, repeats)]
    if len(found) == 2 and (meanings := _one_to_one(layout, *found)):
        layout.labels |= meanings
        layout.leave_out_column(found.pop(), "Read as a legend")
    headings = [layout.heading(column) for column in found if not is_unnamed(layout.heading(column))]
    if len(set(map(heading_stem, headings))) > 1:
        raise _which_column(layout, found, "Several columns could name the skills. Which one does?")
    filled = {column: layout.filled(column) for column in columns}
    worded = [at for at in columns if all(len(cell) > 2 and number(cell) is None for cell in filled[at])]
    if not found and worded and columns == layout.unsorted_columns:
        question = "No column has marks such as 1 or x for the skills. Does one of these name the skills?"
        raise _which_column(layout, worded, question)
    while found and found[-1] + 1 in columns and is_unnamed(layout.heading(found[-1] + 1)):
        found.append(found[-1] + 1)
    return found


def _which_column(layout: MatrixLayout, columns: list[int], question: str) -> ChoiceNeededError:
    choices = {f"{layout.table.column_place(at)}=skill-names": layout.table.headed(at) for at in columns}
    return ChoiceNeededError("role", question, choices)


def _looks_like_names(layout: MatrixLayout, column: int, repeats: bool) -> bool:
    """A few names that keep coming back. Single letters and plain numbers may be a key or marks."""
    cells = layout.filled(column)
    split = split_cells(cells)
    names = [name for cell in cells for name in split[cell]]
    are_codes = all(len(cell) == 1 or number(cell) is not None for cell in cells)
    is_about_question = layout.heading(column) in ABOUT_QUESTION_WORDS
    return 1 < len(set(names)) < len(names) and (repeats or not are_codes) and not is_about_question


def _one_to_one(layout: MatrixLayout, codes: int, meanings: int) -> dict[str, str]:
    """As skill_id and skill_name are. "Skill 1" and "Skill 2" are never taken so."""
    pairs = set(zip(layout.cells(codes), layout.cells(meanings), strict=True))
    is_one_kind = heading_stem(layout.heading(codes)) == heading_stem(layout.heading(meanings))
    are_matched = all(len({pair[side] for pair in pairs}) == len(pairs) for side in (0, 1))
    are_codes = all(is_numbered(code) for code, _ in pairs)
    return dict(pairs) if are_matched and are_codes and not is_one_kind else {}
