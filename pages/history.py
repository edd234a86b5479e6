"""History: what changed and when, and a way back to any point."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.features.history import history

workspace = open_workspace()
with st.container(key="narrow"):
    history.show(workspace)
