"""How a model remembers the classes that it was fitted to, so that none counts twice.

It keeps a few short digests of each, from which no name and no answer can be recovered.
"""

from __future__ import annotations

import zlib
from hashlib import blake2s
from typing import TYPE_CHECKING

from noisygate.model import Model

if TYPE_CHECKING:
    import pandas as pd

_DIGEST_BYTES = 3
_PARTS = 3
# On fewer questions, two classes could well have answered alike.
_FEWEST_QUESTIONS = 6


def class_digests(table: pd.DataFrame) -> tuple[str, ...]:
    """The same whatever the learners are called, in any order, and with or without those who were absent.

    The first is of all the answers. Each other leaves out a third of the questions, so that a class is still
    known after one question is added, removed or marked again.
    """
    names = sorted(table.columns)
    parts = ([one for one in names if zlib.crc32(one.encode()) % _PARTS != part] for part in range(_PARTS))
    chosen = [names, *(some for some in parts if len(some) >= _FEWEST_QUESTIONS)]
    return tuple(dict.fromkeys(_digest(table[some].dropna(how="all")) for some in chosen))


def has_seen(model: Model, digests: tuple[str, ...]) -> bool:
    return not set(model.classes).isdisjoint(digests)


def remembering(model: Model, digests: tuple[str, ...]) -> Model:
    return model.model_copy(update={"classes": tuple(dict.fromkeys((*model.classes, *digests)))})


def _digest(table: pd.DataFrame) -> str:
    marks = table.to_numpy(dtype=float, na_value=-1).astype("int8")
    return blake2s(b"".join(sorted(map(bytes, marks))), digest_size=_DIGEST_BYTES).hexdigest()
