"""Every change to a model is one of these edits, so canvas, sliders, tables and undo share one path.

Edits check only their shape. Values are judged where they land, with the messages that a file gets.
One that names a graded question in place of a question is made to each of its marks.

>>> model = apply(Model.blank(), AddSkill(id="long", label="Long multiplication"))
>>> model.skill("long").prior_is_default
True
"""

from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter, ValidationError

from noisygate.errors import ModelError
from noisygate.model.draft import Draft
from noisygate.model.edits.junctions import AddEither, Dissolve, settle_junctions
from noisygate.model.edits.marks import SetMarks, TellApart, on_each_mark, settle_marks
from noisygate.model.edits.nodes import (
    AddLink,
    AddQuestion,
    AddSkill,
    Delete,
    Move,
    Rename,
    RenameModel,
    SetSteps,
)
from noisygate.model.edits.numbers import (
    CountClass,
    SetGate,
    SetNote,
    SetNumber,
    SetOptions,
    SetRange,
    SetValue,
    Unset,
)
from noisygate.model.entries import Entry, Label
from noisygate.model.network import Model

__all__ = [
    "AddEither",
    "AddLink",
    "AddQuestion",
    "AddSkill",
    "Batch",
    "CountClass",
    "Delete",
    "Dissolve",
    "Edit",
    "Move",
    "Rename",
    "RenameModel",
    "SetGate",
    "SetMarks",
    "SetNote",
    "SetNumber",
    "SetOptions",
    "SetRange",
    "SetSteps",
    "SetValue",
    "SingleEdit",
    "TellApart",
    "Unset",
    "apply",
    "parse_edit",
]

SingleEdit = (
    AddSkill
    | AddQuestion
    | AddLink
    | SetSteps
    | SetMarks
    | TellApart
    | AddEither
    | Dissolve
    | Delete
    | Move
    | Rename
    | RenameModel
    | SetGate
    | SetValue
    | SetRange
    | SetNote
    | SetNumber
    | SetOptions
    | Unset
    | CountClass
)


class Batch(Entry):
    """Several edits that succeed, fail and are undone as one. `summary` names it in the history."""

    op: Literal["batch"] = "batch"
    edits: tuple[Annotated[SingleEdit, Field(discriminator="op")], ...]
    summary: Label = ""


Edit = SingleEdit | Batch
_EDITS: TypeAdapter[Edit] = TypeAdapter(Annotated[Edit, Field(discriminator="op")])


def apply(model: Model, edit: Edit) -> Model:
    """The model after the edit, or ModelError with the reason. Untouched entries are shared."""
    draft = Draft(model)
    for part in edit.edits if isinstance(edit, Batch) else (edit,):
        for each in on_each_mark(part, draft):
            each.change(draft)
    settle_marks(draft, model)
    settle_junctions(draft, model)
    return draft.finish()


def parse_edit(message: Any) -> Edit:
    """An edit from its JSON form, as a browser sends it."""
    try:
        return _EDITS.validate_python(message)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(str(step)[:40] for step in fault["loc"]) or "op"
        raise ModelError(f"the edit was not understood ({place}); reload the page and try again") from None
