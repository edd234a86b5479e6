"""How questions and their parts are numbered."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from noisygate.formats.tables.cells import are_distinct, folded
from noisygate.formats.tables.vocabulary import QUESTION, plain

_NUMBERED = re.compile(
    r"""(?P<word>(?:[^\W\d_]{1,20}+[ _]?){0,3}?) [ ._\#°-]{0,3}
    (?P<number>\d{1,9}+ (?:[ ._-]?[(\[]?(?:\d{1,3}+|[ivx]{2,4}+|[^\W\d_](?![^\W\d_ivx]))[)\]]?){0,3})
    (?: (?:[.:)]|\ [-–:]) (?:\ (?!\w+\.?\ \d{4}\b)(?P<text>.+))? )?""",
    re.VERBOSE | re.IGNORECASE,
)
_SUM = re.compile(r"[\d.]+ [-–:] \d")
_LEADING_NUMBER = re.compile(r"\D*\d+(?:\.\d+)*")
_LETTERED_PART = re.compile(r"[(\[]?(?:[^\W\d_]|[ivx]{2,4})[)\].]?")
_ANY_PART = re.compile(rf"{_LETTERED_PART.pattern}|\(?\d{{1,2}}[).]?")
QUESTION_INITIALS = frozenset(["f", "p", "d", "v", "i", "a", "no", "nr"])


class NumberedName(NamedTuple):
    """A name such as "Question 2b: Add", taken apart. Without a `number` it is all empty."""

    word: str = ""
    number: tuple[str, ...] = ()
    text: str = ""

    @property
    def is_question(self) -> bool:
        return bool(self.number) and (self.word in ("", *QUESTION_INITIALS) or self.word in QUESTION)


@lru_cache(maxsize=8192)
def numbered(name: str) -> NumberedName:
    """
    >>> tuple(numbered("Q. 01(a)")), tuple(numbered("2: Add"))
    (('q', ('1', 'a'), ''), ('', ('2',), 'Add'))
    >>> numbered("3. März 2026").number, numbered("12 - 5").number
    ((), ())
    """
    if not (found := _NUMBERED.fullmatch(" ".join(unicodedata.normalize("NFKC", name).split()))):
        return NumberedName()
    if not found["word"] and _SUM.match(found.string):
        return NumberedName()
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"^(\d+)\.0+$", r"\1", found["number"].lower()))
    number = tuple(part.lstrip("0") or "0" for part in parts)
    return NumberedName(plain(found["word"]), number, found["text"] or "")


@lru_cache(maxsize=8192)
def is_numbered(name: str) -> bool:
    """Whether it is a number, after one word at most.

    >>> [is_numbered(name) for name in ("3", "2(b)", "E12", "Aufgabe 1.2", "add", "2 + 2", "2: Add")]
    [True, True, True, True, False, False, False]
    """
    parts = numbered(folded(name[:50]))
    return bool(parts.number) and not parts.text and " " not in parts.word


def is_bare_number(name: str) -> bool:
    return is_numbered(name) and not numbered(name).word


def is_question_name(name: str) -> bool:
    return is_numbered(name) and numbered(name).word in QUESTION


def is_part(name: str) -> bool:
    return bool(_ANY_PART.fullmatch(folded(name)))


def is_lettered_part(name: str) -> bool:
    return bool(_LETTERED_PART.fullmatch(folded(name)))


def filled_forward(names: Sequence[str]) -> list[str]:
    """A blank stands for the name before it."""
    return list(accumulate(names, lambda before, name: name or before, initial=""))[1:]


def joined(whole: str, part: str) -> str:
    """
    >>> [joined(*pair) for pair in [("1", "2"), ("1", "b"), ("3", "3a"), ("Algebra", "basic"), ("4", "")]]
    ['1.2', '1b', '3a', 'Algebra: basic', '4']
    """
    if not (whole and part):
        return part or whole
    if is_lettered_part(part) and (whole[-1].isdigit() or not part[0].isalpha()):
        return whole + part
    if is_part(part):
        return f"{whole.rstrip('.')}.{part}"
    return part if part.startswith(whole) else f"{whole}: {part}"


def with_parts(wholes: Sequence[str], parts: Sequence[str]) -> list[str]:
    """A lone part with its whole's own name is just one cell that was merged across both.

    >>> with_parts(["1", "1", "2"], ["1", "2", "2"])
    ['1.1', '1.2', '2']
    """
    counts = Counter(whole for whole, _ in set(zip(wholes, parts, strict=True)))
    return [
        whole if whole == part and counts[whole] == 1 else joined(whole, part)
        for whole, part in zip(wholes, parts, strict=True)
    ]


def without_points(names: Sequence[str]) -> list[str]:
    """pandas writes 1.0 for 1 in a column that has gaps."""
    if all(re.fullmatch(r"\d+\.0", name) for name in names if name):
        return [name.removesuffix(".0") for name in names]
    return list(names)


def with_their_numbers(names: Sequence[str]) -> list[str]:
    """Give lone letters the number before them, where they cannot be names by themselves.

    >>> with_their_numbers(["1a", "b", "2a", "b"]), with_their_numbers(["1a", "b"])
    (['1a', '1b', '2a', '2b'], ['1a', 'b'])
    """
    if are_distinct([name for name in names if is_lettered_part(name)]):
        return list(names)
    full, number = [], ""
    for name in names:
        if is_lettered_part(name):
            full.append(joined(number, name))
        else:
            number = match[0] if (match := _LEADING_NUMBER.match(name)) else ""
            full.append(name)
    return full
