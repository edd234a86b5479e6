"""Commands that give a class's file its key and full marks, and that change the model to fit it."""

from typing import Annotated, Literal

from pydantic import Field

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.answers.chosen_roles import ID
from noisygate.formats.tables.cells import number
from noisygate.layout import positions
from noisygate.model import Model
from noisygate.model import edits as edit
from noisygate.model.words import counted, quoted
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.visit import Destination
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.uploads.class_upload import ClassUpload
from noisygate.ui.features.uploads.commands import GONE


class SetKeyOrFullMarks(Command):
    """Empty text takes back what was typed."""

    do: Literal["set_key", "set_full"]
    question: str
    text: Annotated[str, Field(max_length=limits.LABEL_LENGTH)] = ""

    def run(self, request: Request) -> None:
        upload, text = Classroom.of(request.workspace).file, self.text.strip()
        field, value = ("key", text) if self.do == "set_key" else ("full", number(text))
        if text and self.do == "set_full" and not 0 < (number(text) or 0) < 10**6:
            raise FormatError("Full marks must be a number above 0, such as 4.")
        others = {
            question: old
            for question, old in getattr(upload.options, field).items()
            if question != self.question
        }
        upload.change(**{field: others | ({self.question: value} if text else {})})


class MakeGraded(Command):
    """One question, or without one all that have partial credit."""

    do: Literal["make_graded"]
    question: str | None = None

    def run(self, request: Request) -> None:
        upload, model = Classroom.of(request.workspace).file, request.workspace.model
        scales = [each for each in upload.gradable(model) if self.question in (None, each.question)]
        if not scales:
            return
        steps = [edit.SetMarks(question=each.question, marks=each.likely_steps) for each in scales]
        what = quoted(scales[0].label) if len(scales) == 1 else counted(len(scales), "question")
        summary = f"Made {what} graded"[: limits.LABEL_LENGTH]
        request.apply(edit.Batch(edits=tuple(steps), summary=summary))
        # From now on a bare number would count as so many steps.
        upload.change(
            full={each.question: each.full for each in scales if each.is_guessed} | dict(upload.options.full)
        )
        request.visit.reply(f"{summary}. Each mark starts with the question's links: check them in Draw.")


class AddClassQuestions(Command):
    do: Literal["add_class_questions"]

    def run(self, request: Request) -> None:
        upload, model = Classroom.of(request.workspace).file, request.workspace.model
        if model.questions or not upload.new or upload.layout is None:
            return
        added = tuple(edit.AddQuestion(id=each.id, label=each.label) for each in upload.new)
        placed = edit.Move(positions=positions(edit.apply(model, edit.Batch(edits=added))))
        summary = f"Added {counted(len(added), 'question')} from a class's file"
        request.apply(edit.Batch(edits=(*added, placed), summary=summary))
        # Headings that are missing or repeated could not find their questions again.
        place = upload.layout.table.column_place
        upload.roles += tuple(
            f"{place(each.columns[0])}={ID}{each.id}" for each in upload.new if each.columns
        )
        request.visit.reply(f"{summary}. Link them to skills, and then go back to Classes.")
        request.visit.destination = Destination("draw", request.model_id)


class StartFromClass(Command):
    """The file that was brought to the start page holds a class's answers."""

    do: Literal["start_from_class"]

    def run(self, request: Request) -> None:
        visit = request.visit
        if (file := visit.upload) is None:
            raise FormatError(GONE)
        # The file's name may be a class's or a learner's, so it is not stored.
        model_id = visit.create(Model.blank(), "Started from a class's file")
        Classroom.of(request.workspace_of(model_id)).load(ClassUpload(file.name, file.data))
        visit.upload, visit.destination = None, Destination("class", model_id)


ReadingCommand = SetKeyOrFullMarks | MakeGraded | AddClassQuestions | StartFromClass
