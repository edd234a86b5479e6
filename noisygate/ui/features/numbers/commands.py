"""Commands that turn what the expert says into numbers."""

from abc import abstractmethod
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from noisygate import limits
from noisygate.elicitation import sheet
from noisygate.elicitation.interview import (
    ContradictionError,
    change_alone,
    state_options,
    state_range,
    state_share,
)
from noisygate.model import Model, Parameter, Range, Share
from noisygate.model.edits import Edit
from noisygate.model.entries import Order, Probability
from noisygate.model.words import parameter_name
from noisygate.ui.core.command import Command, Request


def _not_one(options: int) -> int:
    if options == 1:
        raise ValueError("a choice needs two options")
    return options


_Options = Annotated[int, Field(ge=0, le=limits.OPTIONS), AfterValidator(_not_one)]


class _InterviewAnswer(Command):
    parameter: Parameter | Share

    @abstractmethod
    def as_edit(self, model: Model) -> Edit: ...

    def run(self, request: Request) -> None:
        workspace = request.workspace
        try:
            request.state(self.as_edit(workspace.model))
        except ContradictionError as contradiction:
            # The reason goes beside the slider. The reply is for someone who has already moved on.
            workspace.objections = {self.parameter: str(contradiction)}
            name = parameter_name(workspace.model, self.parameter)
            request.visit.reply(f"{self.refusal(name)}: it contradicts another count.", is_warning=True)

    def refusal(self, name: str) -> str:
        return f"The count for the {name} was not stored"


class StateShare(_InterviewAnswer):
    do: Literal["state_share"]
    share: Probability
    keeps_counts: bool = True

    def as_edit(self, model: Model) -> Edit:
        return state_share(model, self.parameter, self.share, keeps_counts=self.keeps_counts)


class StateRange(_InterviewAnswer):
    do: Literal["state_range"]
    shares: Range | None

    def as_edit(self, model: Model) -> Edit:
        return state_range(model, self.parameter, self.shares)


class StateOptions(_InterviewAnswer):
    do: Literal["state_options"]
    options: _Options

    def as_edit(self, model: Model) -> Edit:
        return state_options(model, self.parameter.node, self.options)

    def refusal(self, name: str) -> str:
        return "The kind of question was not changed"


class MoveOn(Command):
    """Go to a step of the interview, or with None to the quick sheet, unless a count was just refused."""

    do: Literal["move_on"]
    step: str | None
    unless_refused: Parameter | Share | None

    def run(self, request: Request) -> None:
        if self.unless_refused not in request.workspace.objections:
            request.workspace.look(step=self.step, pages={"outline": None})


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: str
    share: Probability | None = None
    options: _Options | None = None
    marks: int | None = None
    order: Order | None = None
    overrides: bool = False
    clears: bool = False


class FillSheet(Command):
    do: Literal["fill_sheet"]
    entries: Annotated[list[_Entry], Field(min_length=1, max_length=limits.QUESTIONS)]

    def run(self, request: Request) -> None:
        entries = [sheet.ShareEntry(**dict(each)) for each in self.entries]
        request.state(sheet.fill(request.workspace.model, entries))


class ChangeAlone(Command):
    """For a change whose effect was promised with every other number as it is."""

    do: Literal["change_alone"]
    parameter: Parameter
    value: Probability

    def run(self, request: Request) -> None:
        request.state(change_alone(request.workspace.model, self.parameter, self.value))


ElicitingCommand = StateShare | StateRange | StateOptions | MoveOn | FillSheet | ChangeAlone
