"""Commands about an uploaded file, and the class in it."""

from dataclasses import replace
from typing import Literal

from noisygate.errors import FormatError
from noisygate.ui.state.class_reading import ReadingCommand
from noisygate.ui.state.class_view import GROUP_LISTS, Ending, Order, Sort, Tab
from noisygate.ui.state.command import Command, Request
from noisygate.ui.state.visit import Destination


class TryLearner(Command):
    """Take the answers of one learner of the uploaded class."""

    do: Literal["try_learner"]
    row: int

    def run(self, request: Request) -> None:
        workspace = request.workspace
        content = workspace.class_answers
        if not 0 <= self.row < len(content.table):
            raise FormatError("That learner is no longer here. Upload the class's answers again.")
        graded = {question.id for question in workspace.model.graded}
        given = {
            question: int(value) if question in graded else bool(value)
            for question, value in content.table.iloc[self.row].dropna().items()
        }
        answers = dict.fromkeys(workspace.view.answers) | given
        workspace.look(answers=answers, learner=str(content.table.index[self.row]))
        request.visit.destination = Destination("sensitivity", request.model_id)


class SimulateClass(Command):
    do: Literal["simulate_class"]

    def run(self, request: Request) -> None:
        request.workspace.simulate_class()


class ForgetClass(Command):
    do: Literal["forget_class"]

    def run(self, request: Request) -> None:
        request.workspace.forget_class()


class Choose(Command):
    """Answer a question about how to read an uploaded file."""

    do: Literal["choose"]
    upload: Literal["model", "class"]
    option: str
    value: str

    def run(self, request: Request) -> None:
        upload = request.visit.upload if self.upload == "model" else request.workspace.class_upload
        if upload:
            upload.choose(self.option, self.value)


class LookAtClass(Command):
    """Each field that is given is changed."""

    do: Literal["look_at_class"]
    tab: Tab | None = None
    is_calibrated: bool | None = None
    skill: str | None = None
    group: str | None = None

    def run(self, request: Request) -> None:
        workspace = request.workspace
        changes = self.model_dump(exclude={"do"}, exclude_none=True)
        workspace.class_view = replace(workspace.class_view, **changes)
        turned = [*(GROUP_LISTS.values() if self.skill else ()), *["learners"] * (self.group is not None)]
        workspace.look(pages=dict.fromkeys(turned))


class SortClass(Command):
    do: Literal["sort_class"]
    table: Literal["learners", "class-questions"]
    column: str
    is_descending: bool

    def run(self, request: Request) -> None:
        request.workspace.class_view.sorts[self.table] = Sort(self.column, self.is_descending)
        request.workspace.look(pages={self.table: None})


class DownloadScores(Command):
    """It only orders the file, and so is acknowledged at once. The page then makes it."""

    do: Literal["download_scores"]
    ending: Ending
    only_listed: bool = False

    def run(self, request: Request) -> None:
        request.workspace.jobs.resume()
        request.workspace.class_view.order = Order(self.ending, self.only_listed)


ClassCommand = (
    TryLearner
    | SimulateClass
    | ForgetClass
    | Choose
    | LookAtClass
    | SortClass
    | DownloadScores
    | ReadingCommand
)
