"""Every change, newest first, each with a way back to it."""

from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.workspace import Workspace


def show(workspace: Workspace) -> None:
    steps = listing(workspace.view, "history", workspace.saved.history(), lambda step: step.summary, size=50)
    panel("history", steps=steps)
