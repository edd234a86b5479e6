"""Commands about the class that is loaded."""

from dataclasses import replace
from typing import Literal

from noisygate.errors import FormatError
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.listing import Sort
from noisygate.ui.core.visit import Destination
from noisygate.ui.features.classes.class_view import GROUP_LISTS, Ending, Order, Tab
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.reading_commands import ReadingCommand


class TryLearner(Command):
    """Take the answers of one learner of the uploaded class."""

    do: Literal["try_learner"]
    row: int

    def run(self, request: Request) -> None:
        workspace = request.workspace
        content = Classroom.of(workspace).answers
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
        Classroom.of(request.workspace).simulate()


class ForgetClass(Command):
    do: Literal["forget_class"]

    def run(self, request: Request) -> None:
        Classroom.of(request.workspace).forget()


class LookAtClass(Command):
    """Each field that is given is changed."""

    do: Literal["look_at_class"]
    tab: Tab | None = None
    is_calibrated: bool | None = None
    skill: str | None = None
    group: str | None = None

    def run(self, request: Request) -> None:
        classroom = Classroom.of(request.workspace)
        workspace = request.workspace
        changes = self.model_dump(exclude={"do"}, exclude_none=True)
        classroom.view = replace(classroom.view, **changes)
        turned = [*(GROUP_LISTS.values() if self.skill else ()), *["learners"] * (self.group is not None)]
        workspace.look(pages=dict.fromkeys(turned))


class SortClass(Command):
    do: Literal["sort_class"]
    table: Literal["learners", "class-questions"]
    column: str
    is_descending: bool

    def run(self, request: Request) -> None:
        Classroom.of(request.workspace).view.sorts[self.table] = Sort(self.column, self.is_descending)
        request.workspace.look(pages={self.table: None})


class DownloadScores(Command):
    """It only orders the file, and so is acknowledged at once. The page then makes it."""

    do: Literal["download_scores"]
    ending: Ending
    only_listed: bool = False

    def run(self, request: Request) -> None:
        request.workspace.jobs.resume()
        Classroom.of(request.workspace).view.order = Order(self.ending, self.only_listed)


ClassCommand = (
    TryLearner | SimulateClass | ForgetClass | LookAtClass | SortClass | DownloadScores | ReadingCommand
)
