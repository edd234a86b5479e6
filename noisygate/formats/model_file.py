"""The model's own file, in JSON. People edit it by hand, so a fault in its syntax is explained.

>>> loads(dumps(Model.blank())) == Model.blank()
True
"""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from noisygate import limits
from noisygate.errors import FormatError, ModelError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.encodings import decode
from noisygate.formats.files import AnyPath, check_size, read_bytes, write_atomically
from noisygate.model import Model
from noisygate.model.validation import LISTS, entry_name, first_problems

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_UNFINISHED_VALUE = re.compile(r"[\w.+\-\\]*\s*")
_HINTS = {
    "Expecting ',' delimiter": "a comma, or a closing bracket, is missing before this place",
    "Expecting ':' delimiter": "a colon is missing after the key",
    "Expecting property name": "a key in double quotes is expected here",
    "Expecting value": "a value is expected here: a number, text in double quotes, true or false",
    "Invalid control character": "text must close its quotes on the same line, and hold no tabs",
    "Invalid \\": "a backslash in text must be doubled",
    "Extra data": "there is more text after the model's last bracket; remove it",
}


def load(path: AnyPath) -> Model:
    """Read a model file.

    Parameters
    ----------
    path
        A JSON file in format version 1, 2 or 3.

    Returns
    -------
    Model

    Raises
    ------
    ModelError
        With every problem, if the file cannot be read or is not a valid model.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     save(Model.blank(), f"{folder}/model.json")
    ...     load(f"{folder}/model.json").name
    'Untitled model'
    """
    try:
        return loads(read_bytes(path))
    except FormatError as error:
        raise ModelError(str(error)) from None


def save(model: Model, path: AnyPath) -> None:
    """Write a model file, in the lowest format version that holds the model.

    Parameters
    ----------
    model
        What to write.
    path
        Whatever happens, it holds either the old file or the whole new one.

    Raises
    ------
    ModelError
        If the file cannot be written.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     save(Model.blank(), f"{folder}/blank.json")
    ...     load(f"{folder}/blank.json") == Model.blank()
    True
    """
    try:
        write_atomically(path, dumps(model).encode())
    except FormatError as error:
        raise ModelError(str(error)) from None


def loads(data: bytes | str) -> Model:
    """Read the content of a model file, or raise ModelError with every problem."""
    try:
        check_size(len(data), limits.FILE_BYTES)
        text, _ = decode(data)
        document = _parse_json(text)
    except ChoiceNeededError:
        raise ModelError(
            "the file's alphabet cannot be told: save it again with the encoding UTF-8"
        ) from None
    except FormatError as error:
        raise ModelError(str(error)) from None
    repeated = first_problems(_repeated_keys(document))
    try:
        model = Model.from_dict(document)
    except ModelError as error:
        raise ModelError(*repeated, *error.problems) from None
    if repeated:
        raise ModelError(*repeated)
    return model


def dumps(model: Model) -> str:
    """The content of a model file, with a line for each skill, question and link so that it diffs well."""
    fields = [f"  {_inline(key)}: {_laid_out(key, value, '  ')}" for key, value in model.to_dict().items()]
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _inline(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _laid_out(key: str, value: Any, indent: str) -> str:
    if key not in LISTS or not value:
        return _inline(value)
    inner = indent + "  "
    lines = [
        ", ".join(f"{_inline(name)}: {_laid_out(name, field, inner)}" for name, field in entry.items())
        for entry in value
    ]
    return "[\n" + ",\n".join(f"{inner}{{{line}}}" for line in lines) + f"\n{indent}]"


def _repeated_keys(entry: Any, places: tuple[str, ...] = ()) -> Iterator[str]:
    if isinstance(entry, _RepeatedKeys):
        place = f"{', '.join(places)}: " if places else ""
        for key, uses in entry.uses.items():
            yield f"{place}the key {key[:60]!r} is given {uses} times; keep one"
    for key, kind in LISTS.items():
        parts = entry.get(key) if isinstance(entry, dict) else None
        for index, part in enumerate(parts[: limits.LINKS] if isinstance(parts, list) else ()):
            yield from _repeated_keys(part, (*places, entry_name(kind, part, index)))


class _RepeatedKeys(dict[str, Any]):
    """An object that gave some key more than once. JSON parsers keep only the last value."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.uses = {key: uses for key, uses in Counter(key for key, _ in pairs).items() if uses > 1}


def _parse_json(text: str) -> Any:
    if not text.strip():
        raise FormatError("the file is empty: export the model again")
    if _depth(text) > limits.NESTING:
        raise FormatError(f"brackets are nested more than {limits.NESTING} deep, so this is not a model file")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise FormatError(_explain(error)) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    return plain if len(plain) == len(pairs) else _RepeatedKeys(pairs)


def _integer(digits: str) -> int | float:
    # Python refuses to make an int of thousands of digits. As a float it is refused with its place.
    return int(digits) if len(digits) < 20 else float(digits)


def _depth(text: str) -> int:
    signs = np.frombuffer(_STRING.sub("", text).encode(errors="replace"), np.uint8)
    opens, closes = np.isin(signs, list(b"[{")), np.isin(signs, list(b"]}"))
    steps = np.where(opens[opens | closes], np.int8(1), np.int8(-1))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))


def _explain(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    place = f"line {error.lineno:,}, column {error.colno:,}"
    if not error.doc.lstrip().startswith(("{", "[", "/")):
        return f"{place}: this is not a noisygate model, which is a JSON file that starts with {{"
    is_cut = error.msg.startswith("Unterminated") or _UNFINISHED_VALUE.fullmatch(rest)
    if is_cut and error.msg != "Extra data":
        return f"{place}: the file stops before the model is complete; copy or export it again"
    return f"{place}: {_hint(error.msg, before, rest)}"


def _hint(message: str, before: str, rest: str) -> str:
    if message.startswith("Illegal trailing comma") or (before.endswith(",") and rest.startswith(("]", "}"))):
        return "a comma comes just before a closing bracket; remove the comma"
    if re.fullmatch(r"\d,\d", before[-2:] + rest[:1]):
        return "a number has a decimal comma; write it with a point"
    if rest.startswith(("//", "/*", "#")):
        return "JSON allows no comments; remove it, or put it in a note"
    if rest.startswith(("'", "“", "”", "‘", "’")):
        return 'keys and text need straight double quotes (")'
    return next((hint for start, hint in _HINTS.items() if message.startswith(start)), message)
