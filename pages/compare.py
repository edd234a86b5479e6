"""Compare: this model beside other experts', or beside an earlier point of its history."""

import streamlit as st

from noisygate.ui.app import current_visit, open_workspace
from noisygate.ui.core import empty, opinions
from noisygate.ui.features.compare import colleagues, comparison
from noisygate.ui.features.compare.state import Comparing

workspace, visit = open_workspace(), current_visit()
empty.stop_if_undrawn(workspace.model)
state = Comparing.of(workspace)
compared = comparison.compare(workspace, state)
colleagues.show_loss(workspace, state)
colleagues.show_heading(state, compared)
if state.is_adding or not state.sources:
    asking_column, adding_column = st.columns(2, gap="large")
    with asking_column:
        colleagues.show_asking(visit, state)
    with adding_column:
        colleagues.show_adding(visit, workspace, state)
else:
    comparison.show_summary(workspace, state, compared)
    rows_column, curve_column = st.columns([5, 3], gap="medium")
    with rows_column:
        row = comparison.show_differences(workspace, state, compared)
    with curve_column, st.container(key="row_curve"):
        opinions.show_curve(workspace, row)
