"""Commands about the class that is loaded."""

from dataclasses import replace
from typing import Literal

from noisygate.errors import FormatError
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.listing import Sort
from noisygate.ui.core.visit import Destination
from noisygate.ui.features.classes.class_view import GROUP_LISTS, Ending, Form, Order, Tab
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.following import ProgressCommand
from noisygate.ui.features.classes.keeping import KeepingCommand
from noisygate.ui.features.classes.reading_commands import ReadingCommand
from noisygate.ui.features.uploads.class_upload import ClassUpload


class TryLearner(Command):
    """Take the answers of one learner of the uploaded class."""

    do: Literal["try_learner"]
    row: int

    def run(self, request: Request) -> None:
        workspace = request.workspace
        classroom = Classroom.of(workspace)
        if not 0 <= self.row < len(classroom.rows):
            raise FormatError("That learner is no longer here. Upload the class's answers again.")
        marks = classroom.answers.table.iloc[classroom.rows[self.row]]
        graded = {question.id for question in workspace.model.graded}
        given = {
            question: int(value) if question in graded else bool(value)
            for question, value in marks.dropna().items()
        }
        answers = dict.fromkeys(workspace.view.answers) | given
        workspace.look(answers=answers, learner=str(marks.name))
        request.visit.destination = Destination("sensitivity", request.model_id)


class SimulateClass(Command):
    do: Literal["simulate_class"]

    def run(self, request: Request) -> None:
        Classroom.of(request.workspace).simulate()


class ForgetClass(Command):
    do: Literal["forget_class"]

    def run(self, request: Request) -> None:
        Classroom.of(request.workspace).open("")


class LookAtClass(Command):
    """Each field that is given is changed."""

    do: Literal["look_at_class"]
    tab: Tab | None = None
    is_calibrated: bool | None = None
    skill: str | None = None
    group: str | None = None
    class_name: str | None = None
    form: Form | None = None
    day: str | None = None

    def run(self, request: Request) -> None:
        classroom = Classroom.of(request.workspace)
        workspace = request.workspace
        changes = self.model_dump(exclude={"do", "is_calibrated"}, exclude_none=True)
        if self.is_calibrated is not None:
            classroom.choose_calibration(self.is_calibrated)
        if self.class_name is not None and classroom.view.tab == "side_by_side":
            changes["tab"] = "teach"
        classroom.view = replace(classroom.view, **changes)
        turned = [*(GROUP_LISTS.values() if self.skill else ()), *["learners"] * (self.group is not None)]
        workspace.look(pages=dict.fromkeys(turned))


class ReadEverySheet(Command):
    """The sheets of the workbook that is shown are parallel classes."""

    do: Literal["read_every_sheet"]

    def run(self, request: Request) -> None:
        classroom = Classroom.of(request.workspace)
        book = classroom.file
        if asked := book.questions.get("sheet"):
            sheets = [ClassUpload(book.name, book.data, choices={"sheet": name}) for name in asked.choices]
            classroom.add(*sheets)
            classroom.set_files([file for file in classroom.files if file is not book], shown=sheets[0])


class PickFile(Command):
    """Show how one of several files was read, or take it away."""

    do: Literal["show_file", "remove_file"]
    place: int

    def run(self, request: Request) -> None:
        classroom = Classroom.of(request.workspace)
        picked = dict(enumerate(classroom.files)).get(self.place)
        if self.do == "remove_file":
            classroom.set_files([file for file in classroom.files if file is not picked])
        elif picked:
            request.workspace.upload = picked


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
    TryLearner
    | SimulateClass
    | ForgetClass
    | LookAtClass
    | SortClass
    | DownloadScores
    | ReadEverySheet
    | PickFile
    | ReadingCommand
    | KeepingCommand
    | ProgressCommand
)
