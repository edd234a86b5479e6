"""Making the file that was ordered. The browser fetches it by itself, since a message cannot hold much."""

from functools import partial

from streamlit import runtime

from noisygate.ui.mounting import panel
from noisygate.ui.sections.class_tables import listed_learners
from noisygate.ui.sections.waiting import holding
from noisygate.ui.state.class_files import class_file, refusal
from noisygate.ui.state.job import report
from noisygate.ui.state.workspace import Workspace


@holding("class_download")
def show(workspace: Workspace) -> None:
    if (order := workspace.class_view.order) is None:
        return
    summary = workspace.class_summary()
    rows = listed_learners(workspace, summary) if order.only_listed else range(len(summary.names))
    order.made_from = order.made_from or (summary, rows)
    if order.made_from != (summary, rows):
        workspace.class_view.order = None
        return
    if refused := refusal(summary, workspace.class_file, order.ending, len(rows), workspace.is_calibrated()):
        panel("class_refusal", refusal=refused)
        return
    make = partial(class_file, summary, workspace.class_fit(), order.ending, rows, report)
    file = workspace.jobs.result(
        "Making the file", make, workspace.versions.numbers, (order.ending, summary, rows)
    )
    # It stays in memory, under an address that cannot be guessed, for as long as the page shows it.
    address = runtime.get_instance().media_file_mgr.add(
        file.data, file.mime, "class_file", file.name, is_for_static_download=True
    )
    panel("class_download", name=file.name, address=f".{address}", order=order)
