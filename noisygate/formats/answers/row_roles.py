"""Giving rows their roles: by their labels, by their place among the headings, and by their numbers."""

from itertools import takewhile

import numpy as np

from noisygate.formats.answers.keys import take_key_and_full_marks
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.learners import is_serial
from noisygate.formats.answers.roles import RowRole
from noisygate.formats.answers.row_labels import Labels, role_of_label
from noisygate.formats.answers.spellings import given, is_mostly_text, is_text
from noisygate.formats.answers.summary_rows import judge_rows
from noisygate.formats.answers.totals import points_of
from noisygate.formats.answers.vocabulary import GROUP, QUESTION
from noisygate.formats.tables.sheets import Row
from noisygate.formats.tables.vocabulary import PART_OF_NAME, words_in


def give_rows_roles(layout: AnswersLayout) -> None:
    """The key and the full marks are taken on the way, since they tell what a learner's row can hold."""
    labels, table, chosen = layout.labels, layout.table, layout.chosen.rows
    rows = [*table.top, *layout.further]
    found = {row.number: _role_above(labels, row) for row in table.above}
    found |= {row.number: role for row in rows if (role := _role_by_words(layout, labels, row))}
    _sort_out_the_top(layout, labels, found)
    layout.rows = {number: role for number, role in (found | chosen).items() if role != RowRole.LEARNER}
    take_key_and_full_marks(layout)
    verdicts = {number: each for number, each in judge_rows(layout).items() if number not in chosen}
    layout.rows |= {number: each.role for number, each in verdicts.items() if each.role != RowRole.LEARNER}
    layout.doubted = {number: each.reason for number, each in verdicts.items() if each.reason}


def _role_above(labels: Labels, row: Row) -> RowRole:
    is_filled = 2 * sum(bool(row.cell(at)) for at in labels.answers) > len(labels.answers)
    role = labels.role(row)
    return role if is_filled and role != RowRole.LEARNER else RowRole.UNUSED


def _role_by_words(layout: AnswersLayout, labels: Labels, row: Row) -> RowRole | None:
    if (role := labels.role(row)) != RowRole.LEARNER:
        return role
    if row in (layout.table.top[0], layout.table.top[-1]) and _is_called_key(layout, labels, row):
        return RowRole.KEY
    return RowRole.UNUSED if _is_about_questions(layout, labels, row) else None


def _is_called_key(layout: AnswersLayout, labels: Labels, row: Row) -> bool:
    """A teacher who fills in their own form writes ANSWER or KEY where learners write their number."""
    others = [each for each in layout.table.top if each is not row]
    return len(others) > 1 and any(
        role_of_label(row.cell(at)) == RowRole.KEY
        and all(any(map(str.isdigit, each.cell(at))) for each in others)
        for at in labels.leading
        if layout.table.header.cell(at) not in PART_OF_NAME
    )


def _is_about_questions(layout: AnswersLayout, labels: Labels, row: Row) -> bool:
    """A second line of headings, such as the wording under the numbers, dashes, or the name of a class."""
    label, (first, *below) = labels.of(row), layout.table.top
    if row.number in layout.frame.asides or (len(label) > 1 and label in QUESTION):
        return True
    if label in GROUP.loose() or label.partition(" ")[0] in GROUP:
        return not given(map(row.cell, labels.answers))
    if row is first and below and not any(map(_is_word, row.cells)):
        return True
    if (
        not label
        and row is first
        and len(set(cells := [row.cell(at) for at in labels.answers])) == len(cells) > 1
    ):
        answers = (each.cell(at) for each in below for at in labels.answers)
        if all(len(cell) > 1 and is_text(cell) for cell in cells) and not is_mostly_text(answers):
            return True
    return bool(labels.answers) and all(
        len(cell := row.cell(at)) > 1
        and is_text(cell)
        and layout.columns[at].question in layout.names.matches(cell)
        for at in labels.answers
    )


def _is_word(cell: str) -> bool:
    return any(map(str.isalnum, cell)) or bool(given([cell]))


def _sort_out_the_top(layout: AnswersLayout, labels: Labels, found: dict[int, RowRole]) -> None:
    """Among the rows before the first learner, one that nobody's marks pass may be the full marks."""
    table = layout.table
    top = list(
        takewhile(lambda row: row.number in found or not given(map(row.cell, labels.answers)), table.top)
    )
    while top and top[-1].number not in found:
        top.pop()
    found |= {row.number: RowRole.UNUSED for row in top if row.number not in found}
    learners = [row for row in table.top if row.number not in found]
    if not (learners and labels.answers) or RowRole.FULL in found.values():
        return
    marks = np.nan_to_num(points_of([[row.cell(at) for row in learners] for at in labels.answers]))
    best = marks.max(axis=0)
    for row in (*top, *table.above[::-1]):
        cells = [row.cell(at) for at in labels.answers]
        own = points_of([cells])[:, 0]
        is_total = row in top and "total" in words_in(labels.of(row)) and (own != marks.sum(axis=0)).any()
        is_aside = row in table.above or (row.number in layout.frame.asides and not table.is_turned)
        is_near = (own >= best).all() and 2 * (own < 2 * best).sum() > len(own) and not is_serial(cells)
        if found[row.number] == RowRole.UNUSED and (own > 0).all() and (is_total or (is_aside and is_near)):
            found[row.number] = RowRole.FULL
            return
