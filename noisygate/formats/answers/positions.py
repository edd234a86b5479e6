"""Which columns are the questions, where their headings do not name the model's."""

import re
from collections import Counter
from collections.abc import Sequence

from noisygate.formats.answers.candidates import Candidate, Cells, totals_in
from noisygate.formats.answers.chosen import Chosen
from noisygate.formats.answers.roles import ANSWERS
from noisygate.formats.answers.spellings import is_mostly_text, is_right_or_wrong
from noisygate.formats.answers.totals import points_of, proving
from noisygate.formats.answers.vocabulary import GROUP, QUESTION, TOTAL, names_learners
from noisygate.formats.tables.cells import counts_rows, is_unnamed
from noisygate.formats.tables.sheets import Table

_MOST_RUNS = 12


def question_columns(
    table: Table,
    found: Sequence[Candidate],
    cells: Cells,
    chosen: Chosen,
    has_key: bool,
    counts: Sequence[int] = (),
) -> list[Candidate]:
    """`counts` are how many the model would take. The file's totals decide between the ways to pick them."""
    if chosen.span:
        left_out = chosen.columns.keys() - chosen.having(*ANSWERS)
        return [each for each in found if each.answers in chosen.span - left_out]
    likely = _likely(table, found, cells, chosen, has_key)
    totals = [each for each in found if each.group.stem in TOTAL and each.group.first not in chosen.columns]
    # The export of a single question calls its marks the score.
    ways = [*([totals] if 1 in counts else []), likely, _series(likely)]
    ways.append([each for each in likely if not TOTAL.occurs_in(each.group.stem)])
    sizes = counts or ([] if chosen.having(*ANSWERS) else [len(likely), len(likely) - 1])
    runs = [
        likely[at : at + size]
        for size in sizes
        if size > 1
        for at in range(len(likely) - size + 1)[:_MOST_RUNS]
    ]
    fitting = [way for way in ways if len(way) in counts]
    proven = (way for way in (*fitting, *runs) if _adds_up(table, way, cells))
    return next(proven, next(iter(fitting), likely))


def _adds_up(table: Table, found: Sequence[Candidate], cells: Cells) -> bool:
    columns = [each.answers for each in found if each.answers is not None]
    totals = totals_in(table, cells, {at for each in found for at in each.group.words})
    return bool(columns and proving(totals, points_of([cells[at] for at in columns])))


def _likely(
    table: Table, found: Sequence[Candidate], cells: Cells, chosen: Chosen, has_key: bool
) -> list[Candidate]:
    """Those that look like questions, whatever the model has."""
    wanted = chosen.having(*ANSWERS)
    found = [
        each
        for each in found
        if not wanted.isdisjoint(each.group.words)
        or (
            chosen.columns.keys().isdisjoint(each.group.words)
            and each.answers is not None
            and not _is_other(each)
        )
    ]
    described = [each for each in found if each.group.is_described and each.is_marked(cells)]
    if len(described) > 1:
        return [each for each in found if each in described or each.group.mention.number]
    if 2 * len(series := _series(found)) > len(found):
        found = [each for each in found if each in series or each.group.first in wanted]
    while (
        found[1:]
        and found[0].group.first not in wanted
        and found[0] not in series
        and _tells_rows_apart(table, found[0], cells)
    ):
        found = found[1:]
    texts = [
        each for each in found if is_mostly_text(cells[each.group.first]) and each.group.first not in wanted
    ]
    is_marks = 2 * len(texts) < len(found) and not has_key and not any(each in series for each in texts)
    return [each for each in found if each not in texts] if is_marks else found


def _is_other(candidate: Candidate) -> bool:
    stem = candidate.group.stem
    return names_learners(stem) or stem in TOTAL or stem in GROUP or stem in QUESTION


def _series(found: Sequence[Candidate]) -> list[Candidate]:
    """Those that are numbered as questions, or whose headings differ only in a number."""
    patterns = [re.sub(r"\d+", "#", each.group.stem) for each in found]
    uses = Counter(pattern for pattern in patterns if "#" in pattern)
    return [
        each
        for each, pattern in zip(found, patterns, strict=True)
        if each.group.mention.number or uses[pattern] > 2
    ]


def _tells_rows_apart(table: Table, candidate: Candidate, cells: Cells) -> bool:
    column = list(filter(None, cells[candidate.group.first]))
    if len(set(column)) < 0.9 * len(column) or all(map(is_right_or_wrong, column)):
        return False
    if is_mostly_text(column):
        return max(map(len, column)) > 1
    is_index = any(table.header.cells) and is_unnamed(candidate.group.stem)
    return counts_rows(column) and (is_index or len(column) > 2 or len(column[0]) > 2)
