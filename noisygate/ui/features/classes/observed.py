"""Beside a question's numbers, how the class that is loaded did on it."""

from noisygate.analysis.classroom.model_fit import step_fit
from noisygate.errors import FormatError
from noisygate.model import Question
from noisygate.model.structure import marks_before
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom


@holding("class_observed")
def show(workspace: Workspace, node_id: str) -> None:
    """Nothing for a skill, or without a class."""
    model = workspace.model
    try:
        table = Classroom.of(workspace).answers.table
    except FormatError:
        return
    if not isinstance(question := model.node(node_id), Question):
        return
    if fit := workspace.job("Checking this against the class", step_fit, table, question):
        is_mark = bool(marks_before(model, node_id))
        panel("class_observed", fit=fit, is_mark=is_mark, is_exact=workspace.shares().exact)
