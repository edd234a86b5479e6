"""How a table spells marks, and when a response is the same as the key.

Case, spaces, the spelling of a number and the order in "A, C" do not matter. 1,000 is a thousand, unless
other cells show that the file has decimal commas.
"""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from noisygate.formats.tables.cells import MISSING, NO, UNCALCULATED, YES, folded, number

ColumnCells = Mapping[int, list[str]]
"""Some learners' cells, by column."""


class Mark(NamedTuple):
    """`full` is None where the cell is a bare number."""

    points: Decimal
    full: Decimal | None = None


class NoMark(Enum):
    BLANK = 0
    """Not asked, unless the user says that it is wrong."""
    NOT_ASKED = 1
    SKIPPED = 2
    """An export's dash in an attempt that was finished. The platform counts it as 0."""
    UNKNOWN = 3


RIGHT, WRONG = Mark(Decimal(1), Decimal(1)), Mark(Decimal(0), Decimal(1))

# These may be a verdict on an answer, or the answer itself.
_TRUTHS = dict.fromkeys([*YES, "si", "richtig"], RIGHT) | dict.fromkeys(NO, WRONG)
_INITIALS = {"t": RIGHT, "v": RIGHT, "w": RIGHT, "f": WRONG}
_RIGHT = "right correct ✓ ✔ ✅ korrekt juste correcto correcta corretto giusto correto certo goed juist"
_WRONG = "wrong incorrect ✗ ✘ ❌ hint incorrecto incorrecta errato sbagliato incorreto errado fout onjuist"
_BLANK = {*MISSING, "--", "<unanswered>", "unanswered", "not answered", "no answer"}
_NOT_ASKED = {
    *("not asked", "absent", "abs", "excused", "abwesend", "ausente", "assente", "afwezig"),
    *("requires grading", "needs grading", "not yet graded", "bewertung notwendig", "bisher nicht bewertet"),
    *("nécessite évaluation", "pas encore noté", "requiere calificación", "sin calificar aún"),
}
_WORDS: dict[str, Mark | NoMark] = {
    **_TRUTHS,
    **dict.fromkeys(_RIGHT.split(), RIGHT),
    **dict.fromkeys(_WRONG.split(), WRONG),
    **dict.fromkeys(_BLANK, NoMark.BLANK),
    **dict.fromkeys(_NOT_ASKED, NoMark.NOT_ASKED),
}
_OPTIONS = re.compile(r"[a-h](?: ?[,;+&] ?[a-h]| [a-h])+")
_GROUPED = {
    mark: re.compile(rf"([+-]?[1-9]\d{{0,2}}(?:[{sign} '’]\d{{3}}){{1,9}})([{mark}]\d{{1,40}})?")
    for mark, sign in (".,", ",.")
}
_DECIMAL_COMMA = re.compile(r"[+-]?(\d+,(\d\d?|\d{4,})|0,\d+)")
_ABSENT = {"a", "ab"}
_LETTERED = re.compile(r"\(?([a-z])[.)](?: .*)?")


@lru_cache(maxsize=4096)
def mark_in(cell: str) -> Mark | NoMark:
    """
    >>> mark_in("Yes") == RIGHT, mark_in("0,5").points, mark_in("1.00 / 2").full, mark_in("-- / 2").name
    (True, Decimal('0.5'), Decimal('2'), 'NOT_ASKED')
    """
    text = folded(cell)
    if text in _WORDS:
        return _WORDS[text]
    if (value := number(text)) is not None:
        return Mark(value, Decimal(1) if text.endswith("%") else None)
    above, _, below = (part.strip() for part in text.partition("/"))
    if (full := number(below)) is None or full < 0:
        return NoMark.UNKNOWN
    if above in _BLANK or not full:
        return NoMark.NOT_ASKED
    return NoMark.UNKNOWN if (points := number(above)) is None else Mark(points, full)


@lru_cache(maxsize=4096)
def is_text(cell: str) -> bool:
    return mark_in(cell) is NoMark.UNKNOWN and cell != UNCALCULATED


@lru_cache(maxsize=4096)
def is_truth(cell: str) -> bool:
    return folded(cell) in _TRUTHS


@lru_cache(maxsize=4096)
def is_right_or_wrong(cell: str) -> bool:
    mark = mark_in(cell)
    return isinstance(mark, Mark) and mark.points in (0, 1) and mark.full in (None, 1)


@lru_cache(maxsize=4096)
def _is_given(cell: str) -> bool:
    return mark_in(cell) not in (NoMark.BLANK, NoMark.NOT_ASKED)


def given(cells: Iterable[str]) -> list[str]:
    return list(filter(_is_given, cells))


def says_absent(cell: str) -> bool:
    """Only among marks, since it may also be an option."""
    return cell.casefold() in _ABSENT


def is_mostly_text(cells: Iterable[str]) -> bool:
    filled = given(cells)
    texts = list(filter(is_text, filled))
    is_absence = len(texts) < len(filled) and len(set(texts)) == 1 and says_absent(texts[0])
    return 2 * len(texts) > len(filled) and not is_absence


def decimal_mark_in(cells: Iterable[str]) -> str:
    """It tells whether 1,000 is a thousand or one."""
    return "," if any("," in cell and _DECIMAL_COMMA.fullmatch(cell) for cell in cells) else "."


def _amount(text: str, decimal_mark: str) -> Decimal | None:
    """
    >>> [str(_amount(*each)) for each in [("1,000", "."), ("1,000", ","), ("1.000,5", ","), ("0,125", ".")]]
    ['1000', '1.000', '1000.5', '0.125']
    """
    if found := _GROUPED[decimal_mark].fullmatch(text):
        return number(re.sub(r"[^\d+-]", "", found[1]) + (found[2] or ""))
    return number(text)


def marked(response: str, key: str, decimal_mark: str = ".") -> Mark | NoMark:
    """A key may accept several responses, with | between them.

    >>> pairs = [("b", "A|B"), ("0,50", ".5"), ("C, A", "a;c"), ("WAHR", "T"), ("B) 42", "B"), ("BA", "AB")]
    >>> [marked(*pair) == RIGHT for pair in pairs]
    [True, True, True, True, True, False]
    """
    if UNCALCULATED in (response, key):
        return NoMark.UNKNOWN
    text, wanted = folded(response), folded(key)
    # In |x| the bars belong to the answer.
    accepted = parts if all(parts := [part.strip() for part in wanted.split("|")]) else []
    if text not in ("", "-") and any(_is_same(text, each, decimal_mark) for each in (wanted, *accepted)):
        return RIGHT
    if text in _NOT_ASKED:
        return NoMark.NOT_ASKED
    if text in _BLANK - {"none", "null"}:
        return NoMark.BLANK
    return WRONG if wanted not in ("", "-") else NoMark.NOT_ASKED


def _is_same(text: str, key: str, decimal_mark: str) -> bool:
    if text == key:
        return True
    if (value := _amount(key, decimal_mark)) is not None:
        return _amount(text, decimal_mark) == value
    if text in _TRUTHS or key in _TRUTHS:
        return _TRUTHS.get(text, _INITIALS.get(text)) == _TRUTHS.get(key, _INITIALS.get(key))
    if _OPTIONS.fullmatch(key) or _OPTIONS.fullmatch(text):
        return sorted(re.sub("[ ,;+&]", "", text)) == sorted(re.sub("[ ,;+&]", "", key))
    return bool((option := _LETTERED.fullmatch(text)) and option[1] == key)
