"""Drops the uploads and results of a tab that has gone. Streamlit would wait for its next visitor."""

import gc
import threading
import time

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from noisygate.ui.core.visit import Visit

_LOOK_SECONDS = 2


def when_abandoned(visit: Visit) -> None:
    """Call it once for each visit."""
    if context := get_script_run_ctx():
        patience = st.get_option("server.disconnectedSessionTTL")
        threading.Thread(target=_watch, args=(visit, context.session_id, patience), daemon=True).start()


def _watch(visit: Visit, session: str, patience: float) -> None:
    server, gone_since = runtime.get_instance(), None
    # Counting starts after Streamlit's own, so by the end the tab can no longer come back to this visit.
    while gone_since is None or time.monotonic() - gone_since < patience:
        time.sleep(_LOOK_SECONDS)
        gone_since = None if server.is_active_session(session) else gone_since or time.monotonic()
    visit.end()
    server.uploaded_file_mgr.remove_session_files(session)
    server.media_file_mgr.clear_session_refs(session)
    for _ in range(2):  # The first time only marks a download.
        server.media_file_mgr.remove_orphaned_files()
    gc.collect()
