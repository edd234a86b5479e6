"""The one pipeline: find the sheet and its headings, then give each column and each row its role.

What the user has said counts first. A row gets its role from its label, such as Key, Max marks or Average, or
from its place among the headings. Under any other label its numbers decide, in `summary_rows`.
"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import takewhile

import numpy as np

from noisygate.formats.answers import exported
from noisygate.formats.answers.attempts import set_aside_other_attempts
from noisygate.formats.answers.chosen_roles import chosen_in
from noisygate.formats.answers.keys import find_key_by_totals, take_key_and_full_marks
from noisygate.formats.answers.layout import AnswersLayout, LabelColumns
from noisygate.formats.answers.learners import name_columns
from noisygate.formats.answers.logs import log_roles
from noisygate.formats.answers.matching import match_columns
from noisygate.formats.answers.orientation import holds_answers, oriented_table, with_strings_split
from noisygate.formats.answers.platforms import SHEETS
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.r_and_pandas import as_first_saved
from noisygate.formats.answers.responses import settle_answers
from noisygate.formats.answers.roles import (
    ABOUT_ROWS,
    ANSWERS,
    ATTEMPTS,
    BLANKS,
    MATCHES,
    ROWS,
    Column,
    Options,
    Role,
    RowRole,
)
from noisygate.formats.answers.spellings import given, is_mostly_text, is_text
from noisygate.formats.answers.summary_rows import judge_rows
from noisygate.formats.answers.totals import points_of
from noisygate.formats.answers.vocabulary import GROUP, QUESTION_OR_PART, role_of_label
from noisygate.formats.choices import ChoiceNeededError, check_choice
from noisygate.formats.tables.cells import is_serial
from noisygate.formats.tables.reading import Source, read_sheet
from noisygate.formats.tables.sheets import Row, Sheet
from noisygate.formats.tables.vocabulary import PART_OF_NAME, words_in
from noisygate.model import Model, steps_of


def lay_out(data: Source, name: str, model: Model, options: Options) -> AnswersLayout:
    for option, choices in {"rows": ROWS, "blank": BLANKS, "attempt": ATTEMPTS, "match": MATCHES}.items():
        check_choice(option, getattr(options, option), choices)
    names = QuestionNames(model, options.match)
    return lay_out_sheet(_sheet(data, name, names, options), names, options)


def lay_out_sheet(sheet: Sheet, names: QuestionNames, options: Options) -> AnswersLayout:
    restored = as_first_saved(sheet, names)
    if exported.is_exported(header := restored.top[0]):
        items = map(names.model.item, exported.question_columns(header, names.model).values())
        options = replace(
            options,
            rows=options.rows or "learners",
            headings=options.headings or str(header.number),
            full={item.id: Decimal(len(steps_of(item))) for item in items} | dict(options.full),
        )
    if options.by_position:
        restored = with_strings_split(restored, len(names.model.items))
    frame = oriented_table(restored, names, options)
    chosen = chosen_in(frame.table, names, options, is_log=frame.rows == "answers")
    return _with_roles(AnswersLayout(sheet, frame, names, options, chosen))


def with_further_rows(layout: AnswersLayout, rows: Sequence[Row]) -> AnswersLayout:
    """For rows that show what they are only once the whole file has been read."""
    afresh = AnswersLayout(layout.sheet, layout.oriented, layout.names, layout.options, layout.chosen, rows)
    return _with_roles(afresh)


def _sheet(data: Source, name: str, names: QuestionNames, options: Options) -> Sheet:
    read = partial(read_sheet, data, name, encoding=options.encoding, keeps_uncalculated=True)
    fits = partial(holds_answers, names=names)
    try:
        sheet = read(lambda each: each.is_delimited or fits(each), sheet=options.sheet)
        return sheet if sheet.is_delimited or fits(sheet) else read(lambda _: True, sheet=options.sheet)
    except ChoiceNeededError as asked:
        if asked.option == "sheet" and (known := SHEETS & asked.choices.keys()):
            return read(fits, sheet=min(known))
        raise


def _with_roles(layout: AnswersLayout) -> AnswersLayout:
    table, names = layout.table, layout.names
    layout.rows = {number: role for number, role in layout.chosen.rows.items() if role != RowRole.LEARNER}
    if layout.oriented.rows == "answers":
        layout.matched.columns = {at: Column(role) for at, role in log_roles(table, names).items()}
        _give_columns_roles(layout)
        if naming := layout.having(Role.QUESTION):
            blank = [row.number for row in table.top if not given(map(row.cell, naming))]
            layout.rows |= dict.fromkeys(blank, RowRole.UNUSED)
    else:
        # Rows are known by their label and columns by their cells, so each helps to find the other.
        for _ in range(3):
            before = dict(layout.rows)
            match_columns(layout)
            _give_columns_roles(layout)
            _give_rows_roles(layout)
            if layout.rows == before:
                break
    take_key_and_full_marks(layout)
    settle_answers(layout)
    if layout.oriented.rows != "answers":
        find_key_by_totals(layout)
        set_aside_other_attempts(layout)
    return layout


def _give_columns_roles(layout: AnswersLayout) -> None:
    found, chosen = layout.matched.columns, _chosen_columns(layout)
    # What the user gives to one column is taken from any other.
    taken = {
        Column(role, column.question)
        for column in chosen.values()
        for role in (ANSWERS if column.role == Role.ANSWER else [column.role])
    }
    columns = {at: column for at, column in found.items() if column not in taken} | chosen
    layout.columns = {at: each for at, each in columns.items() if each.role != Role.UNUSED}
    if not layout.having(Role.NAME) and layout.oriented.rows != "answers":
        layout.columns |= dict.fromkeys(name_columns(layout), Column(Role.NAME))


def _chosen_columns(layout: AnswersLayout) -> dict[int, Column]:
    """Each with its question: the one chosen, the one found, or for a key or full marks the one before it."""
    matched, columns = layout.matched, {}
    placed = matched.columns | {at: each for at, each in layout.chosen.columns.items() if each.question}
    for at, (role, question) in layout.chosen.columns.items():
        if role in ABOUT_ROWS or layout.oriented.rows == "answers":
            columns[at] = Column(role)
        elif role == Role.ANSWER and at in matched.understood:
            continue  # It keeps the role that its heading shows.
        elif question or at in placed:
            columns[at] = Column(role, question or placed[at].question)
        elif (role not in ANSWERS or at in matched.understood) and min(placed, default=at) < at:
            columns[at] = Column(role, placed[max(each for each in placed if each < at)].question)
    return columns


def _give_rows_roles(layout: AnswersLayout) -> None:
    """The key and the full marks are taken on the way, since they tell what a learner's row can hold."""
    labels, table, chosen = layout.labels, layout.table, layout.chosen.rows
    rows = [*table.top, *layout.further]
    found = {row.number: _role_above(labels, row) for row in table.above}
    found |= {row.number: role for row in rows if (role := _role_by_words(layout, labels, row))}
    _sort_out_the_top(layout, labels, found)
    layout.rows = {number: role for number, role in (found | chosen).items() if role != RowRole.LEARNER}
    take_key_and_full_marks(layout)
    findings = {number: each for number, each in judge_rows(layout).items() if number not in chosen}
    layout.rows |= {number: each.role for number, each in findings.items() if each.role != RowRole.LEARNER}
    layout.doubted = {number: each.reason for number, each in findings.items() if each.reason}


def _role_above(labels: LabelColumns, row: Row) -> RowRole:
    is_filled = 2 * sum(bool(row.cell(at)) for at in labels.answers) > len(labels.answers)
    role = labels.role(row)
    return role if is_filled and role != RowRole.LEARNER else RowRole.UNUSED


def _role_by_words(layout: AnswersLayout, labels: LabelColumns, row: Row) -> RowRole | None:
    if (role := labels.role(row)) != RowRole.LEARNER:
        return role
    if row in (layout.table.top[0], layout.table.top[-1]) and _is_called_key(layout, labels, row):
        return RowRole.KEY
    return RowRole.UNUSED if _is_about_questions(layout, labels, row) else None


def _is_called_key(layout: AnswersLayout, labels: LabelColumns, row: Row) -> bool:
    """A teacher who fills in their own form writes ANSWER or KEY where learners write their number."""
    others = [each for each in layout.table.top if each is not row]
    return len(others) > 1 and any(
        role_of_label(row.cell(at)) == RowRole.KEY
        and all(any(map(str.isdigit, each.cell(at))) for each in others)
        for at in labels.leading
        if layout.table.header.cell(at) not in PART_OF_NAME
    )


def _is_about_questions(layout: AnswersLayout, labels: LabelColumns, row: Row) -> bool:
    """A second line of headings, such as the wording under the numbers, dashes, or the name of a class."""
    label, (first, *below) = labels.of(row), layout.table.top
    if row.number in layout.oriented.asides or (len(label) > 1 and label in QUESTION_OR_PART):
        return True
    if label in GROUP.loose() or label.partition(" ")[0] in GROUP:
        return not given(map(row.cell, labels.answers))
    if row is first and below and not any(map(_is_word, row.cells)):
        return True
    cells = [row.cell(at) for at in labels.answers]
    if not label and row is first and len(set(cells)) == len(cells) > 1:
        answers = (each.cell(at) for each in below for at in labels.answers)
        if all(len(cell) > 1 and is_text(cell) for cell in cells) and not is_mostly_text(answers):
            return True
    own = zip((layout.columns[at].question for at in labels.answers), cells, strict=True)
    names = (len(cell) > 1 and is_text(cell) and each in layout.names.matches(cell) for each, cell in own)
    return bool(cells) and all(names)


def _is_word(cell: str) -> bool:
    return any(map(str.isalnum, cell)) or bool(given([cell]))


def _sort_out_the_top(layout: AnswersLayout, labels: LabelColumns, found: dict[int, RowRole]) -> None:
    """Among the rows before the first learner, one that nobody's marks pass may be the full marks."""
    table, answers = layout.table, labels.answers
    top = list(takewhile(lambda row: row.number in found or not given(map(row.cell, answers)), table.top))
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
        is_aside = row in table.above or (row.number in layout.oriented.asides and not table.is_turned)
        is_near = (own >= best).all() and 2 * (own < 2 * best).sum() > len(own) and not is_serial(cells)
        if found[row.number] == RowRole.UNUSED and (own > 0).all() and (is_total or (is_aside and is_near)):
            found[row.number] = RowRole.FULL
            return
