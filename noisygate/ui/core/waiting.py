"""What a page shows while its jobs are at work. browser/waiting.js is the other end."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from noisygate.ui.core.jobs import Jobs, UnfinishedError
from noisygate.ui.core.mounting import mount
from noisygate.ui.core.visit import Visit

PATIENCE_SECONDS = 0.06
"""How long one run waits for all its new jobs together, before it draws the page without them."""
_KEY = "waiting"
_REPORT_SECONDS, _LISTEN_SECONDS = 0.25, 0.01


@contextmanager
def holding(*keys: str, is_quiet: bool = False) -> Iterator[None]:
    """If a job is not done, leave the parts with these keys as the browser has them, marked as out of date.

    The first also says what it waits for, unless `is_quiet`. Ask for every job before mounting any of them.
    """
    try:
        yield
    except UnfinishedError as unfinished:
        for place, key in enumerate(keys):
            held = {"name": unfinished.name, "isCancelled": unfinished.is_cancelled}
            mount("panel", key, {"held": held | {"isQuiet": is_quiet or place > 0}})


def begin(visit: Visit) -> None:
    """Once in each run, before any job is asked for."""
    workspace, context = visit.workspace, get_script_run_ctx()
    if workspace is None or context is None:
        return
    session = context.session_id

    def is_attended() -> bool:
        return visit.workspace is workspace and runtime.get_instance().is_active_session(session)

    workspace.jobs.begin_run(workspace.versions.numbers, PATIENCE_SECONDS, is_attended)


def show(visit: Visit) -> None:
    workspace = visit.workspace
    _show_progress(workspace.jobs if workspace else Jobs(), bool(workspace and workspace.downloads), count())


@st.fragment
def _show_progress(jobs: Jobs, is_file_ordered: bool, calls: Iterator[int]) -> None:
    """After its first call, the browser runs just this, again and again until there is news."""
    is_asked = next(calls) > 0
    end = time.monotonic() + _REPORT_SECONDS
    while True:
        # Each look at the session's state lets a command interrupt this.
        turn = st.session_state.get(_KEY, {}).get("turn")
        if not (is_asked and jobs.awaited) or jobs.has_news or time.monotonic() > end:
            break
        time.sleep(_LISTEN_SECONDS)
    job = next(iter(jobs.awaited), None)
    props = {
        "turn": turn,
        # If the browser waits and no job does, it is out of step, and drawing the page mends that.
        "hasNews": is_asked and (jobs.has_news or job is None),
        "isFileOrdered": is_file_ordered,
        "job": job and {"name": job.name, "done": int(job.progress[0]), "total": int(job.progress[1])},
    }
    mount("waiting", _KEY, props, on_turn_change=lambda: None)
