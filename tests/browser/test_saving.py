import re
from contextlib import closing

from playwright.sync_api import expect

from noisygate import Model, Prior
from noisygate.model.edits import SetValue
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
    tab.load(quiz()).select("add").enter(31).go("Numbers").page.reload()
    share = tab.settle().page.get_by_label("Share for add")
    expect(share).to_have_value("31")
    tab.keys.press("Control+z")
    expect(share).to_have_value("70")
    tab.keys.press("Control+Shift+z")
    expect(share).to_have_value("31")
    tab.page.go_back()
    expect(tab.node("add")).to_contain_text("31%")


def test_a_recent_model_is_renamed_and_after_a_question_deleted(tab):
    model_id = tab.load(quiz(name="Before")).model_id
    row = tab.go("Start").page.locator(f"[id='model-{model_id}']")
    expect(row.locator("time")).to_have_text(re.compile(r"\d:\d\d"))
    row.get_by_label("Name").fill("After")
    with tab.page.expect_event("dialog") as question:
        tab.keys.press("Enter")
        tab.settle().press("Delete", within=row)
    assert question.value.message.startswith("Delete “After”")
    expect(row).to_have_count(0)


def test_what_another_tab_did_is_told_and_so_is_work_that_cannot_be_saved(tab):
    store = Store(tab.server.home)
    other = store.open(tab.load(quiz()).select("add").model_id)
    other.apply(SetValue(parameter=Prior("add"), value=0.1))
    expect(tab.enter(90).page.locator(".toast.warning")).to_contain_text("to 10%")
    expect(tab.number()).to_have_value("10")

    store.delete(other.id)
    expect(tab.enter(20).part("toolbar").get_by_role("alert")).to_contain_text("deleted in another tab")
    expect(saved_state(tab)).to_have_text("Not saved")
    assert tab.exported().skill("add").prior == 0.2


def test_killing_the_server_in_a_burst_loses_nothing(new_tab, tmp_path):
    with Server(tmp_path) as server:
        tab, typed = new_tab(server).load(Model.blank()), []
        for round_number in range(2):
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
        tab = new_tab(wire).load(Model.blank())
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


def test_enter_in_an_input_method_does_not_end_the_models_name(tab):
    name = tab.load(quiz()).page.get_by_label("Model name")
    name.focus()
    # As most browsers send it, and as Safari does.
    for composing in ({"isComposing": True}, {"keyCode": 229}):
        name.dispatch_event("keydown", {"key": "Enter", **composing})
        expect(name).to_be_focused()
    tab.keys.press("Enter")
    expect(name).not_to_be_focused()
