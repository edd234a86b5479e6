"""A whole class: taking its file, and saying first how far its results can be trusted."""

from typing import Any

from noisygate.analysis.classroom.words import cautions
from noisygate.fitting.diagnosis import check_key
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.uploads import file_fields
from noisygate.ui.features.uploads.class_upload import ClassUpload


def show_file_field(workspace: Workspace) -> None:
    def take(file: Upload[Any]) -> None:
        Classroom.of(workspace).load(ClassUpload(file.name, file.data))

    panel("class_start", model=workspace.model, is_lost="class" in workspace.losses)
    file_fields.file_field("**The class’s answers** (Excel, ODS, CSV)", take)
    panel("class_intro", model=workspace.model)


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
        is_small=classroom.view.is_calibrated is None and not is_calibrated,
        wrong_keys=workspace.job("Checking the key", check_key, summary.model, table),
        impossible=summary.statuses.count("impossible"),
        estimates=summary.statuses.count("estimate"),
        tab=classroom.view.tab,
    )
