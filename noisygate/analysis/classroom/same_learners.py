"""Finding each learner again in a class's other sittings, by name. What is in doubt is never merged."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from noisygate.checkpoints import checkpoint

# Only the accents of Latin, Greek and Cyrillic. In other scripts a combining mark makes another syllable.
_UNSPELT = re.compile("[\u0300-\u036f\u00ad\u200b-\u200f'’`]")
_STROKED = str.maketrans("øłđħı", "oldhi")
_BETWEEN_WORDS = re.compile(r"[\s,.;:_@()/‐–-]+")  # noqa: RUF001
_NAMELESS = re.compile(r"row \d+|column [A-Z]+")
"""As the readers call a learner who has no name. A place in one file says nothing about another file."""
_ALIKE = 0.75


class Attendee(NamedTuple):
    """A learner in one sitting."""

    id: str
    name: str


@dataclass(eq=False)
class Person:
    entries: dict[int, Attendee] = field(default_factory=dict)
    """By sitting, in order."""

    @property
    def latest(self) -> Attendee:
        return next(reversed(self.entries.values()))


class DoubtfulMatch(NamedTuple):
    """Two who may be one learner, each with the number of their sitting."""

    earlier: tuple[int, Attendee]
    later: tuple[int, Attendee]


class Matching(NamedTuple):
    people: list[Person]
    doubts: list[DoubtfulMatch]


def match_learners(sittings: Sequence[Sequence[Attendee]], said: Mapping[frozenset[str], bool]) -> Matching:
    """`said` holds the user's word on pairs of ids: whether they are one learner.

    >>> found = match_learners([[Attendee("1", "Zoë Ash"), Attendee("2", "Bo Elm")],
    ...                         [Attendee("3", "ASH, Zoe"), Attendee("4", "B. Elm")]], {})
    >>> [[entry.id for entry in person.entries.values()] for person in found.people]
    [['1', '3'], ['2'], ['4']]
    >>> [(doubt.earlier[1].name, doubt.later[1].name) for doubt in found.doubts]
    [('Bo Elm', 'B. Elm')]
    """
    verdicts: defaultdict[str, dict[str, bool]] = defaultdict(dict)
    for (one, other), is_same in said.items():
        verdicts[one][other] = verdicts[other][one] = is_same
    people, doubts = list[Person](), list[DoubtfulMatch]()
    for number, entries in enumerate(sittings):
        _match_as_said(people, number, entries, verdicts)
        _match_by_name(people, number, _unmatched(people, number, entries), verdicts)
        new = _unmatched(people, number, entries)
        doubts += _doubts(people, number, new, verdicts)
        people += [Person({number: entry}) for entry in new]
    return Matching(people, doubts)


_Verdicts = Mapping[str, Mapping[str, bool]]


def _unmatched(people: list[Person], number: int, entries: Sequence[Attendee]) -> list[Attendee]:
    taken = {person.entries.get(number) for person in people}
    return [entry for entry in entries if entry not in taken]


def _is_refused(person: Person, entry: Attendee, verdicts: _Verdicts) -> bool:
    return any(verdicts[entry.id].get(other.id) is False for other in person.entries.values())


def _match_as_said(
    people: list[Person], number: int, entries: Sequence[Attendee], verdicts: _Verdicts
) -> None:
    owners = {entry.id: person for person in people for entry in person.entries.values()}
    for entry in entries:
        named = (owners.get(other) for other, is_same in verdicts[entry.id].items() if is_same)
        if person := next((each for each in named if each and number not in each.entries), None):
            person.entries[number] = entry


def _match_by_name(people: list[Person], number: int, entries: list[Attendee], verdicts: _Verdicts) -> None:
    """Only where the name fits one learner on either side."""
    by_name: defaultdict[tuple[str, ...], list[Person]] = defaultdict(list)
    for person in people:
        for words in {spelling(each.name) for each in person.entries.values()} - {()}:
            by_name[words] += [person] * (number not in person.entries)
    fitting = {
        entry: [each for each in by_name[spelling(entry.name)] if not _is_refused(each, entry, verdicts)]
        for entry in entries
    }
    claims = defaultdict(list)
    for entry, found in fitting.items():
        for person in found:
            claims[person].append(entry)
    for person, (entry, *rivals) in claims.items():
        if not rivals and len(fitting[entry]) == 1:
            person.entries[number] = entry


def _doubts(
    people: list[Person], number: int, entries: list[Attendee], verdicts: _Verdicts
) -> Iterator[DoubtfulMatch]:
    # Comparing all with all would take too long, and names that are alike share the start of a word.
    by_start: defaultdict[str, dict[Person, None]] = defaultdict(dict)
    for person in people:
        for start in _starts(person.latest.name) if number not in person.entries else ():
            by_start[start][person] = None
    missing = {person for each in by_start.values() for person in each}
    rare = _said_once(one.latest.name for one in missing) & _said_once(entry.name for entry in entries)
    for entry in entries:
        checkpoint()
        for person in {each: None for start in _starts(entry.name) for each in by_start[start]}:
            # A nickname or a new surname leaves only one word in common.
            shares_a_word = bool(rare.intersection(spelling(person.latest.name), spelling(entry.name)))
            is_doubtful = shares_a_word or are_alike(person.latest.name, entry.name)
            if is_doubtful and not _is_refused(person, entry, verdicts):
                yield DoubtfulMatch((max(person.entries), person.latest), (number, entry))


def _said_once(names: Iterable[str]) -> set[str]:
    """The words that only one of the names has. Those of a numbered name, such as Learner 7, say nothing."""
    uses = Counter(word for name in names if not _numbers(name) for word in spelling(name))
    return {word for word, count in uses.items() if count == 1 and len(word) > 1}


def _starts(name: str) -> list[str]:
    return [word.lstrip("0")[:2] for word in spelling(name)]


@lru_cache(maxsize=2**15)
def spelling(name: str) -> tuple[str, ...]:
    """A name's words, without case, accents or order. Numbers keep their order.

    >>> spelling("Ó'Dubh,  SEÁN") == spelling("Sean ODubh"), spelling("1.2") == spelling("2.1")
    (True, False)
    """
    if _NAMELESS.fullmatch(name):
        return ()
    letters = _UNSPELT.sub("", unicodedata.normalize("NFKD", name.casefold())).translate(_STROKED)
    words = filter(None, _BETWEEN_WORDS.split(letters))
    return tuple(sorted(words, key=lambda word: "" if _numbers(word) else word))


def _numbers(text: str) -> list[str]:
    """Without the leading zeros that a spreadsheet drops."""
    return [digits.lstrip("0") for digits in re.findall(r"\d+", text)]


def are_alike(name: str, other: str) -> bool:
    """Whether one could be the other with an initial, a short form, a name left out or a typing slip.

    >>> [are_alike("Ada Müller", each) for each in ("Ada Mueller", "A. Müller", "Ada", "Bo Müller")]
    [True, True, True, False]
    >>> are_alike("L001", "L002")
    False
    """
    short, long = sorted((spelling(name), spelling(other)), key=len)
    numbers = [_numbers(" ".join(words)) for words in (short, long)]
    if not short or (all(numbers) and numbers[0] != numbers[1]):
        return False
    is_run_together = sorted("".join(short)) == sorted("".join(long))
    return is_run_together or all(any(_are_alike_words(word, each) for each in long) for word in short)


def _are_alike_words(word: str, other: str) -> bool:
    if _numbers(word) and _numbers(word) == _numbers(other):
        return True
    is_shortened = word.startswith(other) or other.startswith(word)
    return is_shortened or SequenceMatcher(None, word[:50], other[:50]).ratio() >= _ALIKE
