"""Taking a file from the user, and asking what it cannot say for itself."""

import zlib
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
    _field(label, lambda files: take(files[0]), takes_several=False)


def files_field(label: str, take: Callable[[list[Upload[Any]]], None]) -> None:
    """As `file_field`, for one file or several."""
    _field(label, take, takes_several=True)


def _field(label: str, take: Callable[[list[Upload[Any]]], None], takes_several: bool) -> None:
    key = f"upload-{st.session_state.get('uploads', 0)}-{zlib.crc32(label.encode())}"

    def hand_over() -> None:
        if given := st.session_state[key]:
            take([Upload(file.name, file.getvalue()) for file in (given if takes_several else [given])])
            st.session_state.uploads = st.session_state.get("uploads", 0) + 1

    st.file_uploader(label, key=key, on_change=hand_over, accept_multiple_files=takes_several)


def show_reading(upload: Upload[Any], purpose: Literal["model", "class"]) -> None:
    """The file's name, the questions about it, and what stops it being read."""
    panel("reading", upload=upload, purpose=purpose, is_table=ending_of(upload.name) in TABLE_ENDINGS)
