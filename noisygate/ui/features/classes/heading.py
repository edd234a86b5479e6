"""A whole class: taking its file, and saying first how far its results can be trusted."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from noisygate.analysis.classroom.words import cautions
from noisygate.errors import FormatError
from noisygate.fitting.diagnosis import check_key
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.uploads import file_fields
from noisygate.ui.features.uploads.class_upload import ClassUpload


def show_file_field(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    panel("class_start", model=workspace.model, is_lost="class" in workspace.losses)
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


@holding("class_summary")
def show_heading(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    summary, fit, is_calibrated = classroom.summary(), classroom.fit(), classroom.is_calibrated()
    table = classroom.answers.table
    panel(
        "class_summary",
        summary=summary,
        fit=fit,
        cautions=list(cautions(fit)),
        is_calibrated=is_calibrated,
        shares_only=is_calibrated and classroom.calibration().shares_only,
        is_small=classroom.chosen_calibration is None and not is_calibrated,
        wrong_keys=workspace.job("Checking the key", check_key, summary.model, table),
        impossible=summary.statuses.count("impossible"),
        estimates=summary.statuses.count("estimate"),
        tab=classroom.tab,
        classes=list(classroom.classes),
        class_name=classroom.class_name,
    )
