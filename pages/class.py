"""Classes: what to teach next and to whom, then each learner and each question."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.core import empty
from noisygate.ui.features.classes import downloads, kept_list, sources, tables, teaching
from noisygate.ui.features.classes.classroom import Classroom

workspace = open_workspace()
classroom = Classroom.of(workspace)
if classroom.is_empty:
    with st.container(key="narrow"):
        sources.show_file_field(workspace)
        kept_list.show(workspace)
    st.stop()
sources.read(workspace)
with st.container():
    if classroom.view.form == "add":
        sources.show_parallel_field(workspace)
    elif classroom.view.form == "keep" and classroom.files and classroom.is_readable:
        kept_list.show_form(workspace)
if classroom.is_readable:
    empty.stop_if_undrawn(workspace.model)
    teaching.show_heading(workspace)
    download_place = st.container()
    if classroom.tab == "learners":
        tables.show_learners(workspace)
    elif classroom.tab == "side_by_side":
        tables.show_side_by_side(workspace)
    elif classroom.tab == "questions":
        tables.show_questions(workspace)
    else:
        groups_column, skills_column = st.columns(2, gap="large")
        with groups_column:
            teaching.show_groups(workspace)
        with skills_column:
            teaching.show_skills(workspace)
    with download_place:
        downloads.show(workspace)
