"""The model's own file, in JSON.

>>> loads(dumps(Model.blank())) == Model.blank()
True
"""

import json
from collections.abc import Iterator
from typing import Any

from noisygate import limits
from noisygate.errors import FormatError, ModelError
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.encodings import decode
from noisygate.formats.files import AnyPath, check_size, read_bytes, write_atomically
from noisygate.formats.json_syntax import RepeatedKeys, parse_json
from noisygate.model import Model
from noisygate.model.problems import LISTS, entry_name
from noisygate.model.rules import first_problems

__all__ = ["dumps", "load", "loads", "save"]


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
    >>> from importlib.resources import files
    >>> len(load(files("noisygate.examples") / "multiplication.json").skills)
    2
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
        document = parse_json(decode(data).text)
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
    if isinstance(entry, RepeatedKeys):
        place = f"{', '.join(places)}: " if places else ""
        for key, uses in entry.uses.items():
            yield f"{place}the key {key[:60]!r} is given {uses} times; keep one"
    for key, kind in LISTS.items():
        parts = entry.get(key) if isinstance(entry, dict) else None
        for index, part in enumerate(parts[: limits.LINKS] if isinstance(parts, list) else ()):
            yield from _repeated_keys(part, (*places, entry_name(kind, part, index)))
