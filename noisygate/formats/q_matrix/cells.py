"""What a cell of a Q-matrix holds: a tick, or a number with its range, default mark, origin and note.

Numbers other than 0 and 1 may be λ or importance. Where the sheet does not say which, the user is asked.

>>> setting = Setting(0.2, (0.1, 0.3), "from the pilot", is_default=False)
>>> setting_cell(setting)
'0.2 [0.1 to 0.3] # from the pilot'
>>> read_setting(setting_cell(setting)) == setting
True
>>> setting_cell(Setting(0.3, origin=Origin(kind="fitted", heads=6.5, tosses=20, said=0.25)))
'0.3 (fitted: 6.5 of 20.0; said 0.25)'
"""

import json
import re
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.choices import ChoiceNeededError, check_choice
from noisygate.formats.messages import excerpt
from noisygate.formats.tables.cells import MISSING, NO, YES, folded, number
from noisygate.model import Setting, defaults
from noisygate.model.entries import Origin

DEFAULT_MARK = "(default)"
_NAME = r'"(?:[^"\\]|\\.)*+"'
_PARTS = re.compile(
    r"(?P<value>[^\[(#]++)(?:\[(?P<low>[^\]t]++)to(?P<high>[^\]]++)\])?\s*+"
    rf"(?P<default>{re.escape(DEFAULT_MARK)})?\s*+"
    rf"(?:\((?P<kind>worked out|pooled|fitted)(?::(?P<details>(?:{_NAME}|[^\")])*+))?\))?\s*+"
    r"(?:#(?P<note>.*))?",
    re.DOTALL | re.IGNORECASE,
)
_DETAIL = re.compile(
    rf"\s*(?:(?P<name>{_NAME}) (?P<value>[^\s;]+)(?: × (?P<weight>[^\s;]+))?"
    r"|(?P<heads>[^\s;]+) of (?P<tosses>[^\s;]+)|said (?P<said>[^\s;]+))\s*(?:;|$)"
)
_TICKS = YES | {*"x×*•●√✓✔✅☑☒\u0445"}
_BLANKS = NO | MISSING | {"☐"}
CELLS = {
    "importance": "Importance: a higher number means that the skill matters more",
    "lambda": "λ (lambda): a higher number means that the skill matters less",
}
ZEROS = {"no-link": "The skill has no bearing on the question", "decisive": "λ is 0: the skill is decisive"}
_ONLY_MARKS = "The cells only mark which links exist, so each link has a default importance until you set it."
_DEFAULT_LINK = Setting.default(defaults.LAMBDA)


# Each cell is looked at several times, and most cells are alike.
@lru_cache(maxsize=4096)
def is_tick(cell: str) -> bool:
    return folded(cell) in _TICKS


@lru_cache(maxsize=4096)
def is_blank(cell: str) -> bool:
    return folded(cell) in _BLANKS


@lru_cache(maxsize=4096)
def leading_number(cell: str) -> Decimal | None:
    parts = _PARTS.fullmatch(cell)
    return number(parts["value"]) if parts else None


@lru_cache(maxsize=4096)
def is_value(cell: str) -> bool:
    """Whether a cell holds a mark or a probability, as opposed to a name or nothing."""
    if (value := leading_number(cell)) is not None:
        return 0 <= value <= 1
    return bool(cell) and (is_tick(cell) or is_blank(cell))


def is_share(text: str) -> bool:
    """Whether it is a probability that could not be a plain mark."""
    value = leading_number(text)
    return value is not None and 0 <= value <= 1 and number(text) not in (0, 1)


def setting_cell(setting: Setting) -> str | float:
    extras = [
        *([f"[{setting.range[0]!r} to {setting.range[1]!r}]"] if setting.range else []),
        *([DEFAULT_MARK] if setting.is_default else []),
        *([_origin_mark(setting.origin)] if setting.origin else []),
        *([f"# {setting.note}"] if setting.note else []),
    ]
    return " ".join([repr(setting.value), *extras]) if extras else setting.value


def _origin_mark(origin: Origin) -> str:
    details = [
        f"{json.dumps(voice.name, ensure_ascii=False)} {voice.value!r}"
        + f" × {voice.weight!r}" * (voice.weight != 1)
        for voice in origin.voices
    ]
    details += [f"{origin.heads!r} of {origin.tosses!r}"] if origin.tosses else []
    details += [] if origin.said is None else [f"said {origin.said!r}"]
    return f"({': '.join(filter(None, [origin.kind, '; '.join(details)]))})"


def _origin(kind: str, details: str) -> Origin:
    """Raises ValueError for details that `_origin_mark` would not write."""
    fields: dict[str, Any] = {"kind": kind.lower(), "voices": []}
    while details:
        if not (found := _DETAIL.match(details)):
            raise ValueError(details)
        given = {key: json.loads(text) for key, text in found.groupdict().items() if text}
        fields |= {"voices": [*fields["voices"], given]} if "name" in given else given
        details = details[found.end() :]
    return Origin.model_validate(fields)


def read_setting(cell: str, complement: bool = False) -> Setting:
    """With `complement`, one minus the numbers. That is done in decimals, so that 0.8 gives just 0.2."""
    parts = _PARTS.fullmatch(cell)
    texts = [text for text in parts.group("value", "low", "high") if text] if parts else [cell]
    value, *range_values = (float(1 - share if complement else share) for share in map(_probability, texts))
    span = (min(range_values), max(range_values)) if range_values else None
    if span and not span[0] <= value <= span[1]:
        raise FormatError(f"the range in {excerpt(cell)} must contain its number")
    note = (parts["note"] or "").strip() if parts else ""
    if len(note) > limits.NOTE_LENGTH:
        raise FormatError(f"the note has {len(note):,} characters, and the limit is {limits.NOTE_LENGTH:,}")
    try:
        # An origin speaks of the number as the model holds it, and not of its complement.
        origin = _origin(parts["kind"], parts["details"] or "") if parts and parts["kind"] else None
    except ValueError:
        raise FormatError(
            f"the brackets in {excerpt(cell)} are not understood; remove them, or leave them as they were"
        ) from None
    return Setting(value, span, note, bool(parts and parts["default"]), origin)


def _probability(text: str) -> Decimal:
    value = number(text)
    if value is None:
        raise FormatError(f"{excerpt(text)} is not understood; write a number between 0 and 1")
    if not 0 <= value <= 1:
        hint = " (a percentage needs its % sign)" if 1 < value <= 100 and "%" not in text else ""
        raise FormatError(f"{excerpt(text)} must be between 0 and 1{hint}")
    return value.copy_abs()


class CellMeaning(NamedTuple):
    """`cells` is "marks" or a key of CELLS. A number in `no_link` stands for the absence of a link."""

    cells: str
    no_link: tuple[int, ...]
    note: str
    tick: str | None = None
    """The table's own sign for a link, where it has just one."""

    def link(self, cell: str) -> Setting | None:
        """The λ that a cell gives, or None for no link."""
        if not cell or is_blank(cell) or number(cell) in self.no_link:
            return None
        if is_tick(cell) or cell == self.tick or (self.cells == "marks" and number(cell) == 1):
            return _DEFAULT_LINK
        if leading_number(cell) is None:
            raise FormatError(
                f"{excerpt(cell)} is not understood; write 1 or x for a link, 0 or nothing for none, "
                "or a number between 0 and 1"
            )
        return read_setting(cell, complement=self.cells == "importance")


def cell_meaning(texts: list[str], declared: str | None, cells: str | None, zeros: str | None) -> CellMeaning:
    """`texts` are those of the cells where a link could be."""
    check_choice("cells", cells, CELLS)
    check_choice("zeros", zeros, ZEROS)
    if declared:
        if cells not in (None, declared):
            raise FormatError(
                f"the sheet says that its cells are {declared}, so they cannot be read as {cells}"
            )
        no_link = (0,) if declared == "importance" else ()
        return CellMeaning(declared, no_link, f"The sheet says that its numbers are {declared}.")
    shares = [text for text in texts if is_share(text)]
    if not shares:
        signs = [text for text in texts if text]
        is_one_sign = len(signs) == 1 < len(texts) and leading_number(signs[0]) is None
        return CellMeaning("marks", (0,), _ONLY_MARKS, signs[0] if is_one_sign else None)
    if cells is None:
        question = f"The table has numbers such as {excerpt(shares[0])}. What do they measure?"
        raise ChoiceNeededError("cells", question, CELLS)
    if cells == "importance":
        return CellMeaning(cells, (0,), "The numbers were read as importance; 0 or nothing means no link.")
    numbers = set(map(number, texts))
    # With neither blanks nor ones, 0 may be the sheet's way to say "no link": the opposite of λ = 0.
    if zeros is None and 0 in numbers and 1 not in numbers and not any(map(is_blank, texts)):
        raise ChoiceNeededError("zeros", "No cell is blank, and some are 0. What does 0 mean?", ZEROS)
    if zeros == "no-link":
        return CellMeaning(cells, (0, 1), "The numbers were read as λ; 0, 1 or nothing means no link.")
    note = "The numbers were read as λ; 1 or nothing means no link, and 0 a decisive one."
    return CellMeaning(cells, (1,), note)
