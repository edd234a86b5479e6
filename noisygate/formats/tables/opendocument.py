"""What calamine does not tell of an .ods file: its size before it is unfolded, merges and shown text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from noisygate import limits
from noisygate.formats.tables.cells import UNCALCULATED, number
from noisygate.formats.tables.sheets import check_area, check_cells
from noisygate.formats.tables.workbooks import Merge, check_unpacked

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_PADDED = re.compile(r"0\d+|\d+[.,]\d*0")


@dataclass
class Survey:
    """Of one sheet. `shown` has, by row and column, the cells whose value alone would mislead."""

    merges: list[Merge] = field(default_factory=list)
    shown: dict[int, dict[int, str]] = field(default_factory=dict)
    rows: int = 0
    height: int = 0
    width: int = 0
    letters: int = 0

    def as_shown(self, lines: Iterable[list[str]]) -> Iterator[list[str]]:
        lines = iter(lines)
        for row in range(1, self.height + 1):
            cells = next(lines, [])
            cells.extend([""] * (self.width - len(cells)))
            for column, text in self.shown.get(row, {}).items():
                cells[column] = text
            yield cells

    def add(self, row: Element) -> None:
        """A few bytes can repeat a cell a million times, so the limits are checked on the counts."""
        first, repeats = self.rows + 1, _count(row, "number-rows-repeated")
        self.rows += repeats
        end, shown = 0, {}
        for cell in row:
            start, end = end, end + _count(cell, "number-columns-repeated")
            if not (len(cell) or f"{_OFFICE}value-type" in cell.attrib or f"{_TABLE}formula" in cell.attrib):
                continue
            self.height, self.width = self.rows, max(self.width, end)
            self.letters += _length(cell) * (end - start) * repeats
            check_area(self.height, "row", self.width, "column", limits.WORKBOOK_CELLS)
            check_unpacked(self.letters)
            down = _count(cell, "number-rows-spanned")
            across = _count(cell, "number-columns-spanned")
            if down * across > 1:
                self.merges.append(Merge(range(first, first + down), range(start, start + across)))
            if text := _shown(cell):
                shown.update(dict.fromkeys(range(start, end), text))
        if shown:
            self.shown.update(dict.fromkeys(range(first, first + repeats), shown))


def survey(content: IO[bytes]) -> dict[str, Survey]:
    """By the name of each sheet. Raises FormatError for a workbook past the limits."""
    surveys = {}
    sheet = Survey()
    cells = 0
    letters = 0
    for _, element in iterparse(content):
        if element.tag == f"{_TABLE}table-row":
            sheet.add(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            # calamine unfolds all sheets at once.
            cells, letters = cells + sheet.height * sheet.width, letters + sheet.letters
            check_cells(cells, limits.WORKBOOK_CELLS)
            check_unpacked(letters)
            surveys[element.get(f"{_TABLE}name", "")], sheet = sheet, Survey()
    return surveys


def _count(element: Element, name: str) -> int:
    return max(int(element.get(_TABLE + name, 1)), 1)


def _length(cell: Element) -> int:
    spaces = sum(abs(int(run.get(f"{_TEXT}c", 1))) for run in cell.iter(f"{_TEXT}s"))
    return spaces + sum(map(len, cell.itertext())) + len(cell.get(f"{_OFFICE}string-value", ""))


def _shown(cell: Element) -> str:
    text = "".join(part for line in cell.findall(f"{_TEXT}p") for part in line.itertext()).strip()
    value = cell.get(f"{_OFFICE}value")
    if f"{_TABLE}formula" in cell.attrib:
        if text.startswith(("#", "Err:")):
            return text
        if not len(cell) and not any(
            key.startswith(_OFFICE) and key.endswith("value") for key in cell.attrib
        ):
            return UNCALCULATED
    is_padded = value is not None and _PADDED.fullmatch(text) and number(text) == number(value)
    return text.replace(",", ".") if is_padded else ""
