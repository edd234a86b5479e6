"""One run of the app: apply what the browser sent, then draw the toolbar and the page."""

import os

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from noisygate.errors import NoisyGateError
from noisygate.ui import hosting, inbox
from noisygate.ui.core import expiry, toolbar, waiting
from noisygate.ui.core.jobs import page_first
from noisygate.ui.core.mounting import message, panel
from noisygate.ui.core.visit import Destination, Visit
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.export.downloads import deliver
from noisygate.ui.navigation import HOME, TITLES, PageName

_ADDRESS_KEY = "model"


@page_first()
def run() -> None:
    st.set_page_config(page_icon="🧩", layout="wide", page_title="noisygate")
    pages = _pages()
    shown = st.navigation(list(pages.values()), position="hidden")
    name = next(name for name, page in pages.items() if page is shown)
    if "visit" not in st.session_state:
        st.session_state.visit = _new_visit()
        expiry.when_abandoned(st.session_state.visit)
    visit = current_visit()

    outbox = toolbar.outbox()
    inbox.receive(visit, outbox)
    model_id = st.query_params.get(_ADDRESS_KEY)
    if (target := visit.destination) and target != Destination(name, model_id):
        st.switch_page(pages[target.page], query_params={_ADDRESS_KEY: target.model} if target.model else {})
    visit.arrive(name, model_id)
    waiting.begin(visit)
    if visit.workspace:
        deliver(visit, visit.workspace)  # The toolbar carries the files that have become ready.
    waiting.show(visit)
    toolbar.show(visit)
    visit.destination = None
    if outbox is None and toolbar.outbox() is not None:
        # A tab has come back to a new visit. Streamlit gives up what it sent only once the toolbar is drawn.
        st.rerun()
    try:
        shown.run()
    except NoisyGateError as error:
        message("page-error", str(error), warning=True)


def current_visit() -> Visit:
    """Every page calls this first, or `open_workspace`."""
    if "visit" not in st.session_state:
        # On a cold server, a deep link runs its page and skips elicit_app.py, until this is called.
        st.navigation(list(_pages().values()), position="hidden")
        st.rerun()
    visit: Visit = st.session_state.visit
    return visit


def open_workspace() -> Workspace:
    """The open model. Without one, the page says how to get one, and ends."""
    visit = current_visit()
    if visit.workspace is None:
        panel("no_model", is_unknown=visit.is_link_unknown, is_unreadable=bool(visit.store.problem))
        st.stop()
    return visit.workspace


def _pages() -> dict[PageName, StreamlitPage]:
    return {
        name: st.Page(f"pages/{name}.py", title=title, url_path=name, default=name == HOME)
        for name, title in TITLES.items()
    }


def _new_visit() -> Visit:
    is_shared = hosting.is_shared(st.get_option("server.address"), st.context.headers)
    visit = Visit(hosting.server_store(), is_shared)
    first_model = os.environ.get(hosting.FIRST_MODEL_SETTING)
    if first_model and not is_shared and _ADDRESS_KEY not in st.query_params:
        visit.destination = Destination("draw", first_model)
    return visit
