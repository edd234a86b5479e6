"""What a row's label and details say about whether it is a learner."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from noisygate.formats.answers.roles import RowRole
from noisygate.formats.answers.spellings import given, is_right_or_wrong
from noisygate.formats.answers.vocabulary import ABOUT_ROW, FULL_ROW, KEY_ROW, NO_LEARNER, SUMMARY_ROW
from noisygate.formats.tables.cells import MISSING, folded, number
from noisygate.formats.tables.sheets import Row
from noisygate.formats.tables.vocabulary import plain, words_in

_GIVEN_NAMES = {"Max", "Min", "max", "min", "MAX", "MIN", "Maks", "Massimo", "Suma", "Soma"}
_GIVEN_NAMES |= {"Máximo", "Maximo", "Máxima"}
_CODE = re.compile(r"[\d@]")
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


class Apartness(NamedTuple):
    """How a row's name and details differ from the learners'."""

    is_nameless: bool
    is_word_among_codes: bool
    has_label_among_numbers: bool
    lacks: int

    @property
    def clearly(self) -> bool:
        return self.is_nameless or self.is_word_among_codes or self.lacks > 1


class Details:
    """What some rows have before their answers. They go by their index here."""

    def __init__(self, rows: Sequence[Row], labels: Labels, names: Sequence[int]) -> None:
        self._rows, self._labels = rows, labels
        details = [[row.cell(at) for at in labels.leading] for row in rows]
        whole_names = [" ".join(filter(_says, map(row.cell, names))) for row in rows]
        self._filled = np.array([list(map(_says, cells)) for cells in details], dtype=bool)
        self._numeric = np.array([[cell.isdecimal() for cell in cells] for cells in details], dtype=bool)
        self._coded = np.array([bool(_CODE.search(name)) for name in whole_names])
        self.named = np.array(list(map(bool, whole_names)))

    def apartness(self, at: int, others: list[int], is_export: bool) -> Apartness:
        """An export gives every learner the same details, however few they are."""
        is_enough = len(others) > 2
        lacks = int((~self._filled[at] & self._filled[others].all(axis=0)).sum())
        return Apartness(
            not self.named[at] and self.named[others].mean() > 0.8,
            is_enough and bool(self.named[at] and not self._coded[at] and self._coded[others].all()),
            (self._filled[at] & ~self._numeric[at] & self._numeric[others].all(axis=0)).any(),
            lacks if is_enough or is_export else 0,
        )

    def is_lone_label(self, at: int) -> bool:
        """Whether one cell of words is all that names it. A learner often has a number or an address too."""
        row, labels = self._rows[at], self._labels
        words = [cell for each in {*labels.names, *labels.leading} if _says(cell := row.cell(each))]
        words = [cell for cell in words if number(cell) is None]
        is_only_name = all(row.cell(each) in words or not _says(row.cell(each)) for each in labels.names)
        return len(words) == 1 and is_only_name and not ("@" in words[0] or words[0][-1].isdigit())


def is_full_name(label: str) -> bool:
    words = label.split()
    is_capitalised = len(words) > 1 and all(word[0].isupper() for word in words)
    return is_capitalised and not (NO_LEARNER.occurs_in(label) or plain(label).startswith(("max", "mak")))


def _says(cell: str) -> bool:
    return folded(cell) not in MISSING
