"""Draw: skills, questions and links, with the selection's slider and curve beside them."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.features.draw import editor, inspector

workspace = open_workspace()
editor_column, inspector_column = st.columns([5, 3])
with editor_column:
    editor.show(workspace)
with inspector_column, st.container(gap="xsmall"):
    inspector.show(workspace)
