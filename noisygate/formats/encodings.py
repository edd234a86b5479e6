"""Bytes to text, however Notepad or a spreadsheet saved them.

UTF-8, UTF-16 and UTF-32 are recognised. Other text is read as Western Windows text if it looks like that,
with a note that quotes it. Otherwise the user chooses the code page from previews.
"""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import BinaryIO

from noisygate.errors import FormatError
from noisygate.formats.choices import ChoiceNeededError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = {
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp874": "Thai (Windows)",
    "cp932": "Japanese (Windows)",
    "gbk": "Simplified Chinese (Windows)",
    "cp950": "Traditional Chinese (Windows)",
    "cp949": "Korean (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
}
_CHUNK_BYTES = 2**20
_SAMPLE_LINES = 200
_WORD_BEYOND_ASCII = re.compile(r"[^\x00-@]{0,20}[^\x00-\x7f][^\x00-@]{0,20}")
# What other code pages turn into when they are read as Western.
_NOT_WESTERN = re.compile(
    r"""[ƒ†‡\u02c6‰\u2039\u203a\u02dc\u201ašŠžŽŸ¤¦¨¬¯\xb8ðÐþÞýÝ]  # signs and letters that are rare in it
    | [^\x00-\x7f]{3} | \b[À-ÖØ-öø-ÿ]{2}\b                       # signs with no plain letter between
    | [a-z][À-ÖØ-Þ] | [A-Za-z][¹¥£¿¡¾]                          # a capital or a sign after a letter
    | [A-Za-z][„…•™¢§©®±²³µ¶¼½“”‘][a-z] | \b[£¥³][a-z]{2}       # a sign as part of a word
    | [a-z][ìòù][a-z] | ø[íá] | è[íá]                           # Czech and Polish letters
    """,
    re.VERBOSE,
)


def decode(data: bytes | str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text of a file, and notes on its encoding. `encoding` is used only where the file is not Unicode.

    >>> decode("età".encode("utf-16"))
    ('età', ('The text is encoded as UTF-16.',))
    """
    if isinstance(data, str):
        return data.lstrip("\ufeff"), ()
    encoding, notes = detect(io.BytesIO(data), encoding)
    return data.decode(encoding).lstrip("\ufeff"), notes


def detect(file: BinaryIO, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """An encoding in which the whole file is valid, found in bounded memory, and notes on it."""
    file.seek(0)
    start = file.read(4096)
    if marked := _unicode_form(start):
        _check(file, marked)
        return marked, () if marked == "utf-8" else (f"The text is encoded as {marked.upper()}.",)
    if b"\0" in start:
        raise FormatError(
            "this is not a text file, as it holds NUL bytes: check that it is the file you meant"
        )
    if _first_bad_line(file, "utf-8") is None:
        return "utf-8", ()
    sample = b"\n".join(islice(_lines_beyond_ascii(file), _SAMPLE_LINES))
    if encoding is None and _is_mostly_utf8(sample):
        _check(file, "utf-8")
    encoding = encoding or _code_page(sample)
    _check(file, encoding)
    name = _CODE_PAGES.get(encoding, encoding)
    words = _words(sample.decode(encoding, "replace"))
    note = f"The text was read as {name}, which gives “{words}”. If that is wrong, save the file as UTF-8."
    return encoding, (note,)


def _unicode_form(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit, comma and line break.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(start) / 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _check(file: BinaryIO, encoding: str) -> None:
    try:
        "a".encode(encoding)
        line = _first_bad_line(file, encoding)
    except (LookupError, ValueError):
        raise FormatError(f"the encoding {encoding!r} cannot be used: give a name such as cp1252") from None
    if line is not None:
        raise FormatError(
            f"line {line:,} is not valid {encoding.upper()} text: the file may be cut short or mix "
            "encodings; save it again as UTF-8"
        )


def _first_bad_line(file: BinaryIO, encoding: str) -> int | None:
    file.seek(0)
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        while chunk := file.read(_CHUNK_BYTES):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].decode(encoding, "replace").count("\n")
    return None


def _lines_beyond_ascii(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    while line := file.readline(_CHUNK_BYTES):
        if not line.isascii():
            yield line


def _is_mostly_utf8(sample: bytes) -> bool:
    beyond_ascii = re.sub(r"[\x00-\x7f]+", "", sample.decode(errors="replace"))
    return 3 * beyond_ascii.count("\ufffd") <= len(beyond_ascii)


def _code_page(sample: bytes) -> str:
    """Western where the text reads as Western. Nothing in a file names its code page, so otherwise ask."""
    readings = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings[encoding] = sample.decode(encoding)
    if "cp1252" in readings and not _NOT_WESTERN.search(readings["cp1252"]):
        return "cp1252"
    raise ChoiceNeededError(
        "encoding",
        "The file does not say which alphabet it uses. Which of these reads correctly?",
        {encoding: f"{_CODE_PAGES[encoding]}: {_words(text)}" for encoding, text in readings.items()},
    )


def _words(text: str) -> str:
    return " ".join(word[0] for word in islice(_WORD_BEYOND_ASCII.finditer(text), 3))
