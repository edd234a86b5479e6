"""Whether columns hold marks or what the learners chose. Taking one for the other is the worst misread.

Text is responses, and so is a column with a key, unless it has been marked already. True and false, and
numbers above 1, may be either: they are marks unless text stands beside them or the totals rule that out.
"""

import numpy as np

from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.roles import Role
from noisygate.formats.answers.spellings import (
    ColumnCells,
    Mark,
    given,
    is_mostly_text,
    is_right_or_wrong,
    is_truth,
    mark_in,
)
from noisygate.formats.answers.summary_rows import NAMED_OTHERWISE
from noisygate.formats.answers.totals import Floats, Totals, is_proven, points_of


def settle_answers(layout: AnswersLayout) -> None:
    """Afterwards each question has marks or a response, and only the columns that go with that."""
    cells, columns = layout.cells(), layout.columns
    keys = {question: [key] for question, key in layout.key.items()}
    if layout.is_log and layout.key:
        keys = {column.question: list(layout.key.values()) for column in columns.values()}
    keys |= {columns[at].question: given(cells[at]) for at in layout.having(Role.KEY)}
    filled = {at: given(cells[at]) for at in layout.having(Role.ANSWER) + _verdicts(layout, cells, keys)}
    keyed = {at: keys[columns[at].question] for at in filled if keys.get(columns[at].question)}
    responses = _with_key(filled, keyed) if keyed else _without_key(layout, cells, filled)
    for at in filled:
        columns[at] = columns[at]._replace(role=Role.RESPONSE if at in responses else Role.MARKS)
        if columns[at].question not in layout.matched.full:
            layout.inferred.add(at)
    _drop_spare_columns(layout)


def _are_verdicts(cells: list[str]) -> bool:
    return all(is_right_or_wrong(cell) and not is_truth(cell) for cell in cells)


def _verdicts(layout: AnswersLayout, cells: ColumnCells, keys: dict[str, list[str]]) -> list[int]:
    """The heading "Answer" stands above 1 and 0 as often as above responses."""
    alone = [
        roles[Role.RESPONSE]
        for question, roles in layout.sources().items()
        if list(roles) == [Role.RESPONSE] and question not in keys
        if roles[Role.RESPONSE] not in layout.chosen.columns
    ]
    return alone if all(_are_verdicts(given(cells[at])) for at in alone) else []


def _with_key(filled: ColumnCells, keyed: ColumnCells) -> list[int]:
    # Teachers keep the key above answers that they have already marked.
    is_marked = all(_are_verdicts(filled[at]) for at in keyed) and not all(map(_are_verdicts, keyed.values()))
    wordy = [at for at, cells in filled.items() if is_mostly_text(cells) or any(map(is_truth, cells))]
    return wordy if is_marked else [*keyed, *wordy]


def _without_key(layout: AnswersLayout, cells: ColumnCells, filled: ColumnCells) -> list[int]:
    with_full = {*layout.full, *(layout.columns[at].question for at in layout.having(Role.FULL))}
    texts = [at for at in filled if is_mostly_text(filled[at])]
    truths = [at for at in filled if any(map(is_truth, filled[at]))]
    unscaled = [at for at in filled if layout.columns[at].question not in with_full]
    numbers = [at for at in unscaled if any(map(_is_above_one, set(filled[at])))]
    if texts or not (truths or numbers) or layout.is_log:
        return texts and texts + truths + numbers
    points = np.nan_to_num(points_of([cells[at] for at in (*filled, *layout.having(Role.MARKS))]))
    totals = layout.totals()
    if is_proven(totals, points):
        return []
    named = [each for each in totals if each.is_named]
    is_belied = bool(named) and all(_belies(each, points, bool(truths)) for each in named)
    # An odd first row above true and false is likely a key, under a word that we do not know.
    first = layout.first_learners()[0]
    is_odd = layout.doubted.get(first.number) == NAMED_OTHERWISE
    may_have_key = is_odd and any(is_truth(first.cell(at)) for at in truths)
    return truths + numbers if is_belied or may_have_key else []


def _belies(totals: Totals, points: Floats, are_words: bool) -> bool:
    """Whether they cannot come from these cells as marks, even with more questions or on another scale."""
    if (found := totals.sum_from(points)) and found.misses(points, totals.values).mean() < 0.25:
        return False
    is_short = bool((totals.values < points.sum(axis=1)).any())
    if is_short and any("/" in cell for cell in totals.cells):
        return True
    return (are_words or is_short) and totals.contradicts(points, may_be_weighted=are_words)


def _drop_spare_columns(layout: AnswersLayout) -> None:
    """The file's marks count before its responses, unless the user brings a key."""
    options = layout.options
    for question, roles in layout.sources().items():
        is_rekeyed = bool(options.key) if layout.is_log else question in options.key
        is_wanted = is_rekeyed or roles.get(Role.RESPONSE) in layout.chosen.having(Role.RESPONSE)
        is_wanted &= roles.get(Role.MARKS) not in layout.chosen.having(Role.MARKS)
        if Role.MARKS in roles and not (is_wanted and Role.RESPONSE in roles):
            spare = [Role.RESPONSE, Role.KEY]
        else:
            spare = [Role.MARKS, Role.OVERRIDE, Role.FULL, *([Role.KEY] if is_rekeyed else [])]
        for role in roles.keys() & spare:
            if roles[role] not in layout.chosen.having(role):
                del layout.columns[roles[role]]


def _is_above_one(cell: str) -> bool:
    return isinstance(mark := mark_in(cell), Mark) and mark.full is None and mark.points > 1
