"""Rows whose label says that they are no learner: a key, full marks, averages."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from noisygate.formats.answers.roles import RowRole
from noisygate.formats.answers.spellings import given, is_right_or_wrong
from noisygate.formats.answers.vocabulary import ABOUT_ROW, FULL_ROW, KEY_ROW, NO_LEARNER, SUMMARY_ROW
from noisygate.formats.tables.cells import number
from noisygate.formats.tables.sheets import Row
from noisygate.formats.tables.vocabulary import plain, words_in

_GIVEN_NAMES = {"Max", "Min", "max", "min", "MAX", "MIN", "Maks", "Massimo", "Suma", "Soma"}
_GIVEN_NAMES |= {"Máximo", "Maximo", "Máxima"}
_BLANKS = ("", "NA")
_SHORT_TOTALS = {"total", "sum", "mean", "media"}


class Labels(NamedTuple):
    """Where rows have their label: with the names, or if those are empty before the first question."""

    names: Sequence[int]
    leading: Sequence[int]
    answers: Sequence[int]

    def of(self, row: Row) -> str:
        for columns in (self.names, self.leading):
            if words := [
                cell for cell in map(row.cell, columns) if cell not in _BLANKS and number(cell) is None
            ]:
                return " ".join(dict.fromkeys(words))
            if any(row.cell(at).strip("0") not in _BLANKS for at in columns):
                break
        return ""

    def role(self, row: Row) -> RowRole:
        label = self.of(row)
        cells = given(map(row.cell, self.answers)) if plain(label) in _SHORT_TOTALS else []
        return RowRole.LEARNER if cells and all(map(is_right_or_wrong, cells)) else role_of_label(label)


@lru_cache(maxsize=4096)
def role_of_label(label: str) -> RowRole:
    """It counts only if it has no other words, since Max Key may be a learner.

    >>> [role_of_label(label).name for label in ("Max marks", "Class average 2026", "Key", "Max", "Ana Key")]
    ['FULL', 'UNUSED', 'KEY', 'LEARNER', 'LEARNER']
    """
    words = words_in(label)
    if sum(map(str.isalpha, words)) > 1:
        words = tuple(word for word in words if not word[0].isdigit())
    if (text := " ".join(words)) not in NO_LEARNER or label in _GIVEN_NAMES:
        return RowRole.LEARNER
    if FULL_ROW.occurs_in(text):
        return RowRole.FULL
    if SUMMARY_ROW.occurs_in(text) or ABOUT_ROW.occurs_in(text):
        return RowRole.UNUSED
    return RowRole.KEY if KEY_ROW.occurs_in(text) else RowRole.FULL


def may_hold_labels(cells: Iterable[str]) -> bool:
    """For many rows at once, which is far quicker than asking each."""
    return not NO_LEARNER.phrases.isdisjoint(plain(" ".join(cells)).split())
