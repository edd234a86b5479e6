"""Commands that change the open model."""

from typing import Any, Literal

from noisygate.layout import in_test_order, tidy
from noisygate.model.edits import Batch, Move, Rename, SetGate, SetNote, parse_edit
from noisygate.ui.state.command import Command, Request


class ApplyEdit(Command):
    do: Literal["edit"]
    edit: dict[str, Any]

    def run(self, request: Request) -> None:
        edit, before = parse_edit(self.edit), request.workspace.model
        (request.apply if isinstance(edit, Move | Rename | SetNote) else request.state)(edit)
        if isinstance(edit, SetGate) and before.node(edit.question).gate != edit.gate:
            request.workspace.switched = edit.question, before


class Tidy(Command):
    do: Literal["tidy"]
    keeps_order: bool = False

    def run(self, request: Request) -> None:
        arrange = in_test_order if self.keeps_order else tidy
        summary = "Put the drawing in the test’s order" if self.keeps_order else "Tidied the drawing"
        request.apply(Batch(edits=(Move(positions=arrange(request.workspace.model)),), summary=summary))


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


class Restore(Command):
    do: Literal["restore"]
    step: int

    def run(self, request: Request) -> None:
        request.workspace.saved.restore(self.step, request.receipt, seen=request.seen)


EditingCommand = ApplyEdit | Tidy | UndoOrRedo | Restore
