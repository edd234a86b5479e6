"""Finding the model's questions by id, label or number.

A name matches a question's id, its label or the label's wording, whatever its case and spacing. Failing that
its number does, so 3, Q. 3 and Frage 3 all find Q3, or the label "3. Add". Numbers that count from 0 match
nothing. If Q6 is the id of one question and the number in another's label, the user is asked.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from noisygate.formats.answers.roles import MATCHES
from noisygate.formats.answers.vocabulary import QUESTION_OR_PART, TOTAL, names_learners
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.cells import folded, number
from noisygate.formats.tables.numbering import numbered
from noisygate.formats.tables.vocabulary import QUESTION
from noisygate.model import Model
from noisygate.model.entries import Item

_LEADING_NUMBER = re.compile(r"(\d+) [^\W\d]+( [^\W\d]+){0,2}")


class QuestionMention(NamedTuple):
    """How a file speaks of one question: its `names`, best first, and its number if it has one."""

    names: tuple[str, ...]
    number: tuple[str, ...] = ()
    series: str = ""
    """The word before the number. Numbers are matched a whole series at a time, or not at all."""


class Match(NamedTuple):
    questions: list[str]
    way: str = "label"
    """What was matched: the "label", the "id", or only the "number"."""


def mention_in(cells: tuple[str, ...]) -> QuestionMention:
    """From the cells of one row that say which question it is about: a number, a part, or the wording."""
    cells = tuple(filter(None, cells))
    pair = [separator.join(cells[:2]) for separator in (" ", "", ".", "_", "-")] if len(cells) > 1 else []
    names = (*pair, *sorted(cells, key=len, reverse=True), *(numbered(cell).text for cell in cells))
    for name in (*pair[:1], *cells[:1]):
        # Kahoot writes "3 Quiz", and Blackboard "Question ID 3".
        parts = numbered(name)
        if not parts.number and (found := _LEADING_NUMBER.fullmatch(name)):
            parts = numbered(found[1])
        if parts.is_question or (parts.number and parts.word in QUESTION_OR_PART):
            return QuestionMention(names, parts.number, parts.word)
    return QuestionMention(names)


def _without_zeros(name: str) -> str:
    """Spreadsheets turn 007 into 7, and pandas turns it into 7.0."""
    match = re.fullmatch(r"0*([1-9]\d*+|0)(\.0+)?", text := folded(name))
    return match[1] if match else text


def _as_r_writes(name: str) -> str:
    """R's read.csv turns the heading "1 a" into "X1.a"."""
    return folded(re.sub(r"[^\w.]", ".", name if name[:1].isalpha() else f"X{name}"))


def _from_r(name: str) -> str:
    return folded(name if name[:1].isalpha() or "." not in name or number(name) is not None else f"X{name}")


def _unstacked(name: str) -> str:
    """Headings in two rows are joined as "Test 1: Q2" or as "A.1"."""
    return re.sub(r": |(?<=[^\W\d])\.(?=\d)", " ", folded(name))


def _wording(label: str) -> str:
    """What follows the label's number, unless that could as well head another kind of column."""
    parts = numbered(label)
    is_other = number(parts.text) is not None or names_learners(parts.text) or parts.text in TOTAL
    return folded(parts.text) if parts.is_question and not is_other else ""


# How a name in the model and one in a table are made alike, the strictest first.
_SPELLINGS: list[tuple[Callable[[str], str], Callable[[str], str]]] = [
    (str.strip, str.strip),
    (folded, folded),
    (_without_zeros, _without_zeros),
    (_as_r_writes, _from_r),
    (folded, _unstacked),
    (_wording, folded),
]


def _shown_number(item: Item) -> tuple[str, ...]:
    """The number that the user sees on it."""
    label = numbered(item.label)
    return label.number if item.label != item.id and label.is_question else ()


class QuestionNames:
    """An exact spelling counts before a loose one, an id before a label, and a whole before its steps.

    `match` says whether a heading such as Q6 means that id, or the question whose label starts with 6.
    """

    def __init__(self, model: Model, match: str | None = None) -> None:
        self.model, self._match = model, match
        steps = [question for question in model.questions if model.graded_with(question.id)]
        self._ids = {item.id for item in (*model.items, *steps)}
        self._misleading = {
            item.id
            for item in (*model.items, *steps)
            if (own := numbered(item.id)).is_question and _shown_number(item) not in ((), own.number)
        }
        self._indexes: list[tuple[Callable[[str], str], dict[str, list[str]], str]] = []
        for (in_model, in_table), field, items in product(_SPELLINGS, ("id", "label"), (model.items, steps)):
            index: dict[str, list[str]] = {}
            for item in items:
                if not (field == "id" and match == "label" and item.id in self._misleading):
                    index.setdefault(in_model(getattr(item, field)), []).append(item.id)
            index.pop("", None)
            self._indexes += [(in_table, index, field)] if index else []
        self._known = {"": Match([])}
        self._by_number = _by_number(steps) | _by_number(model.items)

    def matches(self, name: str) -> list[str]:
        """The ids of the questions that `name` could mean."""
        return self._match_of(name).questions

    def named(self, name: str) -> list[str]:
        """The same for a name that the user gives, where an id is always meant."""
        return [name] if name in self._ids else self.matches(name)

    def rival(self, match: Match) -> str | None:
        """For a match by an id whose label shows another number: the question that shows the id's, or ""."""
        if self._match or match.way != "id" or self._misleading.isdisjoint(match.questions):
            return None
        return self._by_number.get(numbered(match.questions[0]).number, "")

    def check_numbers(self, matches: Mapping[str, tuple[str, Match]]) -> None:
        """An id such as q6 only tells when a question was drawn, so a heading Q6 may mean another one."""
        for question, (name, match) in matches.items():
            if rival := self.rival(match):
                own, other = self.label(question), self.label(rival)
                text = f"{excerpt(name)} has the number of {other}, but is the id of {own}. Which is meant?"
                raise ChoiceNeededError("match", text, MATCHES)

    def label(self, question: str) -> str:
        """In quotes, for a message."""
        return excerpt(self.model.item(question).label)

    def match_cells(self, cells: Iterable[str]) -> list[list[str]]:
        """The ids that each could mean, in a column that names questions."""
        return [match.questions for match in self.match([mention_in((cell,)) for cell in cells])]

    def _match_of(self, name: str) -> Match:
        if name not in self._known:
            found = (Match(index.get(spelling(name), []), field) for spelling, index, field in self._indexes)
            self._known[name] = next((each for each in found if each.questions), Match([]))
        return self._known[name]

    def match(self, mentions: Sequence[QuestionMention]) -> list[Match]:
        matches = list(map(self._by_name, mentions))
        series: dict[str, dict[int, str]] = {}
        for at, mention in enumerate(mentions):
            if question := self._by_number.get(mention.number):
                series.setdefault(mention.series, {})[at] = question
        # A series that counts from 0 would be out by one.
        from_zero = {each.series for each in mentions if each.number == ("0",)}
        taken = {question for match in matches for question in match.questions}

        def agrees(at: int, question: str) -> bool:
            return question in matches[at].questions if matches[at].questions else question not in taken

        sound = [
            found
            for word, found in series.items()
            if word not in from_zero or ("0",) in self._by_number
            if all(map(agrees, found, found.values())) and (len(found) > 1 or not taken or word in QUESTION)
        ]
        for found in sound:
            rivals = (other for other in sound if other is not found and len(other) >= len(found))
            if all(set(found.values()).isdisjoint(other.values()) for other in rivals):
                for at, question in found.items():
                    if matches[at].questions != [question]:
                        matches[at] = Match([question], "number")
        return matches

    def _by_name(self, mention: QuestionMention) -> Match:
        found = [each for each in map(self._match_of, mention.names) if each.questions]
        return min(found, key=lambda each: (len(each.questions), each.way == "id"), default=Match([]))


class AnyNumbers(QuestionNames):
    """Takes whatever is numbered as a question for one, so that a table shows its shape without the model."""

    def match(self, mentions: Sequence[QuestionMention]) -> list[Match]:
        return [Match([".".join(each.number)] if each.number else [], "number") for each in mentions]


def _by_number(items: Iterable[Item]) -> dict[tuple[str, ...], str]:
    """A number in the label counts before one in the id, which may only tell when the question was drawn."""
    in_labels, in_ids = [], []
    for item in items:
        if shown := _shown_number(item):
            in_labels.append((shown, item.id))
        elif own := numbered(item.id).number:
            in_ids.append((own, item.id))
    found: dict[tuple[str, ...], str] = {}
    for pairs in (in_ids, in_labels):
        uses = Counter(key for key, _ in pairs)
        found |= {key: item if uses[key] == 1 else "" for key, item in pairs}
    return found
