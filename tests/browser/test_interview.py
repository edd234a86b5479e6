import pytest
from playwright.sync_api import expect

from noisygate.formats.imports import read_model
from tests.models import quiz

TABLE = read_model(b"question,finger,long\n3 x 4,x,x\n13 x 14,,x\n", "quiz.csv").model


def test_a_whole_interview_from_the_keyboard(tab):
    tab.load(TABLE).press("Next: give", exact=False)
    outline, keys = tab.press("Detailed interview").part("outline"), tab.keys
    expect(outline).to_contain_text("0 of 4 given")
    for count in (70, 50):
        expect(tab.number()).to_be_focused()
        keys.type(f"{count}\n")
        tab.settle()
    expect(outline).to_contain_text("2 of 4 given")

    expect(tab.page.get_by_role("button", name="AND every skill is needed")).to_be_focused()
    keys.press("Tab")
    keys.press("Enter")
    expect(tab.settle().number()).to_be_focused()
    keys.type("25\n85\n70")
    keys.press("Tab")
    expect(tab.control(1)).to_contain_text("Of 100 learners who have only “finger”, how many get it right?")
    expect(tab.control(1)).to_contain_text("λ = 0.2")
    expect(tab.page.get_by_role("button", name="4 options")).to_have_attribute("aria-pressed", "true")
    overall = 1 - 0.75 * (1 - 0.7 * 0.8) * (1 - 0.5 * 0.6)
    expect(tab.part("implications").locator(".figure")).to_have_text(
        [f"{overall:.1%}", "25.0%", "85.0%", "70.0%", "94.0%"]
    )
    keys.press("Shift+Tab")
    keys.press("Enter")

    # A refused count holds the interview where it is.
    tab.settle().keys.type("80\n95\n")
    expect(tab.control(1).get_by_role("alert")).to_contain_text("only 80 with every skill")
    tab.settle().keys.type("20\n")
    expect(tab.part("sheet_heading")).to_contain_text("4 of 4 given")
    model = tab.saved()
    assert [skill.prior for skill in model.skills] == [0.7, 0.5]
    numbers = [(each.gate, each.leak, [link.lambda_ for link in each.links]) for each in model.questions]
    assert numbers == [("or", 0.25, [0.2, 0.4]), ("and", 0.2, [0.25])]


def test_the_guess_that_a_switch_of_gate_leaves_has_a_range_and_a_note_of_its_own(tab):
    tab.load(quiz()).go("Numbers").press("q1").number().fill("50")
    expect(tab.press("AND every skill is needed").number(1)).to_have_value("50")
    tab.press("Not sure? Give a range", within=tab.control(1)).press("Add a note", within=tab.control(1))
    tab.keys.type("True or false")
    assert tab.exported().question("q1").floor_range == (0.4, 0.6)
    question = tab.press("4 options").saved().question("q1")
    assert (question.floor, question.floor_range, question.floor_note) == (0.25, None, "True or false")
    assert (question.leak, question.leak_range) == (0.1, None)
    assert tab.enter(30, 1).press("Remove the guess").saved().question("q1").floor is None


def test_a_contradiction_is_explained_and_changes_nothing(tab):
    before = tab.load(quiz()).saved()
    tab.go("Numbers").press("q4").enter(10, 1)
    expect(tab.control(1).get_by_role("alert")).to_contain_text(
        "10 of 100 get it right with “add”, but 25 by guessing"
    )
    expect(tab.number(1)).to_have_value("70")
    tab.slide(0.65)
    expect(tab.control(0).get_by_role("alert")).to_contain_text(
        "62.5 of 100 get it right with “times”, but 65"
    )
    assert tab.saved() == before

    tab.enter(50)
    expect(tab.part("counts").get_by_role("alert")).to_have_count(0)
    expect(tab.number(1)).to_have_value("70")
    assert tab.saved().link("q4", "add").lambda_ == pytest.approx(0.3 / 0.5)


def test_the_implications_follow_the_thumb(tab):
    tab.load(quiz()).go("Numbers").press("q1")
    tab.mouse.move(*tab.thumb_at(0.82, 1))
    tab.mouse.down()
    tab.mouse.move(*tab.thumb_at(0.4, 1), steps=3)
    expect(tab.part("implications").locator(".figure").nth(2)).to_have_text("40.0%")
    tab.mouse.move(*tab.thumb_at(0.05, 1), steps=3)
    expect(tab.control(1)).to_contain_text("fewer than by guessing")
