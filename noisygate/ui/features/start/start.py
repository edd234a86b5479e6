"""The ways to begin: an example, a blank model, a file, a pasted table, or earlier work."""

from functools import cache

import streamlit as st

from noisygate.analysis.classroom.summary import ClassSummary, summarise
from noisygate.analysis.classroom.words import lesson
from noisygate.examples import EXAMPLES, simulated_answers
from noisygate.fitting.calibration import calibrate
from noisygate.formats.files import ending_of
from noisygate.formats.imported import Imported
from noisygate.inference import score_in_detail
from noisygate.ui.core.listing import holds_words
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.view import View
from noisygate.ui.core.visit import Visit
from noisygate.ui.features.start.commands import open_upload
from noisygate.ui.features.uploads import file_fields
from noisygate.ui.features.uploads.model_upload import ModelUpload
from noisygate.ui.features.uploads.table_roles import show_table

_MOST_LISTED = 30
_SHOWN = EXAMPLES[-1]
_SKILLS_SHOWN = 4


def show_welcome(visit: Visit) -> None:
    skills = _plan().skills
    shown = {"lesson": lesson(skills[0]), "skills": skills[:_SKILLS_SHOWN], "shown": _SHOWN}
    panel("welcome", None, examples=EXAMPLES, is_unknown=visit.is_link_unknown, **shown)


@cache
def _plan() -> ClassSummary:
    """What Classes shows for that example."""
    table = simulated_answers(model := _SHOWN.load())
    model = calibrate(model, table).model
    return summarise(model, table, score_in_detail(model, table), View().threshold / 100)


def show_file_field(visit: Visit) -> None:
    def take(file: Upload[Imported]) -> None:
        visit.upload = upload = ModelUpload(file.name, file.data)
        upload.refresh()
        # A model file leaves nothing to interpret, so it needs no preview.
        if ending_of(upload.name) == ".json" and upload.content and not upload.content.notes:
            open_upload(visit)

    file_fields.file_field("Open a model, or a spreadsheet of links", take)


def show_paste_field(visit: Visit) -> None:
    def take() -> None:
        if text := st.session_state.pasted.strip("\r\n"):
            visit.upload = ModelUpload("Pasted table.txt", text.encode(errors="replace"))

    with st.form("paste", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_area(
            "Or paste a table",
            key="pasted",
            height=68,
            placeholder="Skills across, questions down, an x for each link",
        )
        st.form_submit_button("Read it", on_click=take)


def show_preview(upload: ModelUpload) -> None:
    upload.refresh()
    file_fields.show_reading(upload, "model")
    show_table(upload)
    if upload.content:
        panel("preview", model=upload.content.model, notes=upload.content.notes)


def show_library(visit: Visit) -> None:
    if models := visit.library():
        matches = [model for model in models if holds_words(model.name, visit.library_search)]
        panel(
            "library",
            models=matches[:_MOST_LISTED],
            more=max(0, len(matches) - _MOST_LISTED),
            is_searchable=len(models) > 8 or visit.library_search,
            search=visit.library_search,
            is_shared=visit.is_shared,
        )
