"""The command that arranges the drawing."""

from typing import Literal

from noisygate.layout import in_test_order, tidy
from noisygate.model.edits import Batch, Move
from noisygate.model.marks import folded
from noisygate.ui.core.command import Command, Request


class Tidy(Command):
    do: Literal["tidy"]
    keeps_order: bool = False

    def run(self, request: Request) -> None:
        arrange = in_test_order if self.keeps_order else tidy
        summary = "Put the drawing in the test’s order" if self.keeps_order else "Tidied the drawing"
        move = Move(positions=arrange(folded(request.workspace.model)))
        request.apply(Batch(edits=(move,), summary=summary))
