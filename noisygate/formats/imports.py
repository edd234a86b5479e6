"""A model from any file that can hold one."""

from typing import Any

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.encodings import decode
from noisygate.formats.files import check_size, ending_of
from noisygate.formats.imported import Imported
from noisygate.formats.messages import listed
from noisygate.formats.model_file import loads
from noisygate.formats.nets.xdsl_reading import read_xdsl
from noisygate.formats.q_matrix.reading import read_q_matrix
from noisygate.formats.tables.reading import TABLE_ENDINGS

MODEL_ENDINGS = (".json", ".xdsl", *TABLE_ENDINGS)


def is_table(name: str) -> bool:
    return ending_of(name) in (*TABLE_ENDINGS, ".xlsm")


def read_model(
    data: bytes,
    name: str,
    *,
    encoding: str | None = None,
    states: str | None = None,
    order: str | None = None,
    **options: Any,
) -> Imported:
    """Read by the ending of the file's `name`, or raise ModelError (JSON) or FormatError (the others).

    The keywords are those of `read_q_matrix` and `read_xdsl`. Each is used only where it applies.
    """
    ending = ending_of(name)
    if ending == ".json":
        check_size(len(data), limits.FILE_BYTES)
        text, notes = decode(data, encoding)
        return Imported(loads(text), notes)
    if ending == ".xdsl":
        return read_xdsl(data, name, states=states, order=order, encoding=encoding)
    if is_table(name):
        return read_q_matrix(data, name, encoding=encoding, **options)
    raise FormatError(
        f"a model cannot be read from a file that ends in {ending or 'nothing'}: "
        f"the endings that work are {listed(MODEL_ENDINGS)}"
    )
