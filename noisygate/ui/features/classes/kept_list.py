"""The list of kept classes, and the form that keeps one."""

import streamlit as st

from noisygate.analysis.classroom.progress import skill_names
from noisygate.store import Summary
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.visit import Visit
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.following import sittings_by_class
from noisygate.ui.features.classes.keeping import day_to_keep, names_to_keep

_MOST_OTHERS = 12


def place_of_keeping() -> str:
    return "on this server" if st.session_state.visit.is_shared else "on this computer"


@holding("keep_class")
def show_form(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    panel(
        "keep_class",
        names=names_to_keep(classroom),
        known=list(sittings_by_class(classroom.kept)),
        day=None if classroom.sitting else day_to_keep(classroom),
        where=place_of_keeping(),
        is_shared=st.session_state.visit.is_shared,
    )


def show(workspace: Workspace) -> None:
    classes = sittings_by_class(Classroom.of(workspace).kept)
    others = _tests_on_the_same_skills(st.session_state.visit, workspace)
    if classes or others:
        panel("kept_classes", classes=classes, others=others, model_id=workspace.saved.id)


def _tests_on_the_same_skills(visit: Visit, workspace: Workspace) -> list[Summary]:
    """The latest that have kept classes, and do not share them with this one yet."""
    if not (ids := workspace.sittings and workspace.sittings.others()):
        return []
    skills = skill_names(workspace.model).keys()
    listed = [each for each in visit.library() if each.id in ids][:_MOST_OTHERS]
    return [
        each
        for each in listed
        if (test := visit.store.open(each.id)) and skills & skill_names(test.model).keys()
    ]
