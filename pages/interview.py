"""Interview: one number for each skill and question on a quick sheet, and every value in plain words."""

import streamlit as st

from noisygate.ui.app import open_workspace
from noisygate.ui.core import empty
from noisygate.ui.features.classes import observed
from noisygate.ui.features.numbers import interview, sheet

workspace = open_workspace()
empty.stop_if_undrawn(workspace.model)
if position := interview.current_position(workspace):
    outline_column, questions_column, implications_column = st.columns([5, 12, 7], gap="medium")
    with outline_column:
        interview.show_outline(workspace, position)
    with questions_column, st.container(gap="xsmall"):
        interview.show_questions(workspace, position)
    with implications_column:
        observed.show(workspace, position.step.id)
        interview.show_implications(workspace, position)
else:
    sheet.show_heading(workspace)
    skills_column, questions_column = st.columns([1, 2], gap="medium")
    with skills_column:
        sheet.show_skills(workspace)
        sheet.show_together(workspace)
        sheet.show_enough(workspace)
    with questions_column:
        sheet.show_questions(workspace)
