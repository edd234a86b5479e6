"""What the detailed interview asks, and what it makes of the counts. Its keys are in tests/browser."""

import re

import pytest

from tests.elicitation.population import drawn, share_among
from tests.models import equations, quiz
from tests.ui.screen import of_class, text_of, texts


def controls(screen):
    return screen.props["counts"]["controls"]


def count(screen, index, share):
    return screen.send("state_share", parameter=controls(screen)[index]["parameter"], share=share)


def figures(screen):
    return texts(of_class(screen.part("implications"), "figure"))


def test_a_table_of_links_leads_to_the_interview(screen):
    screen.visit().upload("quiz.csv", b"question,finger,long\n3 x 4,x,x\n13 x 14,,x\n")
    screen.press("Open this model").press("Next: give 4 numbers").press("Detailed interview")
    assert "0 of 4 given" in screen.text("outline")


def test_a_switch_of_gate_keeps_the_guess_and_shows_both_shares(screen):
    screen.open(quiz()).go("Numbers").send("view", changes={"step": "q1"})
    for index, share in enumerate([0.5, 0.9, 0.9]):
        count(screen, index, share)
    screen.press("AND every skill is needed")
    under_or = 1 - 0.5 * (1 - 0.7 * 0.8) * (1 - 0.4 * 0.8)
    # The guess and the λs stay, and the new slip is the default of 10%.
    under_and = 0.5 + (0.9 - 0.5) * (1 - 0.3 * 0.8) * (1 - 0.6 * 0.8)
    assert f"{under_or:.0%} under OR, and now {under_and:.0%} under AND" in screen.text("step")
    assert "to give" in text_of(screen.row("outline", "q1"))
    guess = controls(screen)[1]
    assert "cannot work it out, how many guess the right answer?" in guess["title"]
    assert guess["value"] == 0.5


def test_prerequisites_alternatives_and_marks_are_asked_in_counts(screen):
    screen.open(equations()).go("Numbers").send("view", changes={"step": "factorise"})
    with_it, without_it = (control["title"] for control in controls(screen))
    assert with_it == "Of 100 learners who have “expand”, how many have “factorise”?"
    assert without_it.startswith("Of 100 learners who lack “expand”, how many still have")
    model = count(count(screen, 0, 0.7), 1, 0.1).model
    counts = [share_among(model, "factorise", {"expand": has}) for has in (True, False)]
    assert counts == pytest.approx([0.7, 0.1])
    assert figures(screen)[0] == f"{share_among(model, 'factorise'):.1%}"

    for step in ("method", "mark 2"):
        screen.press(step, within=screen.part("outline"), exact=False)
        titles = " ".join(control["title"] for control in controls(screen))
        assert not re.search("floor|auxiliary", screen.text() + titles, re.IGNORECASE)
    one, two = share_among(model, "2a"), share_among(model, "2b")
    assert figures(screen)[:3] == [f"{share:.1%}" for share in (1 - one, one - two, two)]


def test_the_sheet_says_whether_it_is_enough(screen):
    screen.open(drawn({"add": [], "carry": []}, {"q1": ["add"], "q2": ["add", "carry"]})).go("Numbers")
    assert "between 27% and 73% two times in three" in screen.press("Find out").text("enough")
