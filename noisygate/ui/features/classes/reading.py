"""How a class's file is read: what must be asked, and whatever about the reading can change a verdict."""

from contextlib import suppress
from typing import Any

from noisygate.errors import NoisyGateError
from noisygate.formats.answers import AnswersLayout, read_key
from noisygate.formats.answers.roles import RowRole
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt, listed
from noisygate.ui.core.jobs import UnfinishedError
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.uploads import file_fields
from noisygate.ui.features.uploads.class_upload import ClassUpload
from noisygate.ui.features.uploads.table_roles import show_class_table


def read(workspace: Workspace, upload: ClassUpload) -> None:
    """Afterwards the upload has its content, or the page says what is in the way."""
    classroom = Classroom.of(workspace)
    if not upload.readings:
        with suppress(UnfinishedError):
            classroom.read()
    if not upload.readings:
        panel("class_unread", upload=upload)
    with holding("class_reading", "table_roles"):
        classroom.read()
        _show_reading(workspace, upload)


def _show_reading(workspace: Workspace, upload: ClassUpload) -> None:
    model, layout = workspace.model, upload.layout
    unscored = _unscored(layout) if layout else ""
    panel("class_reading", upload=upload, model=model, gradable=upload.gradable(model), unscored=unscored)
    if upload.questions or upload.problem:
        file_fields.show_reading(upload, "class")
    if layout and (upload.shows_table or upload.needs_table()):
        show_class_table(upload, layout, model)
    if upload.asked and upload.asked.option == "key":
        _show_key_field(workspace, upload)


def _unscored(layout: AnswersLayout) -> str:
    """The rows below the headings that were taken for no learner."""
    table = layout.table
    rows = [row for row in layout.rows_that_are(*RowRole) if row not in table.above]
    names = [
        excerpt(label[:30]) if (label := layout.labels.of(row)) else table.row_name(row.number)
        for row in rows[:3]
    ]
    return listed(names, len(rows))


def _show_key_field(workspace: Workspace, upload: ClassUpload) -> None:
    def key_in(file: Upload[Any], by_position: bool) -> dict[str, str]:
        encoding = upload.choices.get("encoding")
        return read_key(file.data, file.name, workspace.model, encoding, by_position, upload.options.match)

    def take(file: Upload[Any]) -> None:
        try:
            try:
                key = key_in(file, upload.options.by_position)
            except ChoiceNeededError:
                # A bare list of answers is put in order, where the user can see it.
                key, upload.shows_table = key_in(file, by_position=True), True
        except NoisyGateError as error:
            upload.key_problem = f"{file.name}: {error}"
        else:
            upload.key_problem = ""
            upload.change(key=dict(upload.options.key) | key)

    file_fields.file_field("**Or bring the key as a file**, with each question and its right answer", take)
