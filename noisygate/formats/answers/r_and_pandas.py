"""A sheet as it was before R or pandas read it and saved it again."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.spellings import is_mostly_text, is_text
from noisygate.formats.answers.vocabulary import QUESTION_OR_PART, names_learners
from noisygate.formats.tables.cells import is_serial, is_unnamed
from noisygate.formats.tables.numbering import is_bare_number, is_question_name
from noisygate.formats.tables.sheets import Row, Sheet

_COPY = re.compile(r"(?P<first>.+?)(?:\.(?P<count>[1-9]\d{0,4})|\.\.\.\d{1,5})")
_R_NAME = re.compile(r"[^\W\d_][\w.]*|")
_R_PREFIX = re.compile(r"^X(?=[\d.])")
_R_WORDS_AND_NUMBER = re.compile(r"(?:[^\W\d]{2,20}\.){1,3}\d{1,3}")
# R turns each space and sign into a dot. These put back the ones that say what a column holds.
_R_SHAPES = [
    (re.compile(shape), first_written)
    for shape, first_written in (
        (r"([^\W\d]{0,20})\.*(\d+[a-z]?)\.\.(\d+(?:\.\d\d)?)", r"\1 \2 /\3"),
        (r"(.+?)\.\.(\d+(?:\.\d+)?)\.([^\W\d]{1,8})\.", r"\1 (\2 \3)"),
        (r"([^\W\d]{0,20}\.?\d+[a-z]?)\.\.(\d+)\.", r"\1 (\2)"),
        (r"(\d+(?:\.\d+)?)\.\.(.+)", r"\1: \2"),
    )
]
_R_BESIDE = [
    (re.compile(r"(?P<stem>.+)\.\.(?P<word>[^\W\d]+(?:\.[^\W\d]+)?)\."), "{stem} [{word}]"),
    (re.compile(r"(?P<word>[^\W\d]+(?:\.[^\W\d]+)?)\.\.\.(?P<stem>.+)"), "{word} - {stem}"),
]
_LONGEST = 2_000


def as_first_saved(sheet: Sheet, names: QuestionNames) -> Sheet:
    """Both take the first row for headings, whatever it is, and put a column of row numbers in front."""
    if not sheet.top:
        return sheet
    first = sheet.top[0]
    restored = Row(first.number, _as_first_written(first.cells, names))
    has_index = _has_spare_index(sheet.top, names)
    if restored == first and not has_index:
        return sheet

    def rows() -> Iterator[Row]:
        for row in chain([restored], islice(sheet.rows(), 1, None)):
            cells = ["", *row.cells[1:]] if has_index else row.cells
            if any(cells):
                yield Row(row.number, cells)

    return replace(sheet, rows=rows) if any(restored.cells) or sheet.top[1:] else sheet


def _has_spare_index(rows: Sequence[Row], names: QuestionNames) -> bool:
    """The row numbers may be all that names the learners or the questions. Not if another column does."""
    (corner, *index), (heading, *cells) = ([row.cell(at) for row in rows] for at in (0, 1))
    if corner or index[:1] not in (["0"], ["1"]) or not is_serial(index):
        return False
    is_placeholder = bool(heading) and (is_unnamed(heading) or heading == "X") and is_mostly_text(cells)
    later = {cell for row in rows[1:] for cell in row.cells[1:4] if len(cell) > 1 and is_text(cell)}
    names_questions = heading in QUESTION_OR_PART and any(names.match_cells(cells))
    names_questions |= sum(bool(names.matches(cell)) for cell in later) > 2
    return is_placeholder or names_questions or any(map(names_learners, [heading, *cells[:8]]))


def _as_first_written(cells: Sequence[str], names: QuestionNames) -> list[str]:
    """A heading that names a question as it stands is left alone.

    >>> from noisygate.model import Model
    >>> _as_first_written(["Unnamed: 0", "Q..1..2.00", "X1.0", "X1.0.1"], QuestionNames(Model.blank()))
    ['', 'Q 1 /2.00', '1.0', '1.0']
    """
    headings = _without_copy_numbers(["" if is_unnamed(cell) else cell for cell in cells], names)
    is_marked = not headings[0] or any("." in cell for cell in headings)
    if not (is_marked and all(len(cell) < _LONGEST and _R_NAME.fullmatch(cell) for cell in headings)):
        return headings
    restored = {cell: cell if names.matches(cell) else _from_r(cell) for cell in headings}
    for cell in restored:
        for shape, first_written in _R_BESIDE:
            found = shape.fullmatch(cell)
            if found and (stem := restored.get(found["stem"]) or restored.get(f"X{found['stem']}")):
                restored[cell] = first_written.format(stem=stem, word=found["word"])
    return [restored[cell] for cell in headings]


def _from_r(cell: str) -> str:
    if cell == "X":
        return cell
    cell = _R_PREFIX.sub("", cell, count=1)
    if _R_WORDS_AND_NUMBER.fullmatch(cell):
        return cell.replace(".", " ")
    for shape, first_written in _R_SHAPES:
        if found := shape.fullmatch(cell):
            cell = found.expand(first_written).strip()
    return cell


def _without_copy_numbers(cells: list[str], names: QuestionNames) -> list[str]:
    """Both number the copies of a heading from 1. A file's own answer.1 and points.1 are no copies."""
    present, seen, restored = set(cells), Counter[str](), list[str]()
    own_number = ""
    for cell in cells:
        if found := None if names.matches(cell) else _COPY.fullmatch(cell):
            first, count = found["first"], found["count"]
            own_number = count if first.isalpha() and first not in present else own_number
            # readr numbers every copy by its column.
            is_copy = int(count) == seen[first] if count else cell.endswith(f"...{len(restored) + 1}")
            is_own = bool(count) and ((count == own_number and first.isalpha()) or _may_have_parts(first))
            cell = first if is_copy and not is_own else cell
        seen[cell] += 1
        restored.append(cell)
    return ["" if cell == "X" and seen[cell] > 1 else cell for cell in restored]


def _may_have_parts(heading: str) -> bool:
    return "." not in heading and (is_bare_number(heading) or is_question_name(heading))
