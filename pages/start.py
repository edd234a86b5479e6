"""Start: an example, a blank model, a file, or earlier work."""

import streamlit as st

from noisygate.ui.app import current_visit
from noisygate.ui.features.start import start
from noisygate.ui.features.uploads.model_upload import ModelUpload

visit = current_visit()
with st.container(key="narrow", gap="medium"):
    if isinstance(visit.upload, ModelUpload):
        start.show_preview(visit.upload)
    else:
        start.show_welcome(visit)
        file_column, paste_column = st.columns(2, gap="medium")
        with file_column:
            start.show_file_field(visit)
        with paste_column:
            start.show_paste_field(visit)
        start.show_library(visit)
