"""Try a learner: mark answers, and see what the model concludes."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.sections import answers, correction, empty, learner

workspace = open_workspace()
empty.stop_if_undrawn(workspace.model)
learner.show_heading()
answers_column, posteriors_column, reasons_column = st.columns([6, 7, 7], gap="medium")
with answers_column:
    answers.show(workspace)
with posteriors_column:
    may_be_possible = answers.may_be_possible(workspace, as_in_class=True)
    if may_be_possible:
        learner.show_posteriors(workspace)
if may_be_possible:
    with reasons_column:
        learner.show_reasons(workspace)
        learner.show_ranges(workspace)
        correction.show(workspace)
