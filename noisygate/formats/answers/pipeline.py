"""The one pipeline: find the sheet and its headings, then give each column and each row its role."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from noisygate.formats.answers import exported
from noisygate.formats.answers.attempts import set_aside_other_attempts
from noisygate.formats.answers.chosen import chosen_in
from noisygate.formats.answers.columns import match_columns
from noisygate.formats.answers.keys import find_key_by_totals, take_key_and_full_marks
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.learners import name_columns
from noisygate.formats.answers.log_columns import log_roles
from noisygate.formats.answers.orientation import frame_of, holds_answers, with_strings_split
from noisygate.formats.answers.platforms import SHEETS
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.resaved import as_first_saved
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
from noisygate.formats.answers.row_roles import give_rows_roles
from noisygate.formats.answers.spellings import given
from noisygate.formats.choices import ChoiceNeededError, check_choice
from noisygate.formats.tables.reading import Source, read_sheet
from noisygate.formats.tables.sheets import Row, Sheet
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
    frame = frame_of(restored, names, options)
    chosen = chosen_in(frame.table, names, options, is_log=frame.rows == "answers")
    return _with_roles(AnswersLayout(sheet, frame, names, options, chosen))


def with_further_rows(layout: AnswersLayout, rows: Sequence[Row]) -> AnswersLayout:
    """For rows that show what they are only once the whole file has been read."""
    return _with_roles(
        AnswersLayout(layout.sheet, layout.frame, layout.names, layout.options, layout.chosen, rows)
    )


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
    if layout.frame.rows == "answers":
        layout.matched.columns = {at: Column(role) for at, role in log_roles(table, names).items()}
        _give_columns_roles(layout)
        if naming := layout.having(Role.QUESTION):
            layout.rows |= {
                row.number: RowRole.UNUSED for row in table.top if not given(map(row.cell, naming))
            }
    else:
        # Rows are known by their label and columns by their cells, so each helps to find the other.
        for _ in range(3):
            before = dict(layout.rows)
            layout.matched = match_columns(table, layout.cells(), names, layout.options, layout.chosen)
            _give_columns_roles(layout)
            give_rows_roles(layout)
            if layout.rows == before:
                break
    take_key_and_full_marks(layout)
    settle_answers(layout)
    if layout.frame.rows != "answers":
        find_key_by_totals(layout)
        set_aside_other_attempts(layout)
    return layout


def _give_columns_roles(layout: AnswersLayout) -> None:
    table, found = layout.table, layout.matched.columns
    chosen = _chosen_columns(layout)
    # What the user gives to one column is taken from any other.
    taken = {
        Column(role, column.question)
        for column in chosen.values()
        for role in (ANSWERS if column.role == Role.ANSWER else [column.role])
    }
    columns = {at: column for at, column in found.items() if column not in taken} | chosen
    layout.columns = {at: each for at, each in columns.items() if each.role != Role.UNUSED}
    if layout.having(Role.NAME) or layout.frame.rows == "answers":
        return
    others = [at for at in layout.left_out() if at not in layout.chosen.columns]
    first = min(layout.having(*ANSWERS), default=table.width)
    named = name_columns(table, layout.first_learners(), others, first, layout.matched.is_export)
    layout.columns |= dict.fromkeys(named, Column(Role.NAME))


def _chosen_columns(layout: AnswersLayout) -> dict[int, Column]:
    """Each with its question: the one chosen, the one found, or for a key or full marks the one before it."""
    matched, columns = layout.matched, {}
    placed = matched.columns | {at: each for at, each in layout.chosen.columns.items() if each.question}
    for at, (role, question) in layout.chosen.columns.items():
        if role in ABOUT_ROWS or layout.frame.rows == "answers":
            columns[at] = Column(role)
        elif role == Role.ANSWER and at in matched.understood:
            continue  # It keeps the role that its heading shows.
        elif question or at in placed:
            columns[at] = Column(role, question or placed[at].question)
        elif (role not in ANSWERS or at in matched.understood) and (
            before := [each for each in placed if each < at]
        ):
            columns[at] = Column(role, placed[max(before)].question)
    return columns
