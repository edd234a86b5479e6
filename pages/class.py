"""Classes: what to teach next and to whom, then each learner and each question."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.sections import (
    class_downloads,
    class_reading,
    class_tables,
    class_teaching,
    classroom,
    empty,
)

workspace = open_workspace()
upload = workspace.class_upload
if upload is None:
    with st.container(key="narrow"):
        classroom.show_file_field(workspace)
    st.stop()
class_reading.read(workspace, upload)
if upload.content:
    empty.stop_if_undrawn(workspace.model)
    classroom.show_heading(workspace)
    download_place = st.container()
    if workspace.class_view.tab == "learners":
        class_tables.show_learners(workspace)
    elif workspace.class_view.tab == "questions":
        class_tables.show_questions(workspace)
    else:
        groups_column, skills_column = st.columns(2, gap="large")
        with groups_column:
            class_teaching.show_groups(workspace)
        with skills_column:
            class_teaching.show_skills(workspace)
    with download_place:
        class_downloads.show(workspace)
