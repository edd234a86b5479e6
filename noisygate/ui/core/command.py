"""What all commands from the browser have in common."""

from abc import abstractmethod
from dataclasses import dataclass

from pydantic import BaseModel, ConfigDict

from noisygate.elicitation.sheet import newly_missed
from noisygate.errors import NoisyGateError
from noisygate.model.edits import Edit
from noisygate.model.words import counted, full_label, quoted
from noisygate.store import Receipt
from noisygate.ui.core.visit import Visit
from noisygate.ui.core.workspace import Workspace


@dataclass(frozen=True)
class Request:
    """Where a command came from: which tab, which model, and what that tab had seen of it."""

    visit: Visit
    model_id: str | None
    receipt: Receipt
    seen: int | None

    @property
    def workspace(self) -> Workspace:
        return self.workspace_of(self.model_id)

    def workspace_of(self, model_id: str | None) -> Workspace:
        workspace = self.visit.find(model_id)
        if workspace is None:
            raise NoisyGateError("That model is not here. Go to Start to open one.")
        return workspace

    def apply(self, edit: Edit) -> None:
        self.workspace.objections.clear()
        self.workspace.switched = None
        self.workspace.saved.apply(edit, self.receipt, seen=self.seen)

    def state(self, edit: Edit) -> None:
        """Apply an edit, and warn if it leaves a share that was given out of reach."""
        before = self.workspace.model
        self.apply(edit)
        after = self.workspace.model
        if missed := newly_missed(before, after):
            first = f"{quoted(full_label(after, missed[0].entry))}: {missed[0].why_not(after).reason}"
            more = (
                f" {counted(len(missed) - 1, 'more share')} cannot be reached either." if missed[1:] else ""
            )
            self.visit.reply(first + more, is_warning=True)


class Command(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @abstractmethod
    def run(self, request: Request) -> None: ...
