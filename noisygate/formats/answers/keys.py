"""The key and the full marks: from a file of their own, from rows of the class's file, or from its totals.

Totals show which row is the key. With enough learners they give it by themselves: about 15 for 6 questions
of four options, and 30 for 20. A key that is found so must give every total exactly.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import log2

import numpy as np

from noisygate.errors import FormatError
from noisygate.formats.answers.column_groups import groups_in, match_groups
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.orientation import HeadingLine, count_matches
from noisygate.formats.answers.platforms import WORDS
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.roles import ANSWERS, Role, RowRole
from noisygate.formats.answers.spellings import RIGHT, Mark, NoMark, given, mark_in, marked
from noisygate.formats.answers.totals import Floats, Totals, is_proven, points_of
from noisygate.formats.answers.vocabulary import KEY_ROW, QUESTION_OR_PART, role_of_label
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.cells import CALCULATE, UNCALCULATED, is_serial
from noisygate.formats.tables.reading import Source, read_sheet
from noisygate.formats.tables.roles import ignoring
from noisygate.formats.tables.sheets import Row, Sheet, check_area, within_limit
from noisygate.formats.tables.vocabulary import plain
from noisygate.model import Model

_FORM = "write a row for each question, with its id or label and then its right answer"
_MOST_TRIED = 8
_MOST_OPTIONS = 12
_MOST_SWEEPS = 6
_FEW = 4
_TWO_KEYS = "an earlier row has another key; keep each version in a file of its own"
# A total says about this many bits about the key, and they must outnumber what the key holds by a margin.
_BITS_IN_A_TOTAL, _SPARE_BITS = 2, 10


def read_key(
    data: Source,
    name: str,
    model: Model,
    encoding: str | None = None,
    by_position: bool = False,
    match: str | None = None,
) -> dict[str, str]:
    """The right answer by question id, from a file with each question and its answer, down or across.

    `by_position` also accepts the answers alone, in the model's order.
    """
    names = QuestionNames(model, match)
    rows = [row.cells for row in within_limit(_key_sheet(data, name, encoding).rows())]
    width = max(map(len, rows))
    check_area(len(rows), "row", width, "column")
    rows = [row + [""] * (width - len(row)) for row in rows]
    columns = [list(column) for column in zip(*rows, strict=True) if any(column)]
    tried = [
        (line, at, lines)
        for lines in (columns, rows)
        for at, cells in enumerate(lines[:_MOST_TRIED] if len(lines) > 1 else [])
        if (line := count_matches(cells, names)).count
        if at < len(lines) - 1 or cells[0] in QUESTION_OR_PART or (line.is_clear and line.count > 1)
    ]
    if tried and not any(_only_counts(line, model, by_position) for line, _, _ in tried):
        line, at, lines = max(tried, key=lambda each: (each[0].count, each[0].is_clear))
        return _paired(line, _answers(line, lines[at + 1 :] or lines[:at], names), names)
    for lines in (columns, rows):
        cells = [cell for cell in lines[-1] if cell]
        if len(cells) == len(model.items) + 1 and (_heads_key(cells[0]) or len(lines) > 1):
            del cells[0]
        if len(cells) == len(model.items) and by_position:
            return {item.id: cell for item, cell in zip(model.items, cells, strict=True)}
        if len(cells) == len(model.items):
            question = "the key names none of the model's questions. Are its answers in the model's order?"
            ways = {"": "The key and the table are in the model's order"}
            raise ChoiceNeededError("by_position", question, ways)
    raise FormatError(f"the key names none of the model's questions: {_FORM}")


def _only_counts(line: HeadingLine, model: Model, by_position: bool) -> bool:
    """R numbers the rows of a bare list of answers, and those numbers need not be the questions'."""
    numbers = [cell for cell in line.cells if cell.isdecimal()]
    is_whole_list = is_serial(numbers) and len(numbers) == len(model.items)
    is_headed = line.cells[0] in QUESTION_OR_PART and line.count == len(numbers)
    return is_whole_list and not is_headed and (by_position or line.count < len(numbers))


def _key_sheet(data: Source, name: str, encoding: str | None) -> Sheet:
    try:
        return read_sheet(data, name, lambda sheet: _heads_key(sheet.name), encoding=encoding)
    except ChoiceNeededError as asked:
        if asked.option == "sheet":
            raise FormatError("several sheets could hold the key: save it as a file of its own") from None
        raise


def _heads_key(cell: str) -> bool:
    return WORDS.get(plain(cell)) in (Role.KEY, Role.RESPONSE) or cell in KEY_ROW


def _answers(questions: HeadingLine, later: list[list[str]], names: QuestionNames) -> list[str]:
    """The line that is headed as a key, or else the only one that can be."""
    start = questions.start
    headed = [line for line in later if any(map(_heads_key, line[:start]))]
    keys = [line for line in headed if any(WORDS.get(plain(cell)) == Role.KEY for cell in line[:start])]
    others = [
        line
        for line in later
        if any(line[start:])
        if not any(cell in QUESTION_OR_PART or plain(cell) in WORDS for cell in line[:start])
        if len(later) == 1 or not count_matches(line, names).is_clear
    ]
    if len(found := keys or headed or others or later) > 1:
        raise FormatError(
            f"it is not clear where the key has the right answers: head them Answer, or {_FORM}"
        )
    return found[0]


def _paired(questions: HeadingLine, answers: list[str], names: QuestionNames) -> dict[str, str]:
    matches, key = match_groups(groups_in(questions.cells, names), names).items(), dict[str, str]()
    names.check_numbers({each.questions[0]: (group.stem, each) for group, each in matches if each.questions})
    for group, match in matches:
        answer = answers[group.first]
        if answer and len(match.questions) == 1 and key.setdefault(match.questions[0], answer) != answer:
            raise FormatError(
                f"the key has two answers to {excerpt(group.stem)}: keep one, or write A|B to accept both"
            )
    return key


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
                _refuse(layout, row, at, _TWO_KEYS)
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
    ways = ignoring(table, [row.number], are_rows=True)
    layout.refuse(ChoiceNeededError("role", f"{table.place(row, column)}: {complaint}", ways))


def find_key_by_totals(layout: AnswersLayout) -> None:
    """Where responses have no key: a row that marks everyone as their totals say, or else a search."""
    search = _KeySearch(layout)
    if layout.key or not search.columns or not search.totals:
        return
    learners, (totals, *_) = layout.first_learners(), search.totals
    others = [*layout.table.above, *(learners[at] for at in np.flatnonzero(~totals.known))]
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
    return {each: answer for each, answer in found.items() if marked(answer, layout.key[each]) != RIGHT}


class _KeySearch:
    def __init__(self, layout: AnswersLayout) -> None:
        sources, cells = {} if layout.is_log else layout.sources(), layout.cells()
        unmarked = [question for question, roles in sources.items() if list(roles) == [Role.RESPONSE]]
        self.columns = {question: sources[question][Role.RESPONSE] for question in unmarked}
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
        return is_proven(self.totals, points)

    def climb(self, start: Mapping[str, str]) -> dict[str, str]:
        """Changes one answer at a time, from `start` or the commonest. Empty unless the totals prove it."""
        totals = self.totals[0]
        wanted = totals.values[totals.known]
        options = {}
        for question, cells in self._responses.items():
            commonest = dict(Counter(given(cells)).most_common(_MOST_OPTIONS))
            answers = [*filter(None, [start.get(question)]), *commonest]
            options[question] = {answer: self._right(question, answer)[totals.known] for answer in answers}
        if not all(options.values()):
            return {}
        key = {question: next(iter(each)) for question, each in options.items()}
        marks = [each[totals.known] for each in self._marks]
        sums = np.sum([*(options[each][key[each]] for each in key), *marks], axis=0)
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
