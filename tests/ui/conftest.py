import re
from html import unescape
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from noisygate.ui.core import curves, mounting
from testbed.server import ROOT


@pytest.fixture
def page(monkeypatch):
    """The text of each part that was drawn, by its key."""
    parts = {}

    def mount(_, key, props):
        parts[key] = " ".join(
            unescape(re.sub("<[^>]+>", "", props.get("html", props.get("caption")))).split()
        )

    monkeypatch.setattr(mounting, "mount", mount)
    monkeypatch.setattr(curves, "mount", mount)
    monkeypatch.setattr(curves, "plotly_script", str)
    return parts


@pytest.fixture
def draw(monkeypatch):
    """Runs a page for a user, waiting for every job, and gives each part's properties by its key."""
    parts = {}

    def component(key, data, **_):
        parts[key] = data["props"]

    monkeypatch.setattr(mounting, "_component", lambda: (component, "assets"))
    monkeypatch.setattr(mounting, "_serve", lambda *_: "assets")

    def run(user, page):
        parts.clear()
        user.visit.arrive(page, user.saved.id)
        app = AppTest.from_file(str(Path(ROOT, "pages", f"{page}.py")), default_timeout=120)
        app.session_state.visit = user.visit
        app.run()
        assert not app.exception
        return dict(parts)

    return run
