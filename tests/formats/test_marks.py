"""Points, partial credit and graded questions in a class's answers."""

from decimal import Decimal

import pytest

from noisygate import FormatError
from noisygate.formats.answers import pass_mark_in, read_answers
from noisygate.formats.choices import ChoiceNeededError
from tests.formats.samples import model_of, question_of
from tests.models import quiz

MODEL = model_of(
    [],
    [question_of(name, "or", 0.1, {}) for name in ("1", "2a", "2b", "2c")],
    graded=[{"id": "2", "steps": ["2a", "2b", "2c"]}],
)


def column(heading, cells, **options):
    rows = "".join(f"\nL{at};{cell}" for at, cell in enumerate(cells.split(" ")))
    return read_answers(f"name;{heading}{rows}", "", MODEL, **options).table.iloc[:, 0].fillna(-1).tolist()


@pytest.mark.parametrize(
    ("heading", "cells", "share", "expected"),
    [
        ("Q1 /4", "0 1 2 4", "0.5", [0, 0, 1, 1]),
        ("Q1 /4", "0 1 2 3", "1", [0, 0, 0, 0]),
        ("Q1", "0 0,3 0,29 1", "30%", [0, 1, 0, 1]),
        ("Q1", "1/3 2/3 60% yes", "2/3", [0, 1, 0, 1]),
        ("Q1 /1,67", "0,83 0,82", "0.5", [1, 0]),
        ("Q1", "0 2 3 5", "0.5", [0, 0, 1, 1]),
    ],
)
def test_part_of_the_marks_needs_a_pass_mark_which_is_included(heading, cells, share, expected):
    with pytest.raises(ChoiceNeededError, match="What share of the marks"):
        column(heading, cells)
    assert column(heading, cells, pass_mark=pass_mark_in(share)) == expected


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("2", "0 1 2 3 -", [0, 1, 2, 3, -1]),
        ("Q2", "0 2 2", [0, 2, 2]),
        ("2 (6 marks)", "1 2 3 5 6", [0, 1, 1, 2, 3]),
        ("Q. 2 /1.00", "0.00 0.33 0.67 1.00", [0, 1, 2, 3]),
        ("2", "right wrong 50%", [3, 0, 1]),
        ("2b", "1 0", [1, 0]),
    ],
)
def test_a_graded_question_takes_its_marks_scaled_down(heading, cells, expected):
    assert column(heading, cells) == expected


def test_a_blank_is_wrong_only_on_request_and_an_absence_never():
    assert column("1", "1  - absent") == [1, -1, -1, -1]
    assert column("1;2", "1;1 ;1 -;1 absent;1", blank="wrong") == [1, 0, 0, -1]
    assert column("1;2", "1;1 ; -;-", blank="wrong") == [1, -1, -1]


def test_full_marks_that_are_not_stated_are_flagged_until_they_are():
    text = "name,1\nL1,0\nL2,2"
    assert [each.text for each in read_answers(text, "", MODEL).doubts if not each.is_convention] == [
        "The file states no full marks, so the best mark stands in for them: “1” (out of 2)."
    ]
    stated = read_answers(text, "", MODEL, full={"1": Decimal(5)}, pass_mark=0.5)
    assert (stated.table["1"].tolist(), "full marks" in str(stated.doubts)) == ([0, 0], False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,1\nMax marks,2\nL1,1\nL2,3", r"row 4, column B \(“1”\): “3” is not within the full marks"),
        ("name,1\nL1,1\nL2,0\nL3,99", "row 4.*“99” is far above"),
        ("name,1\nL1,1\nL2,-1", "row 3.*below 0"),
        ("name,2\nL1,1\nL2,5", "row 3.*more than the question's 3 marks"),
        ("name,2,2a\nL1,1,1", "both the marks of “2” and answers to its steps"),
    ],
)
def test_numbers_that_cannot_be_marks_are_refused(text, message):
    with pytest.raises(FormatError, match=message):
        read_answers(text, "", MODEL, pass_mark=0.5)


@pytest.mark.parametrize("share", ["0", "50", "half", "1/0", "nan"])
def test_a_pass_mark_is_a_share(share):
    with pytest.raises(FormatError, match="must be a share"):
        pass_mark_in(share)


@pytest.mark.parametrize(("mark", "is_doubted"), [(3, True), (-1, True), (2, False)])
def test_a_mark_beyond_the_stated_full_marks_is_pointed_out(mark, is_doubted):
    found = read_answers(f"learner,q1 /2\nL1,{mark}\nL2,0\nL3,2\nL4,0", "", quiz())
    assert any("above the full marks" in doubt.text for doubt in found.doubts) == is_doubted
