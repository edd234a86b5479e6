"""The open model, and the earlier versions of it that still serve for long work."""

from dataclasses import dataclass
from typing import Self

from noisygate.elicitation.old_notes import upgraded
from noisygate.model import Model

_LISTS = ("skills", "questions", "graded")


@dataclass(frozen=True)
class Versions:
    """Jobs know a model by identity. So moving or renaming a node must leave them the one they had."""

    stored: Model
    model: Model
    """With the notes of an older release understood."""
    worded: Model
    """The first that is the same but for positions."""
    numbers: Model
    """The first that is the same but for positions and names."""

    @classmethod
    def of(cls, stored: Model, last: Self | None) -> Self:
        model = upgraded(stored)
        if last is None or not _is_alike(model, last.model, {"position", "label", "name"}):
            return cls(stored, model, model, model)
        return cls(
            stored, model, last.worded if _is_alike(model, last.model, {"position"}) else model, last.numbers
        )


def _is_alike(model: Model, other: Model, ignored: set[str]) -> bool:
    if any(len(getattr(model, key)) != len(getattr(other, key)) for key in _LISTS):
        return False
    entries = (pair for key in _LISTS for pair in zip(getattr(model, key), getattr(other, key), strict=True))
    pairs = (
        (one.as_written(), two.as_written()) for one, two in ((model, other), *entries) if one is not two
    )
    return all(one[key] == two[key] for one, two in pairs for key in one.keys() - ignored - {*_LISTS})


def with_wording(worded: Model, derived: Model) -> Model:
    """A model that was derived from an earlier version, under today's names."""
    labels = {entry.id: entry.label for entry in (*worded.nodes, *worded.graded)}
    lists = {
        key: tuple(
            one
            if labels.get(one.id, one.label) == one.label
            else one.model_copy(update={"label": labels[one.id]})
            for one in getattr(derived, key)
        )
        for key in _LISTS
    }
    is_same = derived.name == worded.name and all(lists[key] == getattr(derived, key) for key in _LISTS)
    return derived if is_same else derived.model_copy(update=lists | {"name": worded.name})
