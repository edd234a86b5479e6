"""Where a class's answers come from, what must be asked about a file, and what may change a verdict."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import streamlit as st

from noisygate.errors import FormatError, NoisyGateError
from noisygate.formats.answers import AnswersLayout, read_key
from noisygate.formats.answers.exported import is_exported
from noisygate.formats.answers.roles import RowRole
from noisygate.formats.choices import ChoiceNeededError
from noisygate.formats.messages import excerpt, listed
from noisygate.store.sittings import Sitting
from noisygate.ui.core.jobs import UnfinishedError
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.kept_answers import questions_today
from noisygate.ui.features.classes.kept_list import place_of_keeping
from noisygate.ui.features.classes.parallel import are_mostly_the_same, title_of
from noisygate.ui.features.uploads import file_fields
from noisygate.ui.features.uploads.class_upload import ClassUpload
from noisygate.ui.features.uploads.table_roles import show_class_table


def show_file_field(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    panel(
        "class_start", model=workspace.model, is_lost="class" in workspace.losses, problem=classroom.problem
    )
    _files_field(
        "**The class’s answers** (Excel, ODS, CSV), or a file for each parallel class", classroom.load
    )
    panel("class_intro", model=workspace.model, can_keep=bool(workspace.sittings), is_new=not classroom.kept)


def show_parallel_field(workspace: Workspace) -> None:
    panel("add_class")
    _files_field("**The parallel class’s answers** (Excel, ODS, CSV)", Classroom.of(workspace).add)


def _files_field(label: str, bring: Callable[..., None]) -> None:
    def take(files: list[Upload[Any]]) -> None:
        try:
            bring(*(ClassUpload(file.name, file.data) for file in files))
        except FormatError as error:
            st.session_state.visit.reply(str(error), is_warning=True)

    file_fields.files_field(label, take)


def read(workspace: Workspace) -> None:
    """Afterwards the classroom has its answers, or the page says what is in the way."""
    classroom = Classroom.of(workspace)
    if classroom.upload and not classroom.upload.readings:
        with suppress(UnfinishedError):
            classroom.read()
        if not classroom.upload.readings:
            panel("class_unread", upload=classroom.upload)
    with holding("class_sources", "class_reading", "table_roles"):
        classroom.read()
        _show_sources(classroom)
        if classroom.upload:
            _show_reading(workspace, classroom.upload)


def _show_sources(classroom: Classroom) -> None:
    """The classes that are open, and what can be done with them."""
    workspace, sitting = classroom.workspace, classroom.sitting
    answers = classroom.answers if classroom.is_readable else None
    names = set(sitting.class_names if sitting else ())
    panel(
        "class_sources",
        classroom=classroom,
        sitting=sitting,
        today=sitting and questions_today(sitting.questions, workspace.model),
        titles=list(map(title_of, classroom.files)),
        answers=answers,
        parallel_to=_parallel_sitting(classroom) if answers else None,
        has_progress=sum(not names.isdisjoint(each.sitting.class_names) for each in classroom.kept) > 1,
        is_lost="class" in workspace.losses,
        where=place_of_keeping(),
        model_id=workspace.saved.id,
    )


def _parallel_sitting(classroom: Classroom) -> Sitting | None:
    """The last kept sitting of this test, if the files have other learners than that."""
    own = [each.sitting for each in classroom.kept if each.is_own]
    if not own or classroom.sitting or classroom.view.is_simulated:
        return None
    names = [learner.name for learner in own[-1].learners]
    return None if are_mostly_the_same(names, classroom.answers.table.index.tolist()) else own[-1]


def _show_reading(workspace: Workspace, upload: ClassUpload) -> None:
    model, layout = workspace.model, upload.layout
    unscored = _unscored(layout) if layout else ""
    classroom = Classroom.of(workspace)
    title = title_of(upload) if classroom.files[1:] or classroom.sitting else ""
    panel(
        "class_reading",
        upload=upload,
        model=model,
        gradable=upload.gradable(model),
        unscored=unscored,
        title=title,
        is_exported=layout and is_exported(layout.table.header),
    )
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
