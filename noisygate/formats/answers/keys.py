"""The key and the full marks that a class's own file has: in rows, or hidden in its totals."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import log2

import numpy as np

from noisygate.formats.answers.faults import ignoring
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.roles import ANSWERS, Role, RowRole
from noisygate.formats.answers.row_labels import role_of_label
from noisygate.formats.answers.spellings import RIGHT, Mark, NoMark, given, mark_in, marked
from noisygate.formats.answers.totals import Floats, Totals, points_of
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.cells import CALCULATE, UNCALCULATED
from noisygate.formats.tables.sheets import Row

_MOST_OPTIONS = 12
_MOST_SWEEPS = 6
_FEW = 4
# A total says about this many bits about the key, and they must outnumber what the key holds by a margin.
_BITS_IN_A_TOTAL, _SPARE_BITS = 2, 10


def take_key_and_full_marks(layout: AnswersLayout) -> None:
    """Of full marks, a heading counts, or else the first row: a later one is the best that was reached."""
    layout.key, layout.full = {}, {} if layout.is_log else dict(layout.matched.full)
    for role, row, at in _stated(layout):
        (holds, question), cell = layout.columns[at], row.cell(at)
        if cell == UNCALCULATED:
            _refuse(layout, row, at, CALCULATE)
        elif role == RowRole.KEY:
            is_new = holds != Role.MARKS and layout.key.setdefault(question, cell) != cell
            if is_new and question not in layout.options.key:
                _refuse(
                    layout, row, at, "an earlier row has another key; keep each version in a file of its own"
                )
        elif isinstance(mark := mark_in(cell.strip("/()[] ")), Mark):
            if mark.points > 0:
                layout.full.setdefault(question, mark.points)
        elif mark is NoMark.UNKNOWN:
            _refuse(layout, row, at, f"{excerpt(cell)} is not a number of marks")
    layout.key |= layout.options.key
    layout.full |= layout.options.full


def _stated(layout: AnswersLayout) -> Iterator[tuple[RowRole, Row, int]]:
    """One row can have both: KEY before some letters, and then MAX before some numbers."""
    answers = set(layout.having(*ANSWERS))
    for row in () if layout.is_log else layout.rows_that_are(RowRole.KEY, RowRole.FULL):
        role = layout.rows[row.number]
        for at, cell in enumerate(row.cells):
            if at in answers and cell not in ("", "-", "NA"):
                yield role, row, at
            elif at > min(answers, default=at) and at not in layout.matched.understood:
                said = role_of_label(f"{cell} of")  # No learner's name stands here, so Max is no name.
                role = said if said in (RowRole.KEY, RowRole.FULL) else role


def _refuse(layout: AnswersLayout, row: Row, column: int, complaint: str) -> None:
    table = layout.table
    ways = ignoring(table.row_place, table.row_name, [row.number])
    layout.refuse(ChoiceNeededError("role", f"{table.place(row, column)}: {complaint}", ways))


def find_key_by_totals(layout: AnswersLayout) -> None:
    """Where responses have no key: a row that marks everyone as their totals say, or else a search."""
    search = _KeySearch(layout)
    if layout.key or not search.columns or not search.totals:
        return
    learners, (totals, *_) = layout.first_learners(), search.totals
    others = [
        *layout.table.above,
        *(row for row, known in zip(learners, totals.known, strict=True) if not known),
    ]
    is_perfect = np.isin(totals.values, [totals.full or len(layout.sources()), 100]) & (len(learners) > _FEW)
    best = [learners[at] for at in np.flatnonzero(is_perfect)[:1]]
    for row in (*others[:_MOST_OPTIONS], *best):
        key = {question: row.cell(at) for question, at in search.columns.items()}
        is_whole = len(given(key.values())) == len(key)
        if is_whole and row.number not in layout.chosen.rows and search.is_proven(key):
            layout.key, layout.is_key_deduced = key, row in best
            layout.rows |= {} if row in best else {row.number: RowRole.KEY}
            return
    layout.key = search.climb({})
    layout.is_key_deduced = bool(layout.key)


def corrections_to_key(layout: AnswersLayout) -> dict[str, str]:
    """The other right answers with which all totals would be borne out."""
    search = _KeySearch(layout)
    found = search.climb(layout.key) if search.columns and search.totals else {}
    return {
        question: answer
        for question, answer in found.items()
        if marked(answer, layout.key[question]) != RIGHT
    }


class _KeySearch:
    def __init__(self, layout: AnswersLayout) -> None:
        sources, cells = {} if layout.is_log else layout.sources(), layout.cells()
        self.columns = {
            each: roles[Role.RESPONSE] for each, roles in sources.items() if list(roles) == [Role.RESPONSE]
        }
        marks = [cells[roles[Role.MARKS]] for roles in sources.values() if Role.MARKS in roles]
        is_all = len(marks) + len(self.columns) == len(sources)
        self.totals: Sequence[Totals] = layout.totals() if self.columns and is_all else []
        self._responses = {question: cells[at] for question, at in self.columns.items()}
        self._marks = list(np.nan_to_num(points_of(marks)).T) if marks else []

    def _right(self, question: str, answer: str) -> Floats:
        verdicts = {cell: marked(cell, answer) == RIGHT for cell in set(self._responses[question])}
        return np.array([verdicts[cell] for cell in self._responses[question]], dtype=float)

    def is_proven(self, key: Mapping[str, str]) -> bool:
        points = np.array([*(self._right(*each) for each in key.items()), *self._marks]).T
        return any(each.proves(points) for each in self.totals)

    def climb(self, start: Mapping[str, str]) -> dict[str, str]:
        """Changes one answer at a time, from `start` or the commonest. Empty unless the totals prove it."""
        totals = self.totals[0]
        wanted = totals.values[totals.known]
        options = {
            question: {
                answer: self._right(question, answer)[totals.known]
                for answer in [
                    *filter(None, [start.get(question)]),
                    *dict(Counter(given(cells)).most_common(_MOST_OPTIONS)),
                ]
            }
            for question, cells in self._responses.items()
        }
        if not all(options.values()):
            return {}
        key = {question: next(iter(each)) for question, each in options.items()}
        sums = np.sum(
            [*(options[each][key[each]] for each in key), *(each[totals.known] for each in self._marks)],
            axis=0,
        )
        for _ in range(_MOST_SWEEPS):
            for question, each in options.items():
                rest = sums - each[key[question]]
                errors = {answer: _misfit(rest + right, wanted) for answer, right in each.items()}
                key[question] = min(errors, key=errors.__getitem__)
                sums = rest + each[key[question]]
        unknown = [question for question in key if key[question] != start.get(question)]
        bits = sum(log2(len(options[question]) * (len(key) if start else 1)) for question in unknown)
        witnesses = len(set(zip(*self._responses.values(), strict=True)))
        is_enough = _BITS_IN_A_TOTAL * min(witnesses, len(wanted)) >= bits + _SPARE_BITS
        return key if is_enough and self.is_proven(key) else {}


def _misfit(sums: Floats, totals: Floats) -> float:
    """What is left of the totals once the sums are scaled to them."""
    return round(float(totals @ totals - (sums @ totals) ** 2 / max(float(sums @ sums), 1e-9)), 6)
