"""Reading a class's file: by hand where its layout is unknown, and to start a model."""

import pytest

from testbed.oracles import brute_force
from tests.models import quiz

UNKNOWN = b"""tuft;wer;zz;yy;xx
7;Ok;B;4;-
7;ana;B;3;1
7;ben;C;1;0
7;cem;A;4;1
"""
EXPORT = b"""Name,SID,Status,1: Add 14 and 9 (1.0 pts),2: Take 8 from 21 (3.0 pts)
ana,1,Graded,1.0,2.0
ben,2,Graded,0.0,3.0
"""


def test_an_unknown_layout_is_mapped_by_hand(screen):
    screen.open(quiz()).go("Classes").upload("odd.csv", UNKNOWN)
    assert "Nothing in this file names" in screen.text("class_reading")
    screen.choose("Where the headings are", "Headings are in row 1").choose("Role of row 2", "Left out")
    for column, role in {"B": "Learner’s name", "C": "q3", "D": "q1", "E": "q2"}.items():
        screen.choose(f"Role of column {column}", role)
    assert "What are the right answers?" in screen.text("class_reading")
    screen.type("Key to column C", "b")
    screen.type("Full marks of column D", "6").press("Half the marks or more")
    assert "Read 3 learners and 3 of" in screen.text("class_reading")
    assert "table_roles" not in screen.press("Hide how it was read").props
    truth = brute_force(quiz(), {"q3": True, "q1": True, "q2": True}).mastery
    assert screen.press("Learners").press("ana").posteriors() == pytest.approx(truth)


def test_a_file_starts_a_model_and_makes_a_question_graded(screen):
    screen.visit().upload("Sums.csv", EXPORT).press("Start a model from its questions")
    model = screen.press("Add them to the model").model
    assert [(each.id, each.label) for each in model.questions] == [
        ("Q1", "Add 14 and 9"),
        ("Q2", "Take 8 from 21"),
    ]
    screen.go("Classes").press("graded (3 steps)", exact=False)
    assert "Read 2 learners and 2 of 2 questions" in screen.text("class_reading")
    assert screen.model.item("Q2").steps == ("Q2a", "Q2b", "Q2c")
    assert screen.send("undo").model == model
    assert "What share of the marks counts as right?" in screen.text("class_reading")


MOODLE = b"""Last name,First name,Email address,Grade/2.00,Q. 1 /1.00,Q. 2 /1.00
Ash,Ada,a@example.org,0.00,0.00,0.00
Ash,Ada,a@example.org,1.00,1.00,-
Elm,Bo,b@example.org,2.00,1.00,0.00
Fir,Cy,c@example.org,2.00,1.00,1.00
Keskiarvo,,,1.25,0.75,0.25
"""


def test_what_can_change_a_verdict_is_shown_with_the_results(screen):
    reading = screen.open(quiz()).go("Classes").upload("moodle.csv", MOODLE).text("class_reading")
    for words in (
        "Read 4 learners",
        "Not scored: “Keskiarvo”",
        "“Elm Bo” (1, not 2)",
        "1 skipped question counts as wrong",
    ):
        assert words in reading
    assert "separated by" not in reading
    screen.press("Count only the last").press("Count them as not asked").press(
        "Check or change how it was read"
    )
    screen.choose("Role of column C", "Learner’s name").press("Learners").press("Ash Ada a@example.org")
    assert screen.posteriors() == pytest.approx(brute_force(quiz(), {"q1": True}).mastery)
