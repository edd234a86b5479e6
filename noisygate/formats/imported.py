"""What reading a model from any kind of file gives."""

from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from noisygate import limits
from noisygate.errors import FormatError, ModelError
from noisygate.model import Model


class Imported(NamedTuple):
    """`notes` say in plain sentences how the file was understood."""

    model: Model
    notes: tuple[str, ...] = ()


def name_from_file(file_name: str) -> str:
    """
    >>> name_from_file("term 1/Fractions.xlsx"), name_from_file("")
    ('Fractions', 'Untitled model')
    """
    stem = PureWindowsPath(file_name).stem.encode(errors="replace").decode()
    return stem.strip()[: limits.LABEL_LENGTH] or Model.blank().name


def model_from(fields: dict[str, Any]) -> Model:
    """From keys of a model file. What the model refuses is a fault of the file that they came from."""
    try:
        return Model.from_dict(Model.blank().to_dict() | fields)
    except ModelError as error:
        raise FormatError(str(error)) from None
