"""Which columns belong to one question, and what each of them holds, whatever questions the model has.

A heading is taken apart into what names the question, a word for what the column holds, and the full marks,
as in "Q3 points /2". Columns that name the same question form a group. The words give their roles, unless the
cells or the file's totals say otherwise.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from noisygate import limits
from noisygate.formats.answers.platforms import BEFORE_MARKS, BESIDE, WORDS, by_rank
from noisygate.formats.answers.questions import Match, QuestionMention, QuestionNames
from noisygate.formats.answers.roles import ANSWERS, Role
from noisygate.formats.answers.spellings import ColumnCells, given, is_mostly_text, is_right_or_wrong, is_text
from noisygate.formats.answers.totals import is_proven, points_of, totals_in
from noisygate.formats.answers.vocabulary import GROUP, MARK_UNITS, names_learners
from noisygate.formats.tables.cells import folded, number
from noisygate.formats.tables.numbering import is_bare_number, is_numbered, numbered
from noisygate.formats.tables.sheets import Table
from noisygate.formats.tables.vocabulary import plain

_POINTS = r"(?P<full>\d{1,6}(?:[.,]\d{1,7})?) ?(?P<unit>[^\W\d]{1,8})?\.?"
_OUT_OF = r"(?P<lead>max\.?:?|out of|sur|von|/)"
_WITH_FULL_MARKS = [
    re.compile(rf"(?P<stem>.+?) ?[(\[] ?{_OUT_OF}? ?{_POINTS} ?[)\]]", re.IGNORECASE),
    re.compile(rf"(?P<stem>.+?) ?{_OUT_OF} ?{_POINTS}", re.IGNORECASE),
]
_WITH_WORD = [
    re.compile(r"(?P<stem>.+?)[ _.:(-]{1,3}(?P<word>[^\W\d_]{2,20}(?:[ _][^\W\d_]{2,20})?)\)?"),
    re.compile(r"(?P<word>(?:[^\W\d_]{1,20}+[ _]?){1,3}?)[ _.:#-]{0,3}(?P<stem>[Qq]?\d.*)"),
]


class _Heading(NamedTuple):
    stem: str
    """The part that names the question."""
    word: str = ""
    """The part that says what the column holds."""
    full: Decimal | None = None


@dataclass(eq=False)
class ColumnGroup:
    """The columns about one question, or a column about something else. `words` is by column."""

    stem: str
    words: dict[int, str] = field(default_factory=dict)
    full: Decimal | None = None
    texts: tuple[str, ...] = ()
    """The question's wording, where the cells have it."""
    roles: dict[int, Role] = field(default_factory=dict)
    """By column, once the cells have been looked at."""

    @property
    def first(self) -> int:
        return min(self.words)

    @property
    def answers(self) -> int | None:
        """The column of its marks, or else of its responses."""
        columns = [at for at, role in self.roles.items() if role in ANSWERS]
        return min(columns, key=lambda at: self.roles[at] != Role.MARKS, default=None)

    @property
    def is_described(self) -> bool:
        """Whether the headings say that this is a question, whatever the model has."""
        roles = set(map(WORDS.get, self.words.values())) - {None, Role.UNUSED, Role.ORDER}
        return self.full is not None or bool(roles) or len(self.words) > 1

    def is_marked_question(self, cells: ColumnCells) -> bool:
        """A form gives points to the box for the name too, but never fills them in."""
        marks = [at for at, role in self.roles.items() if role in (Role.MARKS, Role.OVERRIDE)]
        return self.is_described and (not marks or any(given(cells[at]) for at in marks))

    @property
    def mention(self) -> QuestionMention:
        parts = numbered(self.stem)
        names = tuple(filter(None, (*self.texts, self.stem, parts.text)))
        if parts.text:
            names = (*names, self.stem.removesuffix(parts.text).rstrip(" .:)-–"))
        if parts.is_question or (parts.number and self.is_described):
            return QuestionMention(names, parts.number, parts.word)
        return QuestionMention(names)


def groups_in(cells: Sequence[str], names: QuestionNames) -> list[ColumnGroup]:
    headings = dict(_headings(cells, names))
    groups = {
        at: ColumnGroup(each.stem, {at: ""}, each.full) for at, each in headings.items() if not each.word
    }
    latest = {_subject(group.stem): group for group in reversed(groups.values())}
    for at, heading in headings.items():
        subject = _subject(heading.stem)
        if not heading.word:
            latest[subject] = groups[at]
            continue
        if subject not in latest or heading.word in latest[subject].words.values():
            latest[subject] = groups[at] = ColumnGroup(heading.stem)
        latest[subject].words[at] = heading.word
        latest[subject].full = latest[subject].full or heading.full
    return sorted(groups.values(), key=lambda group: group.first)


def match_groups(groups: Sequence[ColumnGroup], names: QuestionNames) -> dict[ColumnGroup, Match]:
    return dict(zip(groups, names.match([group.mention for group in groups]), strict=True))


@lru_cache(maxsize=4096)
def _subject(stem: str) -> object:
    parts = numbered(stem)
    return parts.number if parts.is_question and not parts.text else folded(stem)


def _headings(written: Sequence[str], names: QuestionNames) -> Iterator[tuple[int, _Heading]]:
    cells = [" ".join(cell.split()) for cell in written]
    present, stem = set(cells), ""
    trailing = _trailing_words(cells)
    for at, cell in enumerate(cells):
        if not cell:
            continue
        full = number(cell)
        if at and full is not None and any(shape.fullmatch(cells[at - 1]) for shape in BEFORE_MARKS):
            yield at, _Heading(stem, "points", full)
        elif names.matches(written[at]) or len(cell) > 2 * limits.LABEL_LENGTH:
            yield at, _Heading(stem := written[at])
        elif stem and cell in trailing and not names_learners(stem):
            yield at, _Heading(stem, plain(cell))
        else:
            heading = _taken_apart(cell, present, names)
            # The letters of a question's options may stand between it and its marks.
            stem = stem if trailing and len(cell) == 1 and cell.isalpha() and len(stem) > 1 else heading.stem
            yield at, heading


def _trailing_words(cells: list[str]) -> set[str]:
    """Headings that come again after each question, as in Q1, Points, Q2, Points."""
    uses = Counter(
        cell
        for before, cell in pairwise(cells)
        if len(cell) > 1 and not is_numbered(cell) and not names_learners(before) and before not in GROUP
    )
    repeated = {cell for cell, count in uses.items() if count > 1}
    known = {cell for cell in repeated if plain(cell) in WORDS}
    questions = sum(is_numbered(cell) and not is_bare_number(cell) for cell in set(cells))
    return known or {cell for cell in repeated if is_text(cell) and 2 * uses[cell] >= questions > 1}


def _taken_apart(cell: str, present: set[str], names: QuestionNames) -> _Heading:
    if len(cell) < 3:  # Rows of answers are tried as headings too, and most of their cells end here.
        return _Heading(cell)
    for shape in BESIDE:
        found = shape.fullmatch(cell)
        if found and (found["stem"] in present or plain(found["word"]) in WORDS):
            return _with_full_marks(found["stem"], names)._replace(word=plain(found["word"]))
    whole = _with_full_marks(cell, names)
    if names.matches(whole.stem):
        return whole
    for shape in _WITH_WORD:
        if (found := shape.fullmatch(whole.stem)) and (word := plain(found["word"])) in WORDS:
            stem, parts = found["stem"], numbered(found["stem"])
            if names.matches(stem) or stem in present or (parts.is_question and not parts.text):
                return _Heading(stem, word, whole.full)
    return whole


def _with_full_marks(cell: str, names: QuestionNames) -> _Heading:
    """A question's own wording can end in / 2 or (2), so that counts only after a number or a known name."""
    for shape in () if names.matches(cell) else _WITH_FULL_MARKS:
        if found := shape.fullmatch(cell):
            stem, unit, parts = found["stem"], found["unit"] or "", numbered(found["stem"])
            is_short = parts.number and not parts.text and " " not in parts.word
            if unit in MARK_UNITS or (not unit and (is_short or names.matches(stem))):
                return _Heading(stem, full=number(found["full"]))
    return _Heading(cell)


def groups_with_roles(table: Table, cells: ColumnCells, names: QuestionNames) -> list[ColumnGroup]:
    """Every column that has a heading or a cell is in one of them."""
    groups = _with_unknown_words(groups_in(table.header.cells, names), cells, names)
    headed = {at for group in groups for at in group.words}
    groups += [ColumnGroup("", {at: ""}) for at in cells if at not in headed and any(cells[at])]
    groups.sort(key=lambda group: group.first)
    for group in groups:
        _give_roles(group, cells)
    _prefer_proven_marks(table, cells, [group for group in groups if len(group.words) > 1])
    return groups


def adds_up(table: Table, cells: ColumnCells, groups: Sequence[ColumnGroup], marks: Sequence[int]) -> bool:
    """Whether a column outside the groups is everyone's total of these marks."""
    totals = totals_in(table, cells, {at for group in groups for at in group.words})
    return bool(marks) and is_proven(totals, points_of([cells[at] for at in marks]))


def _prefer_proven_marks(table: Table, cells: ColumnCells, found: list[ColumnGroup]) -> None:
    """Where each question has several columns of numbers, its marks are those that add up to the totals."""
    taken = [at for each in found for at, role in each.roles.items() if role == Role.MARKS]
    if not 1 < len(found) <= len(taken) or all(all(map(is_right_or_wrong, given(cells[at]))) for at in taken):
        return
    by_word = [{word: at for at, word in each.words.items()} for each in found]
    common = [word for word in by_word[0] if word and all(word in each for each in by_word)]
    others = [[each[word] for each in by_word] for word in common]
    proven = (columns for columns in (taken, *others) if adds_up(table, cells, found, columns))
    for each, old, new in zip(found, taken, next(proven, taken), strict=True):
        each.roles[new] = each.roles.pop(old)


def _give_roles(group: ColumnGroup, cells: ColumnCells) -> None:
    known = by_rank(group.words)
    known = {at: role for at, role in known.items() if role not in (Role.QUESTION, Role.ORDER)}
    unknown = [at for at, word in group.words.items() if word and word not in WORDS]
    known |= {at: Role.MARKS for at in unknown if given(cells[at]) and not is_mostly_text(cells[at])}
    group.roles = roles = best_columns(known, cells)
    for at in (at for at, word in group.words.items() if not word):
        if Role.RESPONSE not in roles.values():
            roles[at] = Role.RESPONSE if Role.MARKS in roles.values() else Role.ANSWER
        elif is_mostly_text(cells[at]):
            roles[at], texts = Role.QUESTION, set(given(cells[at]))
            group.texts = tuple(texts) if len(texts) == 1 else ()


def best_columns(roles: dict[int, Role], cells: ColumnCells) -> dict[int, Role]:
    """One column for each role, from candidates that come best first. The cells can overrule a heading."""
    marks = [at for at, role in roles.items() if role == Role.MARKS]
    responses = {cell for at, role in roles.items() if role == Role.RESPONSE for cell in cells[at]}
    # "Correct" heads the right answer as often as a verdict.
    keys = [at for at in marks if any(map(is_text, responses.intersection(cells[at])))]
    marks = [at for at in marks if at not in keys]
    usable = [at for at in marks if not is_mostly_text(cells[at])]
    if Role.FULL not in roles.values():
        # A game's points reward speed, so a plain verdict is better where full marks are not stated.
        usable.sort(key=lambda at: not (given(cells[at]) and all(map(is_right_or_wrong, given(cells[at])))))
    others = [at for at in reversed(roles) if roles[at] not in (Role.MARKS, Role.UNUSED)]
    best = {roles[at]: at for at in others}
    if usable:
        best[Role.MARKS] = usable[0]
    elif Role.OVERRIDE in best:
        best[Role.MARKS] = best.pop(Role.OVERRIDE)
    elif keys:
        best.setdefault(Role.KEY, keys[0])
    elif marks and Role.KEY not in best:
        best[Role.MARKS] = marks[0]
    return {at: role for role, at in best.items()}


def _with_unknown_words(
    groups: list[ColumnGroup], cells: ColumnCells, names: QuestionNames
) -> list[ColumnGroup]:
    """Moodle's responses in any language: under one number, a column that varies and then the key to it."""
    by_number: dict[tuple[str, ...], list[ColumnGroup]] = {}
    for group in groups:
        if len(group.words) == 1 and (parts := numbered(group.stem)).word and not names.matches(group.stem):
            by_number.setdefault(parts.number, []).append(group)
    runs = {key: [each.first for each in run] for key, run in by_number.items() if len(run) in (2, 3)}
    pairs = [(cells[run[-2]], set(given(cells[run[-1]]))) for run in runs.values()]
    has_keys = len(runs) > 1 and all(len(key) == 1 for _, key in pairs)
    if not has_keys or 2 * sum(bool(key & set(responses)) for responses, key in pairs) <= len(pairs):
        return groups
    # Marks and their full marks look alike, but for text and for numbers past the full marks.
    against_key = ((cell, min(key)) for responses, key in pairs for cell in responses)
    if not any(is_text(cell) or (number(cell) or 0) > (number(key) or 0) for cell, key in against_key):
        return groups
    taken = {at for run in runs.values() for at in run}
    return [group for group in groups if group.first not in taken] + [
        ColumnGroup(".".join(key), dict(zip(run, ("", "response", "right answer")[-len(run) :], strict=True)))
        for key, run in runs.items()
    ]
