import re
import sys
from contextlib import closing
from pathlib import Path

from playwright.sync_api import expect

from noisygate.store import Store
from testbed.server import Server
from tests.browser.relay import Relay, forgive_connection_errors
from tests.models import quiz


def saved_state(tab):
    return tab.page.locator(".save-state")


def add_skills(tab, names):
    tab.page.locator(".canvas").focus()
    tab.keys.type("".join(f"s{name}\n" for name in names))


def labels(model):
    return [skill.label for skill in model.skills]


def test_a_refresh_brings_back_the_model_and_its_undo(tab):
    tab.open(quiz()).select("add").enter(31).go("Numbers").page.reload()
    share = tab.settle().page.get_by_label("Share for add")
    expect(share).to_have_value("31")
    tab.keys.press("Control+z")
    expect(share).to_have_value("70")
    tab.keys.press("Control+Shift+z")
    expect(share).to_have_value("31")
    tab.page.go_back()
    expect(tab.node("add")).to_contain_text("31%")


def test_the_history_restores_any_point(tab):
    tab.open(quiz()).select("add").enter(10).enter(20).press("Undo").enter(30).go("History")
    expect(tab.page.locator(".ruled li").first.locator("time")).to_have_text(re.compile(r"\d:\d\d"))
    assert tab.press("Restore step 3").exported().skill("add").prior == 0.2
    assert tab.press("Undo").exported().skill("add").prior == 0.3


def test_recent_models_are_renamed_duplicated_opened_and_deleted(tab):
    first = tab.open(quiz(name="Before")).model_id
    row = tab.go("Start").page.locator(f"[id='model-{first}']")
    row.get_by_label("Name").fill("After")
    tab.press("Duplicate", within=row)
    newest = tab.part("library").get_by_role("listitem").first
    expect(newest.get_by_label("Name")).to_have_value("Copy of After")
    assert tab.press("Open", within=newest).model_id != first
    expect(tab.go("Start").press("Delete", within=row).page.locator(f"[id='model-{first}']")).to_have_count(0)
    expect(tab.visit(f"draw?model={first}").page.get_by_role("heading")).to_have_text(
        "This link leads to no model"
    )


def test_two_tabs_never_overwrite_each_other_silently(tab, new_tab):
    tab.open(quiz()).select("add")
    other = new_tab(tab.server).visit(tab.page.url).select("add")
    tab.enter(10)
    expect(other.enter(90).page.locator(".toast.warning")).to_contain_text("to 10%")
    expect(other.number()).to_have_value("10")
    other.select("carry").enter(25)
    expect(tab.enter(15).toast).to_contain_text("In another tab: Changed the prior of “carry”")
    assert [skill.prior for skill in other.select("times").exported().skills] == [0.15, 0.25, 0.55]


def test_killing_the_server_in_a_burst_loses_nothing(new_tab, tmp_path):
    with Server(tmp_path) as server:
        tab, typed = new_tab(server).start("Blank model"), []
        for round_number in range(3):
            typed += (burst := [f"k{round_number}-{n}" for n in range(8)])
            add_skills(tab, burst[:2])
            expect(saved_state(tab)).to_have_text("Saved")
            add_skills(tab, burst[2:6])
            server.kill()
            last_acknowledged = tab.page.get_by_role("button", name="Undo").get_attribute("title")
            on_disk = Store(server.home).open(tab.model_id)
            assert any(last_acknowledged.endswith(step.summary) for step in on_disk.history())
            assert labels(on_disk.model)[: len(typed) - 6] == typed[:-6]

            add_skills(tab, burst[6:])
            expect(saved_state(tab)).to_contain_text("Not saved yet")
            server.start()
            expect(saved_state(tab)).to_have_text("Saved")
        assert labels(tab.exported()) == typed
        assert len(Store(server.home).open(tab.model_id).history()) == 1 + 2 * len(typed)
        forgive_connection_errors(tab)
        tab.page.close()


def test_a_connection_that_drops_in_mid_drawing_loses_and_repeats_nothing(new_tab, server):
    with closing(Relay(server)) as wire:
        tab = new_tab(wire).start("Blank model")
        wire.is_swallowing_replies = True
        add_skills(tab, ["arrives unacknowledged"])
        expect(saved_state(tab)).to_contain_text("Not saved yet")
        wire.cut()
        tab.keys.type("qdrawn offline\n")
        tab.link("s1", "q1")
        wire.mend()
        expect(saved_state(tab)).to_have_text("Saved")
        model = tab.exported()
        assert (labels(model), model.question("q1").label, model.link_count) == (
            ["arrives unacknowledged"],
            "drawn offline",
            1,
        )
        expect(tab.page.locator(".toast.warning")).to_have_count(0)
        forgive_connection_errors(tab)
        tab.page.close()


def test_with_a_damaged_database_the_app_says_so_and_goes_on(new_tab, tmp_path):
    server = Server(tmp_path)
    database, rubbish = Store(server.home).path, b"not a database " * 500
    server.home.mkdir()
    database.write_bytes(rubbish)
    with server:
        tab = new_tab(server).open(quiz()).select("add").enter(20)
        expect(tab.part("toolbar").get_by_role("alert")).to_contain_text("damaged")
        expect(saved_state(tab)).to_have_text("Not saved")
        tab.page.reload()
        assert tab.settle().exported().skill("add").prior == 0.2
        tab.page.close()
    assert database.read_bytes() == rubbish


def test_on_a_shared_server_a_visitor_reaches_only_the_links_they_hold(new_tab, tmp_path):
    with Server(tmp_path, settings={"NOISYGATE_SHARED": "1"}) as server:
        owner = new_tab(server).open(quiz(name="Private exam"))
        visitor = new_tab(server).start("Blank model").go("Start")
        expect(visitor.part("library").get_by_role("listitem")).to_have_count(1)
        assert not re.search(f"Private exam|{owner.model_id}", visitor.page.content())
        assert visitor.visit(owner.page.url).exported().name == "Private exam"
        owner.page.close()
        visitor.page.close()


def test_enter_in_an_input_method_does_not_end_the_models_name(tab):
    name = tab.open(quiz()).page.get_by_label("Model name")
    name.focus()
    # As most browsers send it, and as Safari does.
    for composing in ({"isComposing": True}, {"keyCode": 229}):
        name.dispatch_event("keydown", {"key": "Enter", **composing})
        expect(name).to_be_focused()
    tab.keys.press("Enter")
    expect(name).not_to_be_focused()


_WATCHED_APP = """
import os, sys
from noisygate.cli import main

def note_writing(event, details):
    if event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR) and not isinstance(details[0], int):
        print("Opened to write:", details[0], flush=True)

sys.addaudithook(note_writing)
main(["app", "--no-browser", "--port={port}"])
"""


def test_only_a_workbook_of_results_touches_the_servers_disk_and_it_is_removed(new_tab, tmp_path):
    def written():
        return re.findall("Opened to write: (.*)", server.log.read_text())

    large = b"learner,q1,q2\n" + b"".join(b"%0200d,1,0\n" % n for n in range(6000))
    assert len(large) > 2**20
    with Server(tmp_path, command=[sys.executable, "-B", "-c", _WATCHED_APP]) as server:
        tab = new_tab(server).start("Multiplication").go("Classes").press("Use another file")
        before = written()
        tab.upload("class.csv", large).download("CSV")
        assert written() == before
        tab.download("Workbook")
        passing = [Path(path) for path in written()[len(before) :]]
        assert any(path.name.startswith("openpyxl.") for path in passing)
        assert not any(path.is_file() for path in passing)
        tab.page.close()
