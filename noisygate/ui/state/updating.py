"""Commands that keep what a class says of the model, and those on rows that Compare has too."""

from typing import Literal

from pydantic import Field

from noisygate import limits
from noisygate.errors import NoisyGateError
from noisygate.fitting.proposals import keeping
from noisygate.model.words import counted
from noisygate.ui.state.command import Command, Request
from noisygate.ui.state.weighing import key_of

_MOVED_ON = "The model has changed, so the class is being looked at again. Nothing was done."


class KeepCalibrated(Command):
    """All that is on offer, but for the rows that the user has chosen to leave."""

    do: Literal["keep_calibrated"]

    def run(self, request: Request) -> None:
        workspace = request.workspace
        state, view = request.visit.weighing(workspace).updating, workspace.class_view
        if (offer := state.offer) is None or offer.model is not workspace.versions.worded:
            raise NoisyGateError(_MOVED_ON)
        left = [one.judged for one in offer.proposals if key_of(one.judged) in view.left]
        summary = f"Kept the numbers calibrated to {counted(offer.learners, 'learner')}"
        request.apply(
            keeping(offer.model, offer.calibrated, left, summary + f", but for {len(left):,}" * bool(left))
        )
        if left:  # Calibrating again would bring back what was left.
            view.is_calibrated = False
        request.visit.reply(f"{workspace.saved.undo_summary}. Undo takes them back.")


class FollowSuggestion(Command):
    """Its edit may hold numbers, so it is good only for the model that it was made for."""

    do: Literal["follow_suggestion"]
    place: int
    title: str

    def run(self, request: Request) -> None:
        workspace = request.workspace
        state = request.visit.weighing(workspace).updating
        found = dict(enumerate(state.findings)).get(self.place)
        if state.checked is not workspace.model or not (found and found.edit and found.title == self.title):
            raise NoisyGateError(_MOVED_ON)
        request.state(found.edit)


class PickRow(Command):
    """Tick or untick a row, or show its curve."""

    do: Literal["tick_row", "show_row"]
    page: Literal["compare", "update"]
    row: str = Field(max_length=limits.ID_LENGTH)

    def run(self, request: Request) -> None:
        weighing = request.visit.weighing(request.workspace)
        if self.do == "show_row":
            (weighing.comparing if self.page == "compare" else weighing.updating).shown = self.row
        elif self.page == "compare":
            weighing.comparing.ticked ^= {self.row}
        else:
            request.workspace.class_view.left ^= {self.row}


UpdatingCommand = KeepCalibrated | FollowSuggestion | PickRow
