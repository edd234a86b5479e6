"""Sensitivity on one screen: answers, what they say about each skill, and the number that matters most."""

import streamlit as st

from noisygate.ui.core import empty
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.sensitivity import answers, correction, learner, overview, varied_number


def show(workspace: Workspace) -> None:
    empty.stop_if_undrawn(workspace.model)
    learner.show_heading(workspace)
    if workspace.view.shows_overview:
        overview.show(workspace)
        return
    with st.container(key="trial"):
        answers_column, skills_column, curve_column = st.columns([6, 7, 8], gap="medium")
    with answers_column:
        answers.show(workspace)
    with skills_column, st.container(gap="xsmall"):
        if answers.may_be_possible(workspace):
            learner.show_skills(workspace)
            learner.show_next_question(workspace)
            learner.show_reasons(workspace)
            learner.show_ranges(workspace)
            correction.show(workspace)
    with curve_column, st.container(gap="xsmall"):
        varied_number.show(workspace)
