"""A whole class: taking its file, and saying first how far its results can be trusted."""

from typing import Any

from noisygate.analysis.class_words import cautions
from noisygate.fitting.diagnosis import check_key
from noisygate.ui.mounting import panel
from noisygate.ui.sections import uploads
from noisygate.ui.sections.waiting import holding
from noisygate.ui.state.class_upload import ClassUpload
from noisygate.ui.state.upload import Upload
from noisygate.ui.state.workspace import Workspace


def show_file_field(workspace: Workspace) -> None:
    def take(file: Upload[Any]) -> None:
        workspace.load_class(ClassUpload(file.name, file.data))

    panel("class_start", model=workspace.model, is_lost="class" in workspace.losses)
    uploads.file_field("**The class’s answers** (Excel, ODS, CSV)", take)
    panel("class_intro", model=workspace.model)


@holding("class_summary")
def show_heading(workspace: Workspace) -> None:
    summary, fit, is_calibrated = workspace.class_summary(), workspace.class_fit(), workspace.is_calibrated()
    table = workspace.class_answers.table
    panel(
        "class_summary",
        summary=summary,
        fit=fit,
        cautions=list(cautions(fit)),
        is_calibrated=is_calibrated,
        shares_only=is_calibrated and workspace.calibration().shares_only,
        is_small=workspace.class_view.is_calibrated is None and not is_calibrated,
        wrong_keys=workspace.job("Checking the key", check_key, summary.model, table),
        impossible=summary.statuses.count("impossible"),
        estimates=summary.statuses.count("estimate"),
        tab=workspace.class_view.tab,
    )
