"""The sheets of a workbook: .xlsx through openpyxl, and .ods and .xls through python-calamine.

A cell is given as the sheet shows it, so the ids 007 and 1.10 keep their zeros, but no digit is rounded away.
A merged cell counts in each cell that it covers, unless it is a title. A formula gives its saved result, or
`UNCALCULATED`. In .xls neither number formats nor missing results can be seen.
"""

import io
import re
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, time
from decimal import Decimal
from functools import cache, partial
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.tables.cells import UNCALCULATED, number
from noisygate.formats.tables.sheets import Row, Sheet, check_area, check_cells

SAVE_AGAIN = "save it as an Excel workbook (.xlsx) without a password, or as CSV"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK_STARTS = (_ZIP, _OLD_OFFICE)
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""")
_CALCULATES_ON_OPENING = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_RESULT_BESIDES_ZERO = re.compile(rb"</f>\s*<v>(?!0?<)")
_FIXED_DIGITS = re.compile(r"(?:#,##|#)?(0+)(?:\.(0+))?(?:_.)?(?:;.*)?")
_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_PADDED = re.compile(r"0\d+|\d+[.,]\d*0")
# calamine sets memory aside for all between the two farthest cells, and ends the process if there is none.
# An .xls file cannot be measured beforehand, so it is first opened in a process that can be spared.
_TRIAL = """
import contextlib, io, sys, python_calamine
with contextlib.suppress(ImportError, ValueError):
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
python_calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
"""
_ENDS_IN_NINE = re.compile(r"(\d+)\.(\d?9)")


class _Merge(NamedTuple):
    """Cells that show as one. Rows count from 1 and columns from 0, as in `Row`."""

    rows: range
    columns: range


def read_workbook(data: bytes) -> list[Sheet]:
    with _as_format_errors():
        if data.startswith(_OLD_OFFICE):
            check_in_a_spare_process(data)
            return _calamine_sheets(data, None)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a part declares.
            _check_unpacked(sum(part.file_size for part in archive.infolist()))
            if "content.xml" not in archive.namelist():
                return _xlsx_sheets(data, archive)
            with archive.open("content.xml") as content:
                return _calamine_sheets(data, _survey(content))


@contextmanager
def _as_format_errors() -> Iterator[None]:
    try:
        yield
    except (FormatError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged part can cause anything, and in calamine even a Rust panic.
        raise FormatError(
            f"the workbook is damaged, has a password, or is not a workbook: {SAVE_AGAIN}"
        ) from error


def _check_unpacked(size: int) -> None:
    if size > limits.WORKBOOK_UNPACKED_BYTES:
        raise FormatError(
            f"the workbook unpacks to more than {limits.WORKBOOK_UNPACKED_BYTES // 2**20} MB, the limit: "
            "save the sheet as CSV"
        )


def _check_sheets(count: int) -> None:
    if count > limits.WORKBOOK_SHEETS:
        raise FormatError(
            f"the workbook has more than {limits.WORKBOOK_SHEETS} sheets, the limit: copy one sheet out"
        )


def _cell_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case float() if value % 1 == 0:
            return str(int(value))
        case datetime() if value.time() == time():
            return value.date().isoformat()
        case _:
            return str(value).replace("_x000D_", "").strip()


def _filled_rows(lines: Callable[[], Iterable[list[str]]], merges: Sequence[_Merge]) -> Iterator[Row]:
    """Every line of a sheet goes in. A merged cell's text is given in each cell that it covers."""
    starting: dict[int, list[_Merge]] = {}
    for merge in merges:
        starting.setdefault(merge.rows.start, []).append(merge)
    spreading: list[tuple[_Merge, str]] = []
    covered = 0
    with _as_format_errors():
        for at, cells in enumerate(lines(), start=1):
            row = Row(at, cells)
            spreading = [each for each in spreading if at in each[0].rows]
            # Text that runs along a row of its own is a title, and must not pass for many headings.
            is_title = at in starting and not spreading and sum(map(bool, cells)) == 1
            for merge in starting.get(at, ()):
                if (text := row.cell(merge.columns.start)) and not (is_title and len(merge.columns) > 1):
                    spreading.append((merge, text))
            for merge, text in spreading:
                covered += len(merge.columns)
                check_cells(covered, limits.WORKBOOK_CELLS)
                cells.extend([""] * (merge.columns.stop - len(cells)))
                cells[merge.columns.start : merge.columns.stop] = [text] * len(merge.columns)
            if any(cells):
                yield row


def _xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    # Counting tags refuses in a moment what would take a minute to parse.
    for name in archive.namelist():
        if name.startswith("xl/worksheets/"):
            check_cells(archive.read(name).count(b"<c "), limits.WORKBOOK_CELLS)
    book = _open_xlsx(data, results=False)
    _check_sheets(len(book.worksheets))
    # openpyxl gives formulas or their results, never both. Only workbooks with formulas are read twice.
    results = cache(partial(_open_xlsx, data, results=True))
    settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    is_put_off, sheets = bool(_CALCULATES_ON_OPENING.search(settings)), []
    for sheet in book.worksheets:
        markup = archive.read(sheet._worksheet_path)
        # Programs that cannot calculate save 0 for every formula, and ask the spreadsheet to do it.
        has_stand_ins = is_put_off and not _RESULT_BESIDES_ZERO.search(markup)
        rows = partial(_filled_rows, partial(_xlsx_lines, sheet, results, has_stand_ins), _merges(markup))
        sheets.append(Sheet(rows, sheet.title, is_hidden=sheet.sheet_state != "visible"))
    return sheets


def _open_xlsx(data: bytes, results: bool) -> Any:
    import openpyxl  # Slow to import, and not needed for CSV.

    # Its warnings are about styles and charts, which do not bear on the cells.
    warnings.filterwarnings("ignore", module="openpyxl")
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)


def _merges(markup: bytes) -> list[_Merge]:
    """openpyxl does not tell them of a sheet that it streams."""
    from openpyxl.utils import range_boundaries

    bounds = ([edge or 1 for edge in range_boundaries(each.decode())] for each in _MERGE.findall(markup))
    return [_Merge(range(top, bottom + 1), range(left - 1, right)) for left, top, right, bottom in bounds]


def _cells_by_row(sheet: Any) -> Iterator[tuple[int, Any]]:
    # Some programs record too small a size, which would cut rows off.
    sheet.reset_dimensions()
    return enumerate(sheet.iter_rows(), start=1)


def _xlsx_lines(sheet: Any, results: Callable[[], Any], has_stand_ins: bool) -> Iterator[list[str]]:
    result_rows, count = None, 0
    for row, cells in _cells_by_row(sheet):
        count += len(cells) or 1
        check_cells(count, limits.WORKBOOK_CELLS)
        if formulas := [column for column, cell in enumerate(cells) if cell.data_type == "f"]:
            result_rows = result_rows or _cells_by_row(results()[sheet.title])
            cells = next(found for at, found in result_rows if at == row)
        texts = [_xlsx_text(cell) for cell in cells]
        for column in formulas:
            if cells[column].data_type == "n" and (has_stand_ins or cells[column].value is None):
                texts[column] = UNCALCULATED
        yield texts


def _xlsx_text(cell: Any) -> str:
    """With the zeros that the sheet shows, as in the ids 007 and 1.10. No digit is rounded away."""
    text = _cell_text(cell.value)
    digits = type(cell.value) in (int, float) and _FIXED_DIGITS.fullmatch(cell.number_format or "")
    if not digits:
        return text
    whole, _, fraction = format(Decimal(text), "f").partition(".")
    return f"{whole.zfill(len(digits[1]))}.{fraction.ljust(len(digits[2] or ''), '0')}".rstrip(".")


@dataclass
class _OdsSheet:
    """What calamine does not tell of an .ods sheet: its size before it is unfolded, merges and shown text.

    `shown` has, by row and column, the cells whose value alone would mislead.
    """

    merges: list[_Merge] = field(default_factory=list)
    shown: dict[int, dict[int, str]] = field(default_factory=dict)
    rows: int = 0
    height: int = 0
    width: int = 0
    letters: int = 0

    def lines(self, sheet: Any) -> Iterator[list[str]]:
        lines = _calamine_lines(sheet)
        for row in range(1, self.height + 1):
            cells = next(lines, [])
            cells.extend([""] * (self.width - len(cells)))
            for column, text in self.shown.get(row, {}).items():
                cells[column] = text
            yield cells

    def add(self, row: Element) -> None:
        """A few bytes can repeat a cell a million times, so the limits are checked on the counts."""
        first, repeats = self.rows + 1, _ods_count(row, "number-rows-repeated")
        self.rows += repeats
        end, shown = 0, {}
        for cell in row:
            start, end = end, end + _ods_count(cell, "number-columns-repeated")
            if not (len(cell) or f"{_OFFICE}value-type" in cell.attrib or f"{_TABLE}formula" in cell.attrib):
                continue
            self.height, self.width = self.rows, max(self.width, end)
            self.letters += _ods_length(cell) * (end - start) * repeats
            check_area(self.height, "row", self.width, "column", limits.WORKBOOK_CELLS)
            _check_unpacked(self.letters)
            down = _ods_count(cell, "number-rows-spanned")
            across = _ods_count(cell, "number-columns-spanned")
            if down * across > 1:
                self.merges.append(_Merge(range(first, first + down), range(start, start + across)))
            if text := _ods_text(cell):
                shown.update(dict.fromkeys(range(start, end), text))
        if shown:
            self.shown.update(dict.fromkeys(range(first, first + repeats), shown))


def _survey(content: IO[bytes]) -> dict[str, _OdsSheet]:
    """By the name of each sheet. Raises FormatError for a workbook past the limits."""
    surveys, sheet = {}, _OdsSheet()
    cells = letters = 0
    for _, element in iterparse(content):
        if element.tag == f"{_TABLE}table-row":
            sheet.add(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            # calamine unfolds all sheets at once.
            cells, letters = cells + sheet.height * sheet.width, letters + sheet.letters
            check_cells(cells, limits.WORKBOOK_CELLS)
            _check_unpacked(letters)
            surveys[element.get(f"{_TABLE}name", "")], sheet = sheet, _OdsSheet()
    return surveys


def _ods_count(element: Element, name: str) -> int:
    return max(int(element.get(_TABLE + name, 1)), 1)


def _ods_length(cell: Element) -> int:
    spaces = sum(abs(int(run.get(f"{_TEXT}c", 1))) for run in cell.iter(f"{_TEXT}s"))
    return spaces + sum(map(len, cell.itertext())) + len(cell.get(f"{_OFFICE}string-value", ""))


def _ods_text(cell: Element) -> str:
    text = "".join(part for line in cell.findall(f"{_TEXT}p") for part in line.itertext()).strip()
    value = cell.get(f"{_OFFICE}value")
    if f"{_TABLE}formula" in cell.attrib:
        if text.startswith(("#", "Err:")):
            return text
        has_value = any(key.startswith(_OFFICE) and key.endswith("value") for key in cell.attrib)
        if not len(cell) and not has_value:
            return UNCALCULATED
    is_padded = value is not None and _PADDED.fullmatch(text) and number(text) == number(value)
    return text.replace(",", ".") if is_padded else ""


def check_in_a_spare_process(data: bytes) -> None:
    trial = subprocess.run([sys.executable, "-P", "-c", _TRIAL], input=data, capture_output=True, check=False)
    # Python's own errors end in 1, and are better told by trying here.
    if trial.returncode not in (0, 1):
        raise FormatError(
            f"the workbook is damaged, or has far more than {limits.WORKBOOK_CELLS:,} cells, the limit: "
            + SAVE_AGAIN
        )


def _calamine_sheets(data: bytes, surveys: dict[str, _OdsSheet] | None) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    _check_sheets(len(book.sheet_names))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_area(last_row + 1, "row", last_column + 1, "column", limits.WORKBOOK_CELLS)
            if surveys is None:
                rows = partial(_filled_rows, partial(_xls_lines, sheet), _xls_merges(sheet))
            else:
                survey = surveys[about.name]
                rows = partial(_filled_rows, partial(survey.lines, sheet), survey.merges)
            sheets.append(Sheet(rows, about.name, is_hidden=about.visible != SheetVisibleEnum.Visible))
    return sheets


def _calamine_lines(sheet: Any) -> Iterator[list[str]]:
    return (list(map(_cell_text, values)) for values in sheet.to_python(skip_empty_area=False))


def _xls_merges(sheet: Any) -> list[_Merge]:
    return [
        _Merge(range(top + 1, bottom + 2), range(left, right + 1))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
    ]


def _xls_lines(sheet: Any) -> Iterator[list[str]]:
    return _with_counted_zeros(_calamine_lines(sheet))


def _with_counted_zeros(lines: Iterator[list[str]]) -> Iterator[list[str]]:
    """calamine gives no number formats. But 1.1 after 1.09 or 1.9 is the id 1.10, and the same number.

    >>> list(_with_counted_zeros(iter([["1.09", "1.1", "1.1"], ["1.1", "1", "2.19"], ["1.2", "", "2.2"]])))
    [['1.09', '1.10', '1.1'], ['1.10', '1', '2.19'], ['1.2', '', '2.20']]
    """
    above: list[str] = []
    for cells in lines:
        for column, cell in enumerate(cells):
            if "." in cell:
                before = (*cells[max(column - 1, 0) : column], *above[column : column + 1])
                counts = filter(None, map(_ENDS_IN_NINE.fullmatch, before))
                if any(f"{count[1]}.{int(count[2]) + 1}" == f"{cell}0" for count in counts):
                    cells[column] = f"{cell}0"
        above = cells
        yield cells
