"""The sheets of OpenDocument (.ods) and old Excel (.xls) workbooks, through python-calamine."""

import io
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.tables.opendocument import Survey, survey
from noisygate.formats.tables.sheets import Row, Sheet, check_area
from noisygate.formats.tables.workbooks import (
    SAVE_AGAIN,
    Merge,
    as_format_errors,
    cell_text,
    check_sheets,
    filled_rows,
)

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


def read_ods(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    with archive.open("content.xml") as content:
        surveys = survey(content)
    return _sheets(data, surveys)


def read_xls(data: bytes) -> list[Sheet]:
    check_in_a_spare_process(data)
    return _sheets(data, None)


def check_in_a_spare_process(data: bytes) -> None:
    trial = subprocess.run([sys.executable, "-P", "-c", _TRIAL], input=data, capture_output=True, check=False)
    # Python's own errors end in 1, and are better told by trying here.
    if trial.returncode not in (0, 1):
        raise FormatError(
            f"the workbook is damaged, or has far more than {limits.WORKBOOK_CELLS:,} cells, the limit: "
            + SAVE_AGAIN
        )


def _sheets(data: bytes, surveys: dict[str, Survey] | None) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    check_sheets(len(book.sheet_names))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_area(last_row + 1, "row", last_column + 1, "column", limits.WORKBOOK_CELLS)
            rows = partial(_rows, sheet, None if surveys is None else surveys[about.name])
            sheets.append(Sheet(rows, about.name, is_hidden=about.visible != SheetVisibleEnum.Visible))
    return sheets


def _rows(sheet: Any, surveyed: Survey | None) -> Iterator[Row]:
    with as_format_errors():
        lines = (list(map(cell_text, values)) for values in sheet.to_python(skip_empty_area=False))
        if surveyed:
            yield from filled_rows(surveyed.as_shown(lines), surveyed.merges)
            return
        merges = [
            Merge(range(top + 1, bottom + 2), range(left, right + 1))
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        ]
        yield from filled_rows(_with_counted_zeros(lines), merges)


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
