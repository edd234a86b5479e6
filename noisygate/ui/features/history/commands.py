"""The command that goes back to a point of the history."""

from typing import Literal

from noisygate.ui.core.command import Command, Request


class Restore(Command):
    do: Literal["restore"]
    step: int

    def run(self, request: Request) -> None:
        request.workspace.saved.restore(self.step, request.receipt, seen=request.seen)
