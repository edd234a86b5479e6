"""Classes: what to teach next and to whom, then each learner and each question."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.core import empty
from noisygate.ui.features.classes import downloads, heading, reading, tables, teaching
from noisygate.ui.features.classes.classroom import Classroom

workspace = open_workspace()
upload, tab = Classroom.of(workspace).upload, Classroom.of(workspace).view.tab
if upload is None:
    with st.container(key="narrow"):
        heading.show_file_field(workspace)
    st.stop()
reading.read(workspace, upload)
if upload.content:
    empty.stop_if_undrawn(workspace.model)
    heading.show_heading(workspace)
    download_place = st.container()
    if tab == "learners":
        tables.show_learners(workspace)
    elif tab == "questions":
        tables.show_questions(workspace)
    else:
        groups_column, skills_column = st.columns(2, gap="large")
        with groups_column:
            teaching.show_groups(workspace)
        with skills_column:
            teaching.show_skills(workspace)
    with download_place:
        downloads.show(workspace)
