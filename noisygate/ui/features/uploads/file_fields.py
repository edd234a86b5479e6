"""Taking a file from the user, and asking what it cannot say for itself."""

from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

from noisygate.formats.files import ending_of
from noisygate.formats.tables.reading import TABLE_ENDINGS
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.upload import Upload


def file_field(label: str, take: Callable[[Upload[Any]], None]) -> None:
    """The field empties itself once `take` has the file, so the same file can be chosen again.

    It takes any kind of file, since the readers say better than it does what to do with a wrong one.
    """
    key = f"upload-{st.session_state.get('uploads', 0)}"

    def hand_over() -> None:
        if file := st.session_state[key]:
            take(Upload(file.name, file.getvalue()))
            st.session_state.uploads = st.session_state.get("uploads", 0) + 1

    st.file_uploader(label, key=key, on_change=hand_over)


def show_reading(upload: Upload[Any], purpose: Literal["model", "class"]) -> None:
    """The file's name, the questions about it, and what stops it being read."""
    panel("reading", upload=upload, purpose=purpose, is_table=ending_of(upload.name) in TABLE_ENDINGS)
