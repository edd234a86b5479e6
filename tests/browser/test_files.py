"""Files on their way in and out. What they hold, and how they are read, is in tests/ui."""

import re
import sys
import time
from pathlib import Path

from playwright.sync_api import expect

from testbed.server import Server
from tests.models import quiz

_WATCHED_APP = """
import os, sys
from noisygate.cli import main

def note_writing(event, details):
    if event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR) and not isinstance(details[0], int):
        print("Opened to write:", details[0], flush=True)

sys.addaudithook(note_writing)
main(["app", "--no-browser", "--port={port}"])
"""


def test_a_pasted_table_is_asked_about_and_a_report_arrives_once_it_is_made(tab):
    tab.home().page.get_by_role("textbox", name="paste a table").fill("\tadd\tcarry\nq1\t0,9\t0,7\n")
    tab.press("Read it").part("reading").get_by_role("radio").first.check()
    expect(tab.part("preview").locator(".linked")).to_have_text(["λ 0.1", "λ 0.3"])
    name, data = tab.press("Open this model").go("Export").download("Download: Report")
    assert name == "Pasted table.html"
    assert "“carry”" in data.decode()


def test_results_download_once_leave_nothing_on_disk_and_expire_without_another_visitor(new_tab, tmp_path):
    def written():
        return re.findall("Opened to write: (.*)", server.log.read_text())

    large = b"learner,q1,q2,remarks\n" + b"".join(
        b"Zuleika %d,1,0,%s\n" % (n, b"x" * 900) for n in range(1200)
    )
    assert len(large) > 2**20
    settings = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    with Server(tmp_path, command=[sys.executable, "-B", "-c", _WATCHED_APP], settings=settings) as server:
        tab, downloads = new_tab(server).load(quiz()).go("Classes"), []
        tab.page.on("download", lambda download: downloads.append(download))
        before = written()
        tab.upload("class.csv", large).download("CSV")
        assert written() == before
        # Only a workbook touches the disk, and it is removed.
        assert tab.download("Workbook")[0] == "Test results.xlsx"
        passing = [Path(path) for path in written()[len(before) :]]
        assert any(path.name.startswith("openpyxl.") for path in passing)
        assert not any(path.is_file() for path in passing)
        tab.go("History").go("Classes")
        assert len(downloads) == 2

        tab.download("CSV")
        address = tab.part("class_download").locator("a").evaluate("(link) => link.href")
        fetch = tab.page.context.request.get
        assert "Zuleika" in fetch(address).text()
        tab.page.close()
        for _ in range(120):
            if not fetch(address).ok:
                break
            time.sleep(0.5)
        assert fetch(address).status == 404
