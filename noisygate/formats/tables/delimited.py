"""CSV, TSV and pasted text, with whichever separator they use."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import BinaryIO

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.encodings import detect
from noisygate.formats.tables.cells import number, unguarded
from noisygate.formats.tables.sheets import Row, Sheet

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "vertical bars", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=([\t;,|])"?\s*', re.IGNORECASE)
_PUNCTUATION = "\t;,|"
# The fence around a table that is copied from a chat or a wiki, and the rule under its headings.
_MARKDOWN = re.compile(r"```\w*\s*|\|? ?:?---[-:| ]*+\s*")
_MARKDOWN_STARTS = "`| :-"
_CHUNK_BYTES = 2**18
_LONGEST_ROW = 2**22
_SAMPLE_LINES = 60
_ADDED_LINES = 2  # `_lines` and `_rows` can each put an empty one after the file's own.


def read_delimited(file: BinaryIO, encoding: str | None) -> Sheet:
    encoding, notes = detect(file, encoding)
    lines = partial(_lines, file, encoding)
    start = islice(lines(), limits.EMPTY_ROWS + 2 * _SAMPLE_LINES)
    filled = (line for line in start if line.strip() and not _MARKDOWN.fullmatch(line))
    sample = list(islice(filled, _SAMPLE_LINES))
    declared = _DECLARED.fullmatch(sample[0]) if sample else None
    separator = declared[1] if declared else _likeliest_separator(sample)
    return Sheet(
        lambda: islice(_rows(lines(), separator), 1 if declared else 0, None),
        notes=(*notes, f"Cells are separated by {_SEPARATORS[separator]}."),
        is_delimited=True,
    )


def _lines(file: BinaryIO, encoding: str) -> Iterator[str]:
    """Keeps its own place in the file, so that several passes can be under way at once."""
    decoder = codecs.getincrementaldecoder(encoding)()
    position = 0
    rest = ""
    while True:
        file.seek(position)
        if not (chunk := file.read(_CHUNK_BYTES)):
            break
        position += len(chunk)
        text = rest + decoder.decode(chunk).replace("\ufeff", "")
        # A final \r may be half of a \r\n, so it waits for the next chunk.
        end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
        yield from io.StringIO(text[:end], newline="")
        rest = text[end:]
        if len(rest) > _LONGEST_ROW:
            raise FormatError(f"a line is longer than {_LONGEST_ROW:,} characters, so this is not a table")
    # Old DOS programs end a file with Ctrl-Z.
    yield rest.rstrip("\r\x1a") + "\n"


def _likeliest_separator(sample: list[str]) -> str:
    """The one that leaves most cells whole: 0,2;0,3 is two numbers, not three scraps."""

    def whole_cells(separator: str) -> int:
        count = 0
        with suppress(csv.Error):
            for cells in csv.reader(sample, delimiter=separator, skipinitialspace=True):
                if len(cells) > 1:
                    count += max(1, sum(map(_weight, cells[:100])))
        return count

    counts = {separator: whole_cells(separator) for separator in _PUNCTUATION}
    if any(counts.values()):
        return max(counts, key=counts.__getitem__)
    return " " if sample and " " in sample[-1].strip() else ","


def _weight(cell: str) -> int:
    """Numbers count most, since a title that is split at its commas also leaves whole words."""
    if number(cell) is not None:
        return 3
    return -1 if any(separator in cell for separator in _PUNCTUATION) else 1


def _rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    # The extra line makes a quote left open in the last row span lines, like any other.
    lines, longest = chain(lines, ["\n"]), csv.field_size_limit()
    filled = 0
    for count, line in enumerate(lines, start=1):
        if '"' in line or separator == " " or len(line) > longest:
            raw, line = _parsed(line, lines, separator, count)
        else:
            raw = line.split(separator)
        if len(raw) > limits.TABLE_COLUMNS:
            raise FormatError(f"row {count} has more than {limits.TABLE_COLUMNS:,} cells, the limit")
        cells = list(map(str.strip, raw))
        if "'" in line or "=" in line:
            cells = list(map(unguarded, cells))
        if any(cells) and not (line[0] in _MARKDOWN_STARTS and _MARKDOWN.fullmatch(line)):
            filled += 1
            yield Row(count, cells)
        elif count - 2 * filled > limits.EMPTY_ROWS + _ADDED_LINES:
            raise FormatError(
                f"the table has more than {limits.EMPTY_ROWS:,} empty rows, the limit: remove them"
            )


def _parsed(first: str, later: Iterator[str], separator: str, count: int) -> tuple[list[str], str]:
    """The cells of a row that may have quotes, and all its lines."""
    source: list[str] = []

    def remembered() -> Iterator[str]:
        for line in chain([first], later):
            source.append(line)
            yield line

    try:
        raw = next(csv.reader(remembered(), delimiter=separator, skipinitialspace=True))
        if len(source) > 1:
            # Stray quotes are forgiven within a line, but must not swallow the rows that follow.
            list(csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        raise FormatError(
            f'row {count}: a cell is far too long, or opens a quote (") that is never closed; '
            "close or remove the quote"
        ) from None
    return raw, "".join(source)
