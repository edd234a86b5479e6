"""The ways to start the app, and what a visitor sees when it cannot load."""

import re
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from noisygate import save
from testbed.server import ROOT, Server
from tests.browser.relay import forgive_connection_errors
from tests.models import quiz


def test_the_wheel_runs_from_another_folder_with_its_theme_and_examples(new_tab, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    settings = {"PYTHONPATH": str(tmp_path / "site")}
    with Server(tmp_path, settings=settings) as server:
        tab = new_tab(server).start("Multiplication").select("q1")
        expect(tab.page.get_by_test_id("stApp")).to_have_css("color", "rgb(28, 36, 48)")
        assert len(tab.curves()) == 3
        assert "ng-too-old" in tab.page.request.get(server.url).text()
        tab.page.close()
    assert list((tmp_path / "site" / "noisygate" / "_app" / "pages").glob("*.py"))


def test_streamlit_run_works_and_binds_loopback(new_tab, tmp_path):
    command = [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        "elicit_app.py",
        "--server.port={port}",
        "--server.headless=true",
    ]
    with Server(tmp_path, command=command, cwd=ROOT) as server:
        tab = new_tab(server).start("Multiplication").go("Start")
        expect(tab.part("library")).to_contain_text("Recent models")
        assert "ng-too-old" in tab.page.request.get(server.url).text()
        # Listening on every interface, Streamlit would print a "Local URL" and a "Network URL".
        assert re.findall(r"(.*URL): (\S+)", server.log.read_text()) == [("  URL", server.url)]
        tab.page.close()


def test_a_model_named_on_the_command_line_opens_first_also_under_a_base_path(new_tab, tmp_path):
    save(quiz(name="From the shell"), tmp_path / "quiz.json")
    with Server(
        tmp_path, "quiz.json", settings={"STREAMLIT_SERVER_BASE_URL_PATH": "/school/tests/"}
    ) as server:
        # Streamlit opens the browser here, with no final slash.
        tab = new_tab(server).visit("school/tests")
        expect(tab.page.get_by_label("Model name")).to_have_value("From the shell")
        links = re.findall(r"The model's link: (\S+)", server.log.read_text())
        assert links == [f"{server.url}/school/tests/draw?model={tab.model_id}"]
        assert len(tab.go("Start").visit(links[0]).select("q1").curves()) == 3
        forgive_connection_errors(tab)
        tab.page.close()


@pytest.mark.parametrize("missing", ["outbox.js", "draw/browser/canvas.css"])
def test_a_part_that_does_not_load_leaves_one_message(missing, new_tab, server):
    tab = new_tab(server)
    tab.page.route(f"**/{missing}", lambda route: route.abort())
    tab.page.goto(server.url)
    expect(tab.page.locator("input[type=file]")).to_be_attached()
    expect(tab.page.get_by_role("alert")).to_contain_text("Part of noisygate did not load")
    tab.page.close()
    assert tab.console
    tab.console.clear()
