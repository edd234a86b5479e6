"""The ways in which people and programs spell one cell, and what the cells of a column show together."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

_NUMBER = re.compile(r"([+-]?(?:\d{1,400}(?:[.,]\d{0,400})?|[.,]\d{1,400})(?:e[+-]?\d{1,3})?) ?(%?)")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufe0f\ufeff"))
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_UNNAMED = re.compile(r"|unnamed: \d+|\.\.\.\d+")

# A spreadsheet saves TRUE and FALSE in its user's language.
_TRUE = {"true", "wahr", "vrai", "vero", "verdadero", "verdadeiro", "waar"}
_FALSE = {"false", "falsch", "faux", "falso", "onwaar"}
YES = _TRUE | {"yes", "y", "ja", "oui", "sí", "sì", "sim", "tak", "да"}
NO = _FALSE | {"no", "n", "nein", "nee", "nej", "non", "não", "nie", "нет"}
MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "."}
UNCALCULATED = "#formula never calculated"
CALCULATE = (
    "the formula has never been calculated; open the workbook in a spreadsheet program, "
    "have it recalculate, and save it again"
)
TOTALS = {"total", "totals", "sum", "average", "mean"}


def folded(text: str) -> str:
    """Text without the differences that a reader would not notice or not mean.

    >>> folded("  Long\u00a0 DIVISION ")
    'long division'
    """
    visible = text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_INVISIBLE)
    return " ".join(visible.casefold().split())


def heading_key(text: str) -> str:
    """
    >>> heading_key("Question_ID:")
    'question id'
    """
    return " ".join(re.sub(r"[_.:]", " ", folded(text)).split())


@lru_cache(maxsize=8192)
def number(text: str) -> Decimal | None:
    """A cell's number, exactly. Chances and marks are small, so a comma is a decimal comma.

    >>> number("0,25"), number("25 %"), number("high")
    (Decimal('0.25'), Decimal('0.25'), None)
    """
    match = _NUMBER.fullmatch(folded(text))
    if match is None:
        return None
    value = Decimal(match[1].replace(",", "."))
    return value.scaleb(-2) if match[2] else value


def is_unnamed(heading: str) -> bool:
    """Blank, or what pandas and R put in place of a blank heading."""
    return bool(_UNNAMED.fullmatch(folded(heading)))


def guarded(text: str) -> str:
    """Text for a CSV file, with the apostrophe that stops a spreadsheet from running it as a formula.

    >>> guarded("=1+1"), unguarded(guarded("=1+1"))
    ("'=1+1", '=1+1')
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    """Undo `guarded`, and the form ="007" that other programs write to keep leading zeros."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    match = _TEXT_FORMULA.fullmatch(text)
    return match[1] if match else text


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether a column only numbers the rows, as the index of R or pandas does."""
    return all(cell.isdecimal() for cell in cells) and not has_repeats(cells)


def mostly(test: Callable[[str], object], names: Sequence[str]) -> bool:
    return 2 * sum(map(bool, map(test, names))) > len(names)


def are_distinct(names: Sequence[str]) -> bool:
    """Whether each is there, and is different."""
    return all(names) and not has_repeats(names)


def is_serial(cells: list[str]) -> bool:
    """Whether they go up one by one, as a form numbers its responses."""
    return (
        all(map(str.isdecimal, cells))
        and len(cells) > 1
        and len(cells[0]) < 3
        and all(len(later) < 9 and int(later) == int(earlier) + 1 for earlier, later in pairwise(cells))
    )


def has_repeats(cells: Sequence[object]) -> bool:
    return len(set(cells)) < len(cells)
