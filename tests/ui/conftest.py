import json
import re
from html import unescape
from pathlib import Path

import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest, app_test, local_script_runner
from streamlit.testing.v1.local_script_runner import require_widgets_deltas
from streamlit.testing.v1.util import patch_config_options

from noisygate.ui import hosting
from noisygate.ui.core import curves, expiry, mounting, waiting
from testbed.server import ROOT
from tests.ui.screen import Screen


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
def mounted(monkeypatch):
    """Lets AppTest run the app's pages, and collects each part's properties by its key."""
    parts = {}

    def component(key, data, **_):
        parts[key] = json.loads(json.dumps(data["props"], allow_nan=False))

    def wait_for_script(runner, timeout):
        runner._script_thread.join(timeout)
        require_widgets_deltas(runner, 1)

    monkeypatch.setattr(mounting, "_component", lambda: (component, "assets"))
    monkeypatch.setattr(mounting, "_serve", lambda *_: "assets")
    # Both take longer than a page: a search of every installed package, and asking each millisecond.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    monkeypatch.setattr(local_script_runner, "require_widgets_deltas", wait_for_script)
    return parts


@pytest.fixture
def new_screen(mounted, monkeypatch, tmp_path):
    """Opens tabs on a server that has just started, keeps its data in `tmp_path`, and waits for every job."""
    served = []

    def serve(_, data, mime, place, name, **options):
        served.append((name, data))
        return "/media"

    monkeypatch.setattr(MediaFileManager, "add", serve)
    monkeypatch.setattr(waiting, "PATIENCE_SECONDS", None)
    monkeypatch.setattr(expiry, "when_abandoned", lambda _: None)
    monkeypatch.setenv("NOISYGATE_HOME", str(tmp_path))
    monkeypatch.setenv(hosting.SHARED_SETTING, "")
    # A server notes on this class that navigation has run. AppTest would wipe that before every run.
    monkeypatch.setattr(PagesManager, "uses_pages_directory", None)
    monkeypatch.setattr(app_test, "PagesManager", type("Wiped", (PagesManager,), {}))
    hosting.server_store.cache_clear()
    with patch_config_options({"server.address": "127.0.0.1", "runner.postScriptGC": False}):
        yield lambda: Screen(mounted, served)
    hosting.server_store.cache_clear()


@pytest.fixture
def screen(new_screen):
    return new_screen()


@pytest.fixture
def draw(mounted):
    """Runs a page for a user, waiting for every job, and gives each part's properties by its key."""

    def run(user, page):
        mounted.clear()
        user.visit.arrive(page, user.saved.id)
        app = AppTest.from_file(str(Path(ROOT, "pages", f"{page}.py")), default_timeout=120)
        app.session_state.visit = user.visit
        app.run()
        assert not app.exception
        return dict(mounted)

    return run
