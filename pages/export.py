"""Export: the report, and the model for other tools."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.features.export import exports

workspace = open_workspace()
with st.container(key="narrow"):
    exports.show(workspace)
