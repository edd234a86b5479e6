import pytest
from playwright.sync_api import expect

from noisygate import Prior
from noisygate.model.edits import SetValue, apply
from noisygate.store import Store
from testbed.tab import centre
from tests.models import quiz


def history(tab):
    return [step.summary for step in Store(tab.server.home).open(tab.settle().model_id).history()]


def after_right_on_q3(prior):
    return prior / (prior + (1 - prior) * 0.35)


def test_marker_sentence_and_posteriors_follow_the_thumb_and_one_edit_lands_on_release(tab):
    tab.load(quiz()).select("times").page.get_by_label("Curve for the question").select_option("q3")
    tab.settle().page.evaluate("document.querySelector('.plot .main-svg').dataset.same = 'yes'")
    tab.mouse.move(*tab.thumb_at(0.55))
    tab.mouse.down()
    for share in (0.2, 0.9, 0.3):
        tab.mouse.move(*tab.thumb_at(share), steps=3)
        tab.settle()
        assert tab.markers()[0] == (share, pytest.approx(after_right_on_q3(share)))
        expect(tab.control()).to_contain_text(f"Of 100 learners, {share * 100:.0f} have")
        expect(tab.page.locator(".readouts")).to_contain_text(f"{after_right_on_q3(share):.1%}")
        expect(tab.node("times")).to_contain_text(f"{share:.0%}")
        expect(tab.page.get_by_role("button", name="Undo")).to_be_disabled()
    tab.mouse.up()
    # The chart was redrawn in place, so there was never a blank frame.
    expect(tab.settle().page.locator(".plot [data-same]")).to_have_count(1)
    assert history(tab) == ["Changed the prior of “times” from 55% to 30%", "Made for a test"]


def test_a_held_key_is_one_edit(tab):
    tab.load(quiz()).select("add").control().get_by_role("slider").focus()
    for _ in range(5):
        tab.keys.down("ArrowRight")
    assert tab.settle().markers()[0][0] == 0.75
    tab.keys.up("ArrowRight")
    assert history(tab) == ["Changed the prior of “add” from 70% to 75%", "Made for a test"]


def test_a_finger_moves_the_thumb(tab):
    def touch(kind, *points):
        fingers = [{"x": x, "y": y} for x, y in points]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

    screen = tab.load(quiz()).page.context.new_cdp_session(tab.page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    try:
        touch("touchStart", centre(tab.node("add")))
        touch("touchEnd")
        tab.settle()
        for kind, share in [("touchStart", 0.7), ("touchMove", 0.5), ("touchMove", 0.2)]:
            touch(kind, tab.thumb_at(share))
        assert tab.settle().markers()[0][0] == 0.2
        touch("touchEnd")
    finally:
        screen.send("Emulation.setTouchEmulationEnabled", {"enabled": False})
    assert history(tab) == ["Changed the prior of “add” from 70% to 20%", "Made for a test"]


def test_looking_at_a_value_never_rounds_it(tab):
    value = 0.12345678901234568
    tab.load(apply(quiz(), SetValue(parameter=Prior("add"), value=value))).select("add")
    expect(tab.number()).to_have_value("≈12")
    tab.number().click()
    expect(tab.number()).to_have_value("≈12.35")
    tab.keys.press("Enter")
    tab.keys.press("Tab")
    tab.go("Numbers").page.get_by_label("Share for add").click()
    tab.keys.press("Enter")
    tab.press("add").number().click()
    tab.keys.press("Tab")
    assert tab.go("Sensitivity").exported().skill("add").prior == value
    assert history(tab) == ["Made for a test"]


def test_numbers_are_typed_as_people_write_them(tab):
    tab.load(quiz()).select("add")
    for typed, value in [("12,5", 0.125), ("7%", 0.07), ("1/4", 0.25), (" 33.3 ", 0.333), ("1e-5%", 1e-7)]:
        assert tab.enter(typed).markers()[0][0] == value
    for typed in ("140", "-10", "many", ""):
        expect(tab.enter(typed).control().get_by_role("alert")).to_contain_text("not a number from 0 to 100")
    expect(tab.enter("0.7").control().get_by_role("alert")).to_contain_text("mean 70% or 0.7%?")
    assert tab.exported().skill("add").prior == 1e-7
    assert tab.press("0.7%").markers()[0][0] == 0.007
    tab.number().fill("3")
    tab.number().dispatch_event("keydown", {"key": "Enter", "keyCode": 229, "bubbles": True})
    tab.keys.press("Escape")
    assert tab.exported().skill("add").prior == 0.007
    assert tab.select_link("q1", "add").enter("0,125").markers()[0][0] == 0.125
    expect(tab.enter("20").control().get_by_role("alert")).to_contain_text("not a number from 0 to 1.")


def test_switching_the_gate_changes_every_word(tab):
    inspector = tab.load(quiz()).select("q1").page.get_by_test_id("stColumn").nth(1)
    expect(inspector).to_contain_text("10 guess the right answer")
    tab.press("AND every skill is needed")
    expect(inspector).to_contain_text("Slip: wrong despite all the skills")
    expect(tab.press("Guess 10%").control()).to_contain_text("cannot work it out, 10 guess the right answer")
    tab.press("add λ 0.2")
    expect(inspector).to_contain_text("lack only “add”, 26 still get it right")
    tab.press("OR any one skill will do")
    expect(inspector).to_contain_text("have only “add”, 82 get it right")
    assert "missing" not in inspector.inner_text()


def test_a_value_survives_an_immediate_change_of_page(tab):
    tab.load(quiz()).select("add").number().fill("33")
    expect(tab.go("Numbers").page.get_by_label("Share for add")).to_have_value("33")
    expect(tab.go("Draw").number()).to_have_value("33")


def test_a_second_model_with_the_same_ids_shows_its_own_values(tab):
    tab.load(quiz(name="A")).select("add").enter(11).trial().mark("q1", "right")
    tab.load(quiz(name="B"))
    expect(tab.page.get_by_label("Model name")).to_have_value("B")
    expect(tab.node("add")).to_contain_text("70%")
    expect(tab.select("add").number()).to_have_value("70")
    assert tab.trial().posteriors() == pytest.approx({"add": 0.7, "carry": 0.4, "times": 0.55})


def test_names_typed_just_before_the_download_are_in_the_file(tab):
    tab.load(quiz()).node("q1").dblclick()
    tab.keys.type("Just typed")
    assert tab.exported().question("q1").label == "Just typed"
    tab.go("Export").page.get_by_label("Model name").fill("Final")
    name, data = tab.download("Download: Model file")
    assert name == "Final.json"
    assert b'"Final"' in data


def test_a_range_is_set_on_the_same_control_and_shows_as_a_band(tab):
    tab.load(quiz()).select("times").press("Not sure? Give a range")
    low, high = tab.control().locator(".between .number").all()
    low.fill("30")
    tab.keys.press("Enter")
    high.fill("50")
    tab.keys.press("Enter")
    expect(tab.control().get_by_role("alert")).to_contain_text("must contain the value")
    assert tab.saved().skill("times").prior_range == (0.3, 0.65)

    tab.select_link("q3", "times")
    band = tab.page.evaluate("document.querySelector('.plot').data.find((trace) => trace.fill)")
    for noise, prior, height in [(band["x"][5], 0.65, band["y"][5]), (band["x"][-6], 0.3, band["y"][-6])]:
        assert height == pytest.approx(prior / (prior + (1 - prior) * noise))
    assert tab.select("times").press("Remove the range").saved().skill("times").prior_range is None
