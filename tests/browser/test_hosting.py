"""The service, logins and nginx block of docs/hosting.md, with only names, ports and folders changed."""

import os
import re
import shutil
import ssl
import subprocess
import sys
from base64 import b64encode
from http.client import HTTPSConnection
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from noisygate.formats.model_file import dumps
from testbed.server import ROOT, Server, comes_to_listen, free_port
from tests.browser.conftest import LAPTOP, do_without
from tests.models import quiz

MANUAL = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
LOGIN = {"username": "teacher", "password": "chalk and talk"}
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": b64encode(bytes(16)).decode(),
}
AROUND_THE_BLOCK = """daemon off; master_process off; pid nginx.pid; events {}
http {
    access_log off;
    client_body_temp_path spool; proxy_temp_path spool;
    fastcgi_temp_path spool; uwsgi_temp_path spool; scgi_temp_path spool;
    %s
}"""


def block(start, changes):
    """The manual's one block of code that starts so."""
    (text,) = re.findall(rf"```\w+\n({re.escape(start)}.*?)```", MANUAL, re.DOTALL)
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    changes = {"noisygate.example.org": "localhost", "8501": "{port}"}
    unit = block("[Unit]", changes | {"/var/lib/noisygate": folder, "/run/noisygate": folder})
    settings = dict(pair.split("=") for pair in " ".join(re.findall("Environment=(.*)", unit)).split())
    _, *arguments = re.search("ExecStart=(.*)", unit)[1].split()
    with Server(folder, command=[sys.executable, "-m", "noisygate", *arguments], settings=settings) as server:
        yield server


@pytest.fixture(scope="module")
def proxy(request, tmp_path_factory):
    if not (NGINX and shutil.which("openssl")):
        do_without("This test needs nginx and openssl (Debian: apt-get install nginx openssl).")
    service, folder, port = request.getfixturevalue("service"), tmp_path_factory.mktemp("nginx"), free_port()
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost"
    logins = block('echo "teacher', {"/etc/nginx": folder, "root:www-data": os.getuid()})
    # Away from a terminal, openssl reads the password, twice, from its input.
    typed = f"{LOGIN['password']}\n" * 2
    script = ["sh", "-ec", f"{logins}{certify} -keyout noisygate.key -out noisygate.pem"]
    subprocess.run(script, input=typed, text=True, cwd=folder, check=True, start_new_session=True)
    changes = {":8501": f":{service.port}", "listen 443": f"listen 127.0.0.1:{port}"}
    changes |= dict.fromkeys(["/etc/nginx", "/etc/ssl/certs", "/etc/ssl/private"], folder)
    site = block("server {", changes | {"noisygate.example.org": "localhost"})
    (folder / "nginx.conf").write_text(AROUND_THE_BLOCK % site)
    with subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as nginx:
        try:
            assert comes_to_listen(nginx, port)
            yield SimpleNamespace(url=f"https://localhost:{port}", port=port, complaints=service.complaints)
        finally:
            nginx.terminate()


def ask(proxy, path, password=None, **headers):
    trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
    if password:
        headers["Authorization"] = "Basic " + b64encode(f"teacher:{password}".encode()).decode()
    connection = HTTPSConnection("127.0.0.1", proxy.port, context=trusting, timeout=60)
    connection.request("GET", path, headers={"Host": f"localhost:{proxy.port}", **headers})
    with connection.getresponse() as response:
        connection.close()
        return response


def test_a_teacher_logs_in_uploads_draws_and_downloads(proxy, chromium, new_tab):
    context = chromium.new_context(viewport=LAPTOP, ignore_https_errors=True, http_credentials=LOGIN)
    # Larger than the 1 MB that nginx takes by default.
    tab = new_tab(proxy, context).visit().upload("quiz.json", dumps(quiz()).encode() + b" " * 2**21)
    tab.add("Skill", "Through the proxy")
    assert tab.settle().select("q1").curves()
    assert "Through the proxy" in [skill.label for skill in tab.exported().skills]

    tab.start("Fractions").go("Classes")
    assert tab.download("Workbook")[1].startswith(b"PK")
    results = tab.page.locator("a[data-fetch]").get_attribute("href").removeprefix(".")
    assert [ask(proxy, results, password).status for password in (None, LOGIN["password"])] == [401, 200]
    # It knows that it is shared.
    expect(tab.go("Start").page.locator("body")).not_to_contain_text("Recent models")
    assert ask(proxy, "/_stcore/metrics", LOGIN["password"]).status == 404


def test_a_wrong_password_is_refused_in_the_browser(proxy, chromium):
    wrong = LOGIN | {"password": "a guess"}
    with chromium.new_context(ignore_https_errors=True, http_credentials=wrong) as context:
        assert context.new_page().goto(proxy.url).status == 401
        assert context.cookies() == []


def test_the_ticket_opens_the_websocket_as_safari_needs_and_nothing_else(proxy):
    ticket = ask(proxy, "/", LOGIN["password"]).getheader("Set-Cookie").partition(";")[0]
    assert ask(proxy, "/_stcore/stream", Cookie=ticket, **UPGRADE).status == 101
    assert ask(proxy, "/", Cookie=ticket).status == 401
    for cookie in ("", "noisygate=", "noisygate=stale"):
        refusal = ask(proxy, "/_stcore/stream", Cookie=cookie, **UPGRADE)
        assert (refusal.status, refusal.getheader("Set-Cookie")) == (401, None)


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="This test needs systemd-analyze.")
def test_systemd_finds_no_fault_in_the_service_file(tmp_path):
    unit = tmp_path / "noisygate.service"
    unit.write_text(block("[Unit]", {"/opt/noisygate/bin/noisygate": sys.executable}))
    verdict = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True, check=True)
    assert unit.name not in verdict.stderr  # A line that it cannot read is only a warning.
