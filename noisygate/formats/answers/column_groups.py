"""What a line of headings says by itself: which columns belong to one question, and what each holds."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from noisygate import limits
from noisygate.formats.answers.platforms import BEFORE_MARKS, BESIDE, WORDS
from noisygate.formats.answers.questions import Mention, QuestionNames
from noisygate.formats.answers.roles import Role
from noisygate.formats.answers.spellings import is_text
from noisygate.formats.answers.vocabulary import GROUP, MARK_UNITS, names_learners
from noisygate.formats.tables.cells import folded, number
from noisygate.formats.tables.numbering import is_bare_number, is_numbered, numbered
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


class Heading(NamedTuple):
    stem: str
    """The part that names the question."""
    word: str = ""
    """The part that says what the column holds."""
    full: Decimal | None = None


@dataclass(eq=False)
class Group:
    """The columns about one question, or a column about something else. `words` is by column."""

    stem: str
    words: dict[int, str] = field(default_factory=dict)
    full: Decimal | None = None
    texts: tuple[str, ...] = ()
    """The question's wording, where the cells have it."""

    @property
    def first(self) -> int:
        return min(self.words)

    @property
    def is_described(self) -> bool:
        """Whether the headings say that this is a question, whatever the model has."""
        has_role = any(
            WORDS.get(word, Role.UNUSED) not in (Role.UNUSED, Role.ORDER) for word in self.words.values()
        )
        return self.full is not None or has_role or len(self.words) > 1

    @property
    def mention(self) -> Mention:
        parts = numbered(self.stem)
        names = tuple(filter(None, (*self.texts, self.stem, parts.text)))
        if parts.text:
            names = (*names, self.stem.removesuffix(parts.text).rstrip(" .:)-–"))
        if parts.is_question or (parts.number and self.is_described):
            return Mention(names, parts.number, parts.word)
        return Mention(names)


def groups_in(cells: Sequence[str], names: QuestionNames) -> list[Group]:
    headings = dict(_headings([" ".join(cell.split()) for cell in cells], cells, names))
    groups = {at: Group(each.stem, {at: ""}, each.full) for at, each in headings.items() if not each.word}
    latest = {_subject(group.stem): group for group in reversed(groups.values())}
    for at, heading in headings.items():
        subject = _subject(heading.stem)
        if not heading.word:
            latest[subject] = groups[at]
            continue
        if subject not in latest or heading.word in latest[subject].words.values():
            latest[subject] = groups[at] = Group(heading.stem)
        latest[subject].words[at] = heading.word
        latest[subject].full = latest[subject].full or heading.full
    return sorted(groups.values(), key=lambda group: group.first)


def _subject(stem: str) -> object:
    parts = numbered(stem)
    return parts.number if parts.is_question and not parts.text else folded(stem)


def _headings(
    cells: list[str], written: Sequence[str], names: QuestionNames
) -> Iterator[tuple[int, Heading]]:
    present, stem = set(cells), ""
    trailing = _trailing_words(cells)
    for at, cell in enumerate(cells):
        if not cell:
            continue
        full = number(cell)
        if at and full is not None and any(shape.fullmatch(cells[at - 1]) for shape in BEFORE_MARKS):
            yield at, Heading(stem, "points", full)
        elif names.matches(written[at]) or len(cell) > 2 * limits.LABEL_LENGTH:
            yield at, Heading(stem := written[at])
        elif stem and cell in trailing and not names_learners(stem):
            yield at, Heading(stem, plain(cell))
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


def _taken_apart(cell: str, present: set[str], names: QuestionNames) -> Heading:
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
                return Heading(stem, word, whole.full)
    return whole


def _with_full_marks(cell: str, names: QuestionNames) -> Heading:
    """A question's own wording can end in / 2 or (2), so that counts only after a number or a known name."""
    for shape in () if names.matches(cell) else _WITH_FULL_MARKS:
        if found := shape.fullmatch(cell):
            stem = found["stem"]
            unit = found["unit"] or ""
            parts = numbered(found["stem"])
            is_short = parts.number and not parts.text and " " not in parts.word
            if unit in MARK_UNITS or (not unit and (is_short or names.matches(stem))):
                return Heading(stem, full=number(found["full"]))
    return Heading(cell)
