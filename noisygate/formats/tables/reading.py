"""The one way in for every table: tell what kind of file it is, and find the sheet to read."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import BinaryIO

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.files import check_size, ending_of
from noisygate.formats.messages import excerpt, excerpts
from noisygate.formats.tables.cells import CALCULATE, UNCALCULATED
from noisygate.formats.tables.delimited import read_delimited
from noisygate.formats.tables.sheets import Row, Sheet, column_letters
from noisygate.formats.tables.workbooks import SAVE_AGAIN, WORKBOOK_STARTS, read_workbook

Source = bytes | str | BinaryIO
"""A file's content, pasted text, or an open file that can seek. Only an open file may be of any size."""

TABLE_ENDINGS = (".xlsx", ".xls", ".ods", ".csv", ".tsv", ".txt", ".dat")
_NOT_TABLES = {".json", ".xdsl", ".pdf", ".doc", ".docx", ".numbers", ".xlsb"}
_MARKUP = re.compile(rb"(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|head|meta)\b", re.IGNORECASE)


def read_sheet(
    source: Source,
    name: str,
    fits: Callable[[Sheet], bool],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    keeps_uncalculated: bool = False,
) -> Sheet:
    """The sheet named `sheet`, or else the only one that `fits`. The content decides the kind of file.

    A formula without a result is refused, or with `keeps_uncalculated` is given as `UNCALCULATED`.
    """
    if (ending := ending_of(name)) in _NOT_TABLES:
        raise FormatError(f"a {ending} file cannot be read as a table: {SAVE_AGAIN}")
    sheets = _sheets(source, encoding)
    filled = [each for each in sheets if (sheet is None or each.is_delimited or each.name == sheet)]
    if not filled:
        names = excerpts(each.name for each in sheets)
        raise FormatError(f"there is no sheet {excerpt(sheet or '')}; the workbook has {names}")
    filled = [each for each in filled if each.top]
    if not filled:
        raise FormatError("the table is empty: check that it is the file or sheet you meant")
    chosen = _choose([each for each in filled if fits(each)] or filled[:1])
    if others := excerpts(each.name for each in sheets if each is not chosen):
        chosen = replace(chosen, notes=(f"The sheet {excerpt(chosen.name)} was read, and not {others}.",))
    if chosen.is_delimited or keeps_uncalculated:
        return chosen
    return replace(chosen, rows=partial(_calculated_rows, chosen))


def _calculated_rows(sheet: Sheet) -> Iterator[Row]:
    for row in sheet.rows():
        if UNCALCULATED in row.cells:
            column = column_letters(row.cells.index(UNCALCULATED))
            raise FormatError(f"sheet {excerpt(sheet.name)}, row {row.number}, column {column}: {CALCULATE}")
        yield row


def _choose(sheets: list[Sheet]) -> Sheet:
    sheets = [sheet for sheet in sheets if not sheet.is_hidden] or sheets
    if len(sheets) > 1:
        names = {sheet.name: sheet.name for sheet in sheets}
        raise ChoiceNeededError("sheet", "Several sheets could hold the table. Which one is it?", names)
    return sheets[0]


def _sheets(source: Source, encoding: str | None) -> list[Sheet]:
    if isinstance(source, bytes | str):
        check_size(len(source), limits.FILE_BYTES)
        source = io.BytesIO(source.encode(errors="replace") if isinstance(source, str) else source)
    source.seek(0)
    start = source.read(100)
    if _MARKUP.match(start):
        raise FormatError(f"this is a web page or XML: open it in a spreadsheet program and {SAVE_AGAIN}")
    if not start.startswith(WORKBOOK_STARTS):
        return [read_delimited(source, encoding)]
    data = start + source.read(limits.FILE_BYTES)
    check_size(len(data), limits.FILE_BYTES)
    return read_workbook(data)
