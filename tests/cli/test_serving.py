"""What `noisygate app` answers over HTTP, and how it starts and stops."""

import os
import signal
import socket
import sys
import time
from http.client import HTTPConnection

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from testbed.server import Server


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    settings = {
        "NOISYGATE_SHARED": "1",
        "STREAMLIT_SERVER_ALLOWED_HOSTS": "one.test,two.test, three.test *.four.test",
        "STREAMLIT_SERVER_BASE_URL_PATH": "maths",
    }
    with Server(tmp_path_factory.mktemp("shared"), settings=settings) as server:
        yield server


def get(server, path, host="one.test", **headers):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET", path, headers={"Host": host, **headers})
    with connection.getresponse() as response:
        answer = response.status, response.read().decode(errors="replace")
    connection.close()
    return answer


def opens_websocket(server, host):
    with socket.create_connection(("127.0.0.1", server.port)) as wire:
        try:
            with connect(f"ws://{host}/maths/_stcore/stream", sock=wire, open_timeout=60):
                return True
        except InvalidStatus:
            return False


@pytest.mark.parametrize("host", ["one.test", "TWO.test:8443", "three.test", "www.four.test"])
def test_host_names_are_separated_by_commas_or_spaces(shared, host):
    assert get(shared, "/maths/", host)[0] == 200
    assert opens_websocket(shared, host)


def test_another_host_name_gets_only_the_remedy_and_the_health(shared):
    for path in ("/", "/favicon.png", "/media/results.csv", "/_stcore/host-config"):
        status, text = get(shared, f"/maths{path}", "five.test")
        assert status == 400
        assert "STREAMLIT_SERVER_ALLOWED_HOSTS" in text
    assert not opens_websocket(shared, "five.test")
    assert get(shared, "/maths/_stcore/health", "five.test") == (200, "ok")


def test_a_shared_server_hides_its_metrics(shared):
    assert get(shared, "/maths/_stcore/metrics?families=active_sessions") == (404, "Not Found")


def test_every_page_has_the_shim_and_no_file_has(shared):
    pages = ["/maths/", "/maths/draw?model=1", "/maths/index.html", "/maths/mistyped"]
    others = ["/maths/favicon.png", "/maths/_stcore/host-config", "/mathsdraw", "/other/draw"]
    assert [path for path in pages + others if "toArray" in get(shared, path)[1]] == pages


@pytest.mark.skipif(os.name != "posix", reason="It needs signals, and a shell script for a browser.")
@pytest.mark.parametrize("request_to_stop", [signal.SIGINT, signal.SIGTERM])
def test_a_private_server_opens_a_browser_keeps_to_itself_and_stops_cleanly(request_to_stop, tmp_path):
    opened = tmp_path / "opened"
    for name in ("xdg-open", "open"):
        (tmp_path / name).write_text(f'#!/bin/sh\necho "$1" >> "{opened}"\n')
        (tmp_path / name).chmod(0o755)
    settings = {"PATH": str(tmp_path), "HOME": str(tmp_path), "STREAMLIT_SERVER_HEADLESS": "false"}
    command = [sys.executable, "-m", "noisygate", "app", "--port={port}"]
    with Server(tmp_path, command=command, settings=settings) as server:
        assert get(server, "/", "one.test")[0] == 400
        assert get(server, "/_stcore/metrics", "localhost")[0] == 200
        assert get(server, "/_stcore/metrics", "localhost", Forwarded="for=anyone")[0] == 404
        deadline = time.monotonic() + 30
        while not (opened.exists() and opened.read_text()) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert opened.read_text() == f"{server.url}\n"
        assert server.stop(request_to_stop) == 0
        assert server.complaints() == []
