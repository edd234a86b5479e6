"""Rows to CSV, TSV or XLSX. Numbers keep every digit, and text never becomes a formula."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.markup import xml_safe
from noisygate.formats.tables.cells import guarded
from noisygate.formats.tables.sheets import column_letters

Cells = Sequence[str | float | None]

XLSX_MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_EXCEL_ROWS, _EXCEL_COLUMNS = 1_048_576, 16_384
_NARROWEST, _WIDEST = 10, 50
_NEEDS_CARE = re.compile(r"""["\r\n]|\0['\s=+\-@]""")
_LISTS = TypeAdapter(list[Any])


class Style(NamedTuple):
    number_format: str = "General"
    fill: str = ""
    """A colour, as RRGGBB."""
    is_bold: bool = False
    wraps: bool = False


class Styled(NamedTuple):
    """A cell of a workbook."""

    value: str | float
    style: Style


StyledCells = Sequence[str | float | Styled | None]


def delimited_text(rows: Iterable[Cells], separator: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(
        [_csv_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def text_cells(texts: list[str], separator: str) -> list[str]:
    """Each as `delimited_text` writes it. One look at them all shows that most need no change."""
    joined = "\0".join(["", *texts])
    if separator not in joined and not _NEEDS_CARE.search(joined):
        return texts
    return [delimited_text([[text, ""]], separator)[:-2] for text in texts]


def number_lines(numbers: NDArray[np.float64], separator: str) -> list[str]:
    """Rows of chances as `delimited_text` writes them, several times sooner.

    The JSON writer finds the same shortest digits as Python, but spells very small numbers its own way.

    >>> number_lines(np.array([[0.1 + 0.2, 1e-05], [0, 1]]), ",")
    ['0.30000000000000004,1e-05', '0.0,1.0']
    """
    cells = numbers.astype(object)
    is_small = (numbers > 0) & (numbers < 1e-4)
    cells[is_small] = list(map(repr, numbers[is_small].tolist()))
    text = _LISTS.dump_json(cells.tolist()).decode()[2:-2].replace('"', "")
    return text.replace(",", separator).split(f"]{separator}[")


def _csv_text(text: str) -> str:
    # Older versions of the csv module leave a carriage return unquoted, which would split the row.
    return guarded(text.replace("\r\n", "\n").replace("\r", "\n"))


def delimited_file(rows: Iterable[Cells], separator: str = ",") -> bytes:
    return marked_for_excel(delimited_text(rows, separator).encode(errors="replace"))


def marked_for_excel(data: bytes) -> bytes:
    """Excel needs a byte-order mark to show UTF-8 beyond ASCII, so only then there is one."""
    return data if data.isascii() else codecs.BOM_UTF8 + data


def check_fits_workbook(rows: int, columns: int) -> None:
    if rows > _EXCEL_ROWS or columns > _EXCEL_COLUMNS or rows * columns > limits.WORKBOOK_CELLS:
        raise FormatError(
            f"a table of {rows:,} rows and {columns:,} columns is too large for a workbook "
            f"(the limit is {limits.WORKBOOK_CELLS:,} cells): use CSV"
        )


def workbook_file(
    sheets: Mapping[str, Sequence[StyledCells]],
    filtered: Collection[str] = (),
    progress: Callable[[int, int], object] | None = None,
) -> bytes:
    """A workbook with a sheet for each title. The first row of each is its header.

    The `filtered` sheets can be sorted and filtered by their headers. `progress` counts rows.
    """
    import openpyxl  # Slow to import, and not needed for CSV.

    book = openpyxl.Workbook(write_only=True)
    done, total = 0, sum(map(len, sheets.values()))
    file = io.BytesIO()
    try:
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            if title in filtered:
                sheet.auto_filter.ref = f"A1:{column_letters(len(rows[0]) - 1)}{len(rows)}"
            for row in _dressed(sheet, rows):
                sheet.append(row)
                if progress and (done := done + 1) % (total // 100 + 1) == 0:
                    progress(done, total)
    finally:
        # Also when it is cancelled: only saving removes the temporary files, which may hold learners' names.
        book.save(file)
    return file.getvalue()


def _dressed(sheet: Any, rows: Sequence[StyledCells]) -> Iterator[list[Any]]:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill

    @cache
    def specimen(style: Style) -> Any:
        cell = WriteOnlyCell(sheet)
        cell.number_format = style.number_format
        if style.is_bold:
            cell.font = Font(bold=True)
        if style.fill:
            cell.fill = PatternFill("solid", fgColor=style.fill)
        if style.wraps:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        return cell

    def typed(content: str | float | Styled, usual: Style | None) -> Any:
        value, style = content if isinstance(content, Styled) else (content, usual)
        # Left to itself, openpyxl takes "=…" for a formula and cuts numbers to 16 digits.
        cell = WriteOnlyCell(sheet, xml_safe(value) if isinstance(value, str) else repr(value))
        cell.data_type = "s" if isinstance(value, str) else "n"
        if style:
            # Setting each part of a style on each cell takes several times as long.
            cell._style = specimen(style)._style  # type: ignore[attr-defined]
        return cell

    sheet.freeze_panes = "B2"
    for column in range(len(rows[0])):
        values = (cell.value if isinstance(cell := row[column], Styled) else cell for row in rows[:100])
        longest = max(len(value) if isinstance(value, str) else 0 for value in values)
        sheet.column_dimensions[column_letters(column)].width = min(max(longest + 2, _NARROWEST), _WIDEST)
    for index, row in enumerate(rows):
        usual = None if index else Style(is_bold=True)
        yield [None if cell is None or cell == "" else typed(cell, usual) for cell in row]
