"""Whom to compare with: a file, a stored model, an earlier point of the history, or a colleague to ask."""

from typing import Any

import streamlit as st

from noisygate.elicitation.experts.settling import Comparison
from noisygate.ui.core.mounting import message, panel
from noisygate.ui.core.opinions import SourceValue
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.visit import Visit
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.compare.commands import add_file
from noisygate.ui.features.compare.state import Comparing
from noisygate.ui.features.uploads import file_fields

_MOST_OPTIONS = 300


def show_loss(workspace: Workspace, state: Comparing) -> None:
    if state.sources:
        workspace.losses.discard("comparison")
    elif "comparison" in workspace.losses:
        text = "The comparison ended with a reload or a long break. What you took or pooled is saved."
        message("comparison-lost", text, warning=True)


def show_heading(state: Comparing, comparison: Comparison) -> None:
    lanes = [SourceValue(expert.name, place, "") for place, expert in enumerate(comparison.experts)]
    panel(
        "compare_heading", state=state, me=lanes[0], others=list(zip(lanes[1:], state.sources, strict=True))
    )


def show_asking(visit: Visit, state: Comparing) -> None:
    app = (st.context.url or "").rpartition("/")[0]
    panel("ask_colleague", state=state, is_shared=visit.is_shared, app=app)


def show_adding(visit: Visit, workspace: Workspace, state: Comparing) -> None:
    def take(file: Upload[Any]) -> None:
        add_file(state, file.name, file.data)

    used = {workspace.saved.id, *(source.key for source in state.sources)}
    steps = [step for step in workspace.saved.history() if not step.is_current]
    # The first step is the one most often wanted, however long the history is.
    steps = steps if len(steps) <= _MOST_OPTIONS else [*steps[:_MOST_OPTIONS], steps[-1]]
    models = [model for model in visit.library() if model.id not in used][:_MOST_OPTIONS]
    panel("compare_with", models=models, steps=steps, is_shared=visit.is_shared)
    file_fields.file_field("**A colleague’s file** (JSON, XDSL or a table of links)", take)
    if state.problem:
        message("compare-problem", state.problem, warning=True)
