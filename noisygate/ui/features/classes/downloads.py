"""Making the file that was ordered. The browser fetches it by itself, since a message cannot hold much."""

from functools import partial

from streamlit import runtime

from noisygate.fitting.seen_classes import has_seen
from noisygate.ui.core.job import report
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.files import class_file, refusal
from noisygate.ui.features.classes.tables import listed_learners


@holding("class_download")
def show(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    if (order := classroom.view.order) is None:
        return
    summary = classroom.summary()
    rows = listed_learners(workspace, summary) if order.only_listed else range(len(summary.names))
    order.made_from = order.made_from or (summary, rows)
    if order.made_from != (summary, rows):
        classroom.view.order = None
        return
    is_one_file = len(classroom.files) == 1 and not (classroom.sitting or classroom.class_name)
    if refused := refusal(
        summary, classroom.upload if is_one_file else None, order.ending, len(rows), classroom.is_calibrated()
    ):
        panel("class_refusal", refusal=refused)
        return
    make = partial(
        class_file,
        summary,
        classroom.fit(),
        order.ending,
        rows,
        report,
        class_name=classroom.class_name,
        is_calibrated=has_seen(summary.model, classroom.digests()),
    )
    file = workspace.jobs.result(
        "Making the file", make, workspace.versions.numbers, (order.ending, summary, rows)
    )
    # It stays in memory, under an address that cannot be guessed, for as long as the page shows it.
    address = runtime.get_instance().media_file_mgr.add(
        file.data, file.mime, "class_file", file.name, is_for_static_download=True
    )
    panel("class_download", name=file.name, address=f".{address}", order=order)
