"""The commands of every page: changing the model or the view, and stopping or starting long work."""

from typing import Any, Literal

from pydantic import Field

from noisygate import limits
from noisygate.layout import positions
from noisygate.layout.stored import short_of_room
from noisygate.model import Leak, Model
from noisygate.model.edits import (
    AddEither,
    AddQuestion,
    AddSkill,
    Batch,
    Edit,
    Move,
    Rename,
    SetGate,
    SetNote,
    apply,
    parse_edit,
)
from noisygate.model.marks import folded, of_first_mark
from noisygate.model.words import describe
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.visit import Destination
from noisygate.ui.navigation import PageName


class Look(Command):
    """Change the view, the page, or both. With neither, it only asks for a fresh look."""

    do: Literal["view"]
    changes: dict[str, Any] = Field(default_factory=dict)
    page: PageName | None = None

    def run(self, request: Request) -> None:
        if self.changes:
            request.workspace.look(**self.changes)
        if self.page:
            request.visit.destination = Destination(self.page, request.model_id)


class CancelWork(Command):
    do: Literal["cancel_work"]
    name: str

    def run(self, request: Request) -> None:
        request.workspace.jobs.cancel(self.name)


class ResumeWork(Command):
    do: Literal["resume_work"]

    def run(self, request: Request) -> None:
        request.workspace.jobs.resume()


ViewingCommand = Look | CancelWork | ResumeWork


class ApplyEdit(Command):
    do: Literal["edit"]
    edit: dict[str, Any]

    def run(self, request: Request) -> None:
        edit, workspace = parse_edit(self.edit), request.workspace
        before, selected = workspace.model, workspace.view.selected
        is_wording = isinstance(edit, Move | Rename | SetNote)
        (request.apply if is_wording else request.state)(_as_drawn(before, edit))
        if isinstance(edit, SetGate):
            node = before.node(of_first_mark(before, Leak(edit.question)).node)
            workspace.switched = (node.id, before) if node.gate != edit.gate else None
        whole = selected and before.graded_with(selected.node)
        if selected and whole and all(one.id != selected.node for one in workspace.model.questions):
            workspace.look(selected=Leak(whole.id))


def _as_drawn(model: Model, edit: Edit) -> Edit:
    """The browser gives places in a drawing that has made room for marks, so that room is stored too."""
    parts = edit.edits if isinstance(edit, Batch) else (edit,)
    gives_places = any(isinstance(part, Move | AddSkill | AddQuestion | AddEither) for part in parts)
    if not (gives_places and short_of_room(drawn := folded(model))):
        return edit
    summary = describe(edit, model, apply(model, edit))[: limits.LABEL_LENGTH]
    return Batch(edits=(Move(positions=positions(drawn)), *parts), summary=summary)


class UndoOrRedo(Command):
    do: Literal["undo", "redo"]

    def run(self, request: Request) -> None:
        if request.model_id is None:
            return
        saved = request.workspace.saved
        summary, step = (
            (saved.undo_summary, saved.undo) if self.do == "undo" else (saved.redo_summary, saved.redo)
        )
        before, request.workspace.switched = saved.revision, None
        step(request.receipt, seen=request.seen)
        if saved.revision != before:
            request.visit.reply(f"{'Undid' if self.do == 'undo' else 'Redid'}: {summary}")


EditingCommand = ApplyEdit | UndoOrRedo
