"""What happens when people click before the app has answered, type on, or change their minds."""

from playwright.sync_api import expect

from noisygate import Model
from noisygate.examples import EXAMPLES
from noisygate.model.edits import AddSkill, apply
from testbed.tab import centre
from tests.models import quiz

WITH_A_DEFAULT = apply(quiz(), AddSkill(id="new"))


def slow_click(tab, name):
    tab.mouse.click(*centre(tab.page.get_by_role("button", name=name)), delay=400)
    return tab.settle()


def test_keep_this_value_keeps_the_number_that_was_just_typed(tab):
    tab.load(WITH_A_DEFAULT).go("Numbers").press("new").number().fill("73")
    tab.mouse.click(*centre(tab.page.get_by_role("button", name="Keep this value")))
    assert tab.exported().skill("new").prior == 0.73


def test_a_click_that_commits_a_number_still_lands(tab):
    tab.load(WITH_A_DEFAULT).select("new").number().fill("30")
    expect(slow_click(tab, "Add a note").control().locator("textarea")).to_be_focused()


def test_escape_drops_what_was_typed(tab):
    tab.load(quiz()).select("add").number().fill("20")
    tab.keys.press("Escape")
    assert tab.exported().skill("add").prior == 0.7


def test_a_refused_number_is_reported_to_someone_who_has_moved_on(tab):
    tab.load(quiz()).select("add").number().fill("0.7")
    expect(tab.select("carry").toast).to_contain_text("mean 70% or 0.7%?")
    tab.go("Numbers").press("q3").number(1).fill("95")
    expect(tab.press("Next").toast).to_contain_text("“times” → “q3” was not stored")


def test_text_still_being_typed_is_not_called_saved_until_a_refresh_would_keep_it(tab):
    tab.load(quiz()).select("add").press("Add a note").keys.type("Half a thought")
    expect(tab.page.locator(".save-state")).to_have_text("Editing…")
    expect(tab.page.locator(".save-state")).to_have_text("Saved")
    expect(tab.control().locator("textarea")).to_be_focused()
    assert tab.saved().skill("add").prior_note == "Half a thought"


def test_names_typed_one_after_another_all_become_skills(tab):
    tab.load(Model.blank()).page.get_by_role("button", name="+ Skill").dblclick()
    tab.keys.type("Adding\nSubtracting\nlong division\n")
    tab.add("Question", "Quick sum")
    model = tab.exported()
    assert [node.label for node in (*model.skills, *model.questions)] == [
        "Adding",
        "Subtracting",
        "long division",
        "Quick sum",
    ]


def test_a_double_click_answers_one_question(tab):
    tab.load(quiz()).trial().page.get_by_role("button", name="✓ Right").dblclick(delay=300)
    answers = tab.settle().page.get_by_role("radio", name="right", exact=True, checked=True)
    expect(answers).to_have_count(1)


def test_ticks_and_ones_in_the_matrix_do_what_a_table_of_links_suggests_or_say_why_not(tab):
    tab.load(quiz()).press("Matrix").cell(1, 0).click()
    tab.keys.type("x")
    tab.cell(2, 0).click()
    tab.keys.type("1\n")
    expect(tab.toast).to_contain_text("1 makes a link with no effect")
    assert tab.exported().link("q2", "add").lambda_is_default
    expect(tab.go("History").part("history")).to_contain_text("Added a link with λ 1")


def test_a_fitted_drawing_stays_in_sight_when_the_window_narrows(tab):
    tab.load(EXAMPLES[1].load()).page.set_viewport_size({"width": 1050, "height": 768})
    frame = tab.settle().page.locator(".canvas").bounding_box()
    boxes = [node.bounding_box() for node in tab.page.locator(".node").all()]
    assert max(box["x"] + box["width"] for box in boxes) < frame["x"] + frame["width"]
