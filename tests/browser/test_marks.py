"""Questions that are worth several marks, on the canvas, in the matrix and on the quick sheet."""

from itertools import pairwise

import pytest
from playwright.sync_api import expect

from noisygate import Lambda, Model
from noisygate.model import steps_of
from testbed.tab import centre
from tests.elicitation.population import drawn, share_among
from tests.models import quiz


def linked(node):
    return [link.skill for link in node.links]


def worths(model):
    return [(item.label, len(steps_of(item))) for item in model.items]


def set_marks(tab, marks):
    tab.page.get_by_label("Marks", exact=True).click()
    tab.keys.type(f"{marks}\n")
    return tab.settle()


def test_a_question_with_marks_is_drawn_linked_and_set_as_one(tab):
    before = tab.load(quiz()).saved()
    set_marks(tab.select("q2"), 4)
    expect(tab.page.locator(".node.question")).to_have_count(4)
    expect(tab.node("q2")).to_contain_text("4 marks")
    expect(tab.page.get_by_label("Order of the marks")).to_have_value("any")
    assert set_marks(tab, 1).saved() == before

    set_marks(tab, 3).tick("add").enter(0.35).choose("Kind of question", "5 options")
    model = tab.choose("Order of the marks", "each builds on the one before").saved()
    assert (model.item("q2").steps, model.item("q2").order) == (("q2a", "q2b", "q2c"), "fixed")
    for step in model.item("q2").steps:
        assert (model.setting(Lambda(step, "add")).value, model.question(step).options) == (0.35, 5)

    set_marks(tab, "many")
    expect(tab.toast).to_contain_text("“many” is not a whole number of marks from 1 to 50.")
    assert tab.saved() == model


def test_marks_are_told_apart_reordered_moved_as_one_and_joined(tab):
    set_marks(tab.load(quiz(labels={"q2": "23. Solve"})).select("q2"), 3)
    toggle = tab.page.get_by_role("button", name="Tell the marks apart")
    place = toggle.bounding_box()
    toggle.dblclick()
    expect(tab.settle().node("q2b").locator(".label")).to_have_text("Mark 2")
    assert toggle.bounding_box() == place
    tab.select("q2c").tick("add").keys.type("\nUnits\n")
    model = tab.press("Move this mark earlier").saved()
    steps = [model.question(step) for step in model.item("q2").steps]
    assert [(step.label, linked(step)) for step in steps] == [
        ("Mark 1", ["carry", "times"]),
        ("Units", ["carry", "times", "add"]),
        ("Mark 3", ["carry", "times"]),
    ]
    nodes = ("q1", "q2a", "q2c", "q2b", "q3")
    places = [centre(tab.node(node)) for node in nodes]
    assert all(lower[1] - upper[1] > 44 for upper, lower in pairwise(places))

    x, y = centre(tab.group("q2"))
    tab.drag((x, y), (x + 30, y))
    for node, (x, y) in zip(nodes, places, strict=True):
        assert centre(tab.settle().node(node)) == pytest.approx((x + 30 * ("q2" in node), y), abs=1.5)

    tab.select("q2b").press("Tell the marks apart")
    expect(tab.node("q2")).to_contain_text("3 marks")
    assert linked(tab.saved().question("q2a")) == ["carry", "times", "add"]
    tab.press("Tell the marks apart").select("q2a").press("Delete").select("q2b").press("Delete")
    assert (tab.saved().version, tab.saved().question("q2").label) == (1, "23. Solve")


def test_pasted_and_typed_names_say_what_they_are_worth(tab):
    tab.load(Model.blank()).press("+ Question")
    tab.paste("23. Mass of iron [3 marks]\nName it (1 mark)\nSolve equation (3)\nExplain why.\t2 marks")
    tab.add("Question", "Yield (4 marks)")
    assert worths(tab.exported()) == [
        ("23. Mass of iron", 3),
        ("Name it", 1),
        ("Solve equation (3)", 1),
        ("Explain why.", 2),
        ("Yield", 4),
    ]


def test_the_fields_set_every_selected_question_in_both_views(tab):
    ids = [f"q{number}" for number in range(1, 12)]
    tab.load(drawn({"add": []}, {question: ["add"] for question in ids})).select("q1")
    for _ in range(9):
        tab.keys.press("Shift+ArrowDown")
    model = tab.choose("Kind of question", "4 options").saved()
    assert [question.options for question in model.questions] == [4] * 10 + [None]

    tab.press("Matrix").drag(centre(tab.cell(8, -4)), centre(tab.cell(10, -4)))
    expect(tab.page.get_by_label("Kind of question")).to_contain_text("mixed")
    model = set_marks(tab, 2).saved()
    assert [marks for _, marks in worths(model)] == [1] * 8 + [2] * 3
    expect(tab.page.locator(".matrix .of-question")).to_have_count(11)
    tab.cell(10, 0).click()
    tab.keys.type("0.4\n")
    model = tab.saved()
    assert [model.link(step, "add").lambda_ for step in ("q11a", "q11b")] == [0.4, 0.4]


def test_the_sheet_takes_marks_and_an_average(tab):
    tab.load(drawn({"add": []}, {"q1": ["add"], "q2": ["add"], "q3": ["add"]})).press("Next: give 4 numbers")
    field = tab.page.get_by_label
    field("Marks for q1").focus()
    tab.keys.type("4\n2\n")
    field("Average mark for q1").focus()
    tab.keys.type("2.5 of 4\n40%\n70\n")
    expect(tab.settle().part("question_sheet").locator("li")).to_have_count(3)
    expect(field("Average mark for q2")).to_have_value("0.8")
    model = tab.choose("Order of the marks of q2", "each builds on the one before").saved()
    assert [(whole.order, whole.share) for whole in model.graded] == [("any", 0.625), ("fixed", 0.4)]
    assert sum(share_among(model, step) for step in model.item("q1").steps) == pytest.approx(2.5)

    tab.press("Tell apart the marks of q1")
    field("Share for q1 (mark 4)").fill("20")
    tab.keys.press("Enter")
    assert share_among(tab.saved(), "q1d") == pytest.approx(0.2)
    expect(tab.press("Join the marks of q1").part("question_sheet").locator("li")).to_have_count(3)

    field("Kind of q1").focus()
    model = tab.paste("open\t1\t55\n4\t3\t1.5").saved()
    assert (worths(model), model.item("q1").share, model.item("q2").share) == (
        [("q1", 1), ("q2", 3), ("q3", 1)],
        0.55,
        0.5,
    )
