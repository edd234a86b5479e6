"""The groups of columns that may each be a question, with what each column holds."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from noisygate.formats.answers.column_groups import Group, groups_in
from noisygate.formats.answers.log_columns import best_columns
from noisygate.formats.answers.platforms import RANKS, WORDS
from noisygate.formats.answers.questions import QuestionNames
from noisygate.formats.answers.roles import ANSWERS, Role
from noisygate.formats.answers.spellings import given, is_mostly_text, is_right_or_wrong, is_text
from noisygate.formats.answers.totals import Totals, points_of, proving
from noisygate.formats.answers.vocabulary import GROUP, TOTAL, names_learners
from noisygate.formats.tables.cells import number
from noisygate.formats.tables.numbering import numbered
from noisygate.formats.tables.sheets import Table

Cells = Mapping[int, list[str]]

_MOST_TOTALS = 12
# As Moodle heads it in every language.
_GRADE = re.compile(r"[^\d/]{2,30}/\d{1,4}[.,]\d\d")


class Candidate(NamedTuple):
    group: Group
    roles: dict[int, Role]

    @property
    def answers(self) -> int | None:
        """The column of its marks, or else of its responses."""
        columns = [at for at, role in self.roles.items() if role in ANSWERS]
        return min(columns, key=lambda at: self.roles[at] != Role.MARKS, default=None)

    def is_marked(self, cells: Cells) -> bool:
        """A form gives points to the box for the name too, but never fills them in."""
        marks = [at for at, role in self.roles.items() if role in (Role.MARKS, Role.OVERRIDE)]
        return not marks or any(given(cells[at]) for at in marks)


def totals_in(table: Table, cells: Cells, used: Collection[int]) -> list[Totals]:
    """The other columns of numbers. Those that are headed as totals come first."""
    headings = {at: table.header.cell(at) for at in cells if at not in used}
    columns = [at for at, text in headings.items() if not names_learners(text) and text not in GROUP]
    columns = [at for at in columns if given(cells[at]) and not is_mostly_text(cells[at])]
    named = {at for at in columns if headings[at] in TOTAL or _GRADE.fullmatch(headings[at])}
    columns.sort(key=lambda at: (at not in named, not TOTAL.occurs_in(headings[at]), -at))
    return [Totals(at, headings[at], cells[at], at in named) for at in columns[:_MOST_TOTALS]]


def candidates_in(table: Table, cells: Cells, names: QuestionNames) -> list[Candidate]:
    groups = _with_unknown_words(groups_in(table.header.cells, names), cells, names)
    headed = {at for group in groups for at in group.words}
    groups += [Group("", {at: ""}) for at in cells if at not in headed and any(cells[at])]
    found = [_candidate(group, cells) for group in sorted(groups, key=lambda group: group.first)]
    _prefer_proven_marks(table, cells, [each for each in found if len(each.group.words) > 1])
    return found


def _prefer_proven_marks(table: Table, cells: Cells, found: list[Candidate]) -> None:
    """Where each question has several columns of numbers, its marks are those that add up to the totals."""
    taken = [at for each in found for at, role in each.roles.items() if role == Role.MARKS]
    if (
        len(found) < 2
        or len(taken) < len(found)
        or all(is_right_or_wrong(cell) for at in taken for cell in given(cells[at]))
    ):
        return
    by_word = [{word: at for at, word in each.group.words.items()} for each in found]
    others = [
        [each[word] for each in by_word]
        for word in by_word[0]
        if word and all(word in each for each in by_word)
    ]
    totals = totals_in(table, cells, {at for each in found for at in each.group.words})
    proven = (
        columns for columns in (taken, *others) if proving(totals, points_of([cells[at] for at in columns]))
    )
    for each, old, new in zip(found, taken, next(proven, taken), strict=True):
        each.roles[new] = each.roles.pop(old)


def _candidate(group: Group, cells: Cells) -> Candidate:
    if list(group.words.values()) == [""]:
        return Candidate(group, {group.first: Role.ANSWER})
    known = sorted(
        (at for at, word in group.words.items() if word in WORDS), key=lambda at: RANKS[group.words[at]]
    )
    roles = {
        at: WORDS[group.words[at]]
        for at in known
        if WORDS[group.words[at]] not in (Role.QUESTION, Role.ORDER)
    }
    for at, word in group.words.items():
        if word and word not in WORDS and given(cells[at]) and not is_mostly_text(cells[at]):
            roles[at] = Role.MARKS
    roles = best_columns(roles, cells)
    for at in (at for at, word in group.words.items() if not word):
        if Role.RESPONSE in roles.values() and is_mostly_text(cells[at]):
            roles[at] = Role.QUESTION
            texts = set(given(cells[at]))
            group.texts = tuple(texts) if len(texts) == 1 else ()
        elif Role.RESPONSE not in roles.values():
            roles[at] = Role.RESPONSE if Role.MARKS in roles.values() else Role.ANSWER
    return Candidate(group, roles)


def _with_unknown_words(groups: list[Group], cells: Cells, names: QuestionNames) -> list[Group]:
    """Moodle's responses in any language: under one number, a column that varies and then the key to it."""
    by_number: dict[tuple[str, ...], list[Group]] = {}
    for group in groups:
        if len(group.words) == 1 and (parts := numbered(group.stem)).word and not names.matches(group.stem):
            by_number.setdefault(parts.number, []).append(group)
    runs = {key: [each.first for each in run] for key, run in by_number.items() if len(run) in (2, 3)}
    pairs = [(cells[run[-2]], set(given(cells[run[-1]]))) for run in runs.values()]
    is_keyed = (
        len(runs) > 1
        and all(len(key) == 1 for _, key in pairs)
        and 2 * sum(bool(key & set(responses)) for responses, key in pairs) > len(pairs)
        # Marks and their full marks look alike, but for text and for numbers past the full marks.
        and any(
            is_text(cell) or (number(cell) or 0) > (number(min(key)) or 0)
            for responses, key in pairs
            for cell in responses
        )
    )
    if not is_keyed:
        return groups
    taken = {at for run in runs.values() for at in run}
    return [group for group in groups if group.first not in taken] + [
        Group(".".join(key), dict(zip(run, ("", "response", "right answer")[-len(run) :], strict=True)))
        for key, run in runs.items()
    ]
