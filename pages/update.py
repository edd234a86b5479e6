"""Update my numbers: what the class that is loaded would change in the numbers and the drawing."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.core import empty, opinions
from noisygate.ui.features.classes import calibrated_numbers
from noisygate.ui.features.classes.updating import Updating

workspace = open_workspace()
empty.stop_if_undrawn(workspace.model)
state = Updating.of(workspace)
table = calibrated_numbers.class_table(workspace)
rows_column, side_column = st.columns([5, 3], gap="medium")
with rows_column:
    calibrated_numbers.show_summary(workspace, state)
    row = calibrated_numbers.show_proposals(workspace, state)
with side_column:
    calibrated_numbers.show_drawing_checks(workspace, state, table)
    with st.container(key="row_curve"):
        opinions.show_curve(workspace, row)
