"""Review: how far the model can be trusted."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.core import empty
from noisygate.ui.features.review import review

workspace = open_workspace()
empty.stop_if_undrawn(workspace.model)
findings_column, simulation_column = st.columns(2, gap="large")
with findings_column:
    review.show_findings(workspace)
with simulation_column:
    review.show_simulation(workspace)
