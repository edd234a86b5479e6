"""What a class would change in the model, and the commands that keep it."""

from dataclasses import dataclass, field
from typing import Literal

from pydantic import Field

from noisygate import limits
from noisygate.errors import NoisyGateError
from noisygate.fitting.diagnosis import Diagnosis
from noisygate.fitting.proposals import Proposal, keeping
from noisygate.model import Model
from noisygate.model.words import counted
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.opinions import key_of
from noisygate.ui.core.workspace import FeatureState
from noisygate.ui.features.classes.classroom import Classroom

_MOVED_ON = "The model has changed, so the class is being looked at again. Nothing was done."


@dataclass(frozen=True)
class Offer:
    """What a class would change in a model."""

    model: Model
    calibrated: Model
    learners: int
    proposals: list[Proposal]


@dataclass
class Updating(FeatureState):
    shown: str = ""
    """The row whose curve is drawn."""
    offer: Offer | None = None
    checked: Model | None = None
    """The model that the findings were made for."""
    findings: list[Diagnosis] = field(default_factory=list)


class KeepCalibrated(Command):
    """All that is on offer, but for the rows that the user has chosen to leave."""

    do: Literal["keep_calibrated"]

    def run(self, request: Request) -> None:
        workspace = request.workspace
        state, view = Updating.of(workspace), Classroom.of(workspace).view
        if (offer := state.offer) is None or offer.model is not workspace.versions.worded:
            raise NoisyGateError(_MOVED_ON)
        left = [one.judged for one in offer.proposals if key_of(one.judged) in view.left]
        summary = f"Kept the numbers calibrated to {counted(offer.learners, 'learner')}"
        request.apply(
            keeping(offer.model, offer.calibrated, left, summary + f", but for {len(left):,}" * bool(left))
        )
        if left:  # Calibrating again would bring back what was left.
            Classroom.of(workspace).choose_calibration(False)
        request.visit.reply(f"{workspace.saved.undo_summary}. Undo takes them back.")


class FollowSuggestion(Command):
    """Its edit may hold numbers, so it is good only for the model that it was made for."""

    do: Literal["follow_suggestion"]
    place: int
    title: str

    def run(self, request: Request) -> None:
        workspace = request.workspace
        state = Updating.of(workspace)
        found = dict(enumerate(state.findings)).get(self.place)
        if state.checked is not workspace.model or not (found and found.edit and found.title == self.title):
            raise NoisyGateError(_MOVED_ON)
        request.state(found.edit)


class PickProposal(Command):
    """Tick or untick a row, or show its curve."""

    do: Literal["tick_proposal", "show_proposal"]
    row: str = Field(max_length=limits.ID_LENGTH)

    def run(self, request: Request) -> None:
        if self.do == "show_proposal":
            Updating.of(request.workspace).shown = self.row
        else:
            Classroom.of(request.workspace).view.left ^= {self.row}


UpdatingCommand = KeepCalibrated | FollowSuggestion | PickProposal
