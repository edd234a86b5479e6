"""The quick sheet, and how skills go together."""

import pytest
from playwright.sync_api import expect

from tests.elicitation.population import drawn, share_among


def small():
    return drawn(
        {"add": [], "carry": []}, {"q1": ["add"], "q2": ["add", "carry"], "q3": ["carry"], "q4": ["add"]}
    )


def share(tab, label):
    return tab.page.get_by_label(f"Share for {label}", exact=True)


def row(tab, node):
    return tab.page.locator(f'.ng-sheet li[data-id="{node}"]')


def implied(tab, *nodes):
    model = tab.saved()
    return pytest.approx([share_among(model, node) for node in nodes])


def test_typing_words_queries_and_refusals(tab):
    tab.load(small()).press("Next: give 6 numbers")
    expect(share(tab, "add")).to_be_focused()
    tab.keys.type("most\n0.7\n")
    expect(row(tab, "carry").get_by_role("alert")).to_contain_text("Does “0.7” mean 70% or 0.7%?")
    expect(share(tab, "carry")).to_be_focused()
    tab.press("70%").page.get_by_label("Kind of q2").select_option("4 options")
    share(tab, "q1").focus()
    tab.keys.type("Easy\n20\n2/3\n")
    expect(tab.settle().part("sheet_heading")).to_contain_text("5 of 6 given")
    assert implied(tab, "q2") == [0.2]
    share(tab, "q2").focus()
    tab.keys.type("55")
    tab.keys.press("Control+d")
    assert implied(tab, "add", "carry", "q1", "q2", "q3", "q4") == [0.75, 0.7, 0.8, 0.55, 2 / 3, 0.55]

    # A count set by hand holds the sheet back, until its numbers may move.
    tab.press("q1").enter(85, index=1).press("Quick sheet", exact=False)
    assert implied(tab, "q1") == [0.8]
    share(tab, "q1").fill("90")
    tab.keys.press("Enter")
    expect(row(tab, "q1").get_by_role("alert")).to_contain_text("set by hand allow no more than 85")
    assert implied(tab.press("Let its numbers move"), "q1") == [0.9]


def test_pasting_columns(tab):
    tab.load(small()).go("Numbers")
    share(tab, "q1").focus()
    for text, complaint in [
        ("Share\n60\n70", "Line 1: “Share” is not a number"),
        ("1\t60\n2\t70", "Line 1 has 2 columns"),
        ("60\n" * 5, "there is room for 4"),
        ("0,6\r\n\r\n0,45\r\n", "Line 1: Does “0,6” mean 60% or 0.6%?"),
    ]:
        tab.paste(text)
        expect(row(tab, "q1").get_by_role("alert")).to_contain_text(complaint)
    expect(tab.page.get_by_role("button", name="Undo")).to_be_disabled()
    assert implied(tab.press("60%"), "q1", "q3") == [0.6, 0.45]
    expect(share(tab, "q2")).to_have_value("")

    tab.page.get_by_label("Kind of q2").focus()
    tab.paste("5 options\thard\nopen\n3\t75 %\n")
    assert implied(tab, "q2", "q3", "q4") == [0.4, 0.45, 0.75]
    assert [question.options for question in tab.saved().questions] == [None, 5, None, 3]


def test_skills_go_together_and_keep_their_shares(tab):
    tab.load(small()).go("Numbers").keys.type("70\n40\n\n45\n")
    together = tab.settle().part("together")
    expect(together).to_contain_text("Of 100 who have “add”, 40 also have “carry”, against 40 of all.")
    tab.mouse.move(*tab.thumb_at(0))
    tab.mouse.down()
    tab.mouse.move(*tab.thumb_at(0.8), steps=3)
    previewed = together.locator(".sentence b").inner_text()
    tab.mouse.up()
    model = tab.saved()
    assert previewed == f"about {100 * share_among(model, 'carry', {'add': True}):.0f}" != "about 40"
    assert implied(tab, "add", "carry", "q2") == [0.7, 0.4, 0.45]

    # Beside the drawing the slider is still the overall share, and its curve is exact for the
    # questions' numbers as they are. On release those move, to keep the questions' own shares.
    questions = model.questions
    tab.go("Draw").select("carry").choose("Curve for the question", "q2")
    expect(tab.number()).to_have_value("40")
    tab.mouse.move(*tab.thumb_at(0.4))
    tab.mouse.down()
    tab.mouse.move(*tab.thumb_at(0.9), steps=3)
    previewed = tab.settle().markers()[0]
    tab.mouse.up()
    model = tab.saved()
    assert [share_among(model, node) for node in ("carry", "q2")] == pytest.approx([0.9, 0.45])
    model = model.model_copy(update={"questions": questions})
    if_right = 0.9 * share_among(model, "q2", {"carry": True}) / share_among(model, "q2")
    assert previewed == pytest.approx((0.9, if_right))
