"""What the names in a row or a column say about it."""

import re
from collections.abc import Callable, Sequence

from noisygate.formats.q_matrix import vocabulary
from noisygate.formats.tables.numbering import is_bare_number, is_lettered_part, is_numbered, joined, numbered

_LEADING_NUMBER = re.compile(r"\D*\d+(?:\.\d+)*")
_STANDARD = re.compile(r"(K|\d{1,2}|HS[A-Z])[.-][A-Z]{1,3}(\.[A-Z])?\.\d{1,2}[a-z]?")


def is_skill_name(name: str) -> bool:
    return is_numbered(name) and numbered(name).word in vocabulary.SKILL


def is_standard(name: str) -> bool:
    """As the Common Core numbers what pupils should learn.

    >>> [is_standard(name) for name in ("6.RP.1", "K.CC.A.2", "HSA-REI.B.4a", "1.2", "1.a.2")]
    [True, True, True, False, False]
    """
    return bool(_STANDARD.fullmatch(name))


def is_numbered_part(name: str) -> bool:
    """
    >>> [is_numbered_part(name) for name in ("1a", "2(b)", "2", "1.2", "A1")]
    [True, True, False, False, False]
    """
    return is_bare_number(name) and any(map(str.isalpha, name))


def mostly(test: Callable[[str], object], names: Sequence[str]) -> bool:
    return 2 * sum(map(bool, map(test, names))) > len(names)


def are_distinct(names: Sequence[str]) -> bool:
    """Whether each is there, and is different."""
    return all(names) and len(set(names)) == len(names)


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
