"""Update my numbers: what the class that is loaded would change in the numbers and the drawing."""

import streamlit as st

from noisygate.ui.app import current_visit, open_workspace
from noisygate.ui.sections import empty, opinions, update

workspace = open_workspace()
empty.stop_if_undrawn(workspace.model)
state = current_visit().weighing(workspace).updating
table = update.class_table(workspace)
rows_column, side_column = st.columns([5, 3], gap="medium")
with rows_column:
    update.show_summary(workspace, state)
    row = update.show_proposals(workspace, state)
with side_column:
    update.show_drawing_checks(workspace, state, table)
    with st.container(key="row_curve"):
        opinions.show_curve(workspace, row)
