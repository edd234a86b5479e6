"""A heading finds its question by what the user sees, and a response its key by what it means."""

from random import Random

import pytest

from noisygate import FormatError
from noisygate.formats.answers import Options, lay_out, read_key
from noisygate.formats.answers.new_questions import new_questions
from noisygate.formats.choices import ChoiceNeededError
from tests.formats.classes import NAMES, quiz_of, read, text, values, warnings

SWAPPED = quiz_of(["q1", "q12", "q6"], q1="1. Add", q12="6. Divide", q6="12. Multiply")
WORDINGS = {"Half of ten?": "five", "Twice four?": "eight", "One less than ten?": "nine"}


@pytest.mark.parametrize(
    "rows",
    [
        [["Name", "Q1", "Q6", "Q12"], ["Ada", 1, 1, 0]],
        [["Question", "Ada"], ["q1", 1], ["q6", 1], ["q12", 0]],
        [["Learner", "Question", "Score"], ["Ada", "Q1", 1], ["Ada", "Q6", 1], ["Ada", "Q12", 0]],
    ],
)
def test_where_an_id_and_a_visible_number_disagree_the_user_is_asked(rows):
    with pytest.raises(
        ChoiceNeededError, match=r"number of “(6. Divide|12. Multiply)”, but is the id of"
    ) as asked:
        read(rows, SWAPPED)
    found = {
        way.value: read(rows, SWAPPED, match=way.value).table.loc["Ada"].to_dict() for way in asked.value.ways
    }
    assert found == {"label": {"q1": 1, "q12": 1, "q6": 0}, "id": {"q1": 1, "q12": 0, "q6": 1}}


@pytest.mark.parametrize(
    "headings", [("6", "12"), ("Q. 6", "Q. 12"), ("Divide", "Multiply"), ("Q6: Divide", "Q12: Multiply")]
)
def test_what_is_no_id_goes_by_the_label(headings):
    answers = read([["Name", *headings], ["Ada", 1, 0]], SWAPPED)
    assert (answers.table.loc["Ada"].to_dict(), warnings(answers)) == ({"q12": 1, "q6": 0}, [])


def test_a_key_is_matched_in_the_same_way():
    with pytest.raises(ChoiceNeededError):
        read_key("Q6,A\nQ12,B", "", SWAPPED)
    assert read_key("Q6,A\nQ12,B", "", SWAPPED, match="label") == {"q12": "A", "q6": "B"}


def test_ids_that_are_out_of_order_are_doubted_and_sums_are_no_numbers():
    rows = [["Name", "Q1", "Q2", "Q3"], ["Ada", 1, 0, 1]]
    assert warnings(read(rows, quiz_of(["q1", "q2", "q3"], q1="3 - 1", q2="1 - 1", q3="Halve 8"))) == []
    (warning,) = warnings(read(rows, quiz_of(["q1", "q3", "q2"], q1="Add", q2="Halve", q3="Double")))
    assert warning.endswith("“Q3” is “Double” and “Q2” is “Halve”.")


def shuffled(shape):
    """Each learner has the first question right, wherever it stood."""
    random = Random(2)
    tests = {name: random.sample(list(WORDINGS), 3) for name in NAMES[:5]}

    def said(wording):
        return WORDINGS[wording] if wording == "Half of ten?" else "no idea"

    if shape == "log":
        header = ["Username", "Question ID", "Question", "Possible Points", "Auto Score"]
        return [
            header,
            *(
                [name, f"Question ID {at}", each, 1, int(said(each) == "five")]
                for name in tests
                for at, each in enumerate(tests[name], 1)
            ),
        ]
    skip = shape == "keys"
    header = [f"{word} {at}" for at in (1, 2, 3) for word in ("Question", "Response", "Right answer")[skip:]]
    return [
        ["Name", *header],
        *(
            [name, *(cell for each in tests[name] for cell in (each, said(each), WORDINGS[each])[skip:])]
            for name in tests
        ),
    ]


@pytest.mark.parametrize("shape", ["log", "wide", "keys"])
@pytest.mark.parametrize("by_position", [False, True])
def test_shuffled_questions_are_never_matched_by_number(shape, by_position):
    with pytest.raises(FormatError, match="shuffled") as refused:
        read(shuffled(shape), quiz_of("123"), by_position=by_position)
    assert not isinstance(refused.value, ChoiceNeededError)


@pytest.mark.parametrize("shape", ["log", "wide"])
def test_shuffled_questions_are_matched_by_their_wording(shape):
    found = new_questions(lay_out(text(shuffled(shape)), "", quiz_of([]), Options()))
    assert sorted(each.label for each in found) == sorted(WORDINGS)
    table = read(shuffled(shape), quiz_of("123", **dict(zip("12", WORDINGS, strict=False)))).table
    assert table.to_dict("list") == {"1": [1] * 5, "2": [0] * 5}


def test_versions_of_a_question_are_matched_by_number_with_a_warning():
    rows = [["Name", "Response 1", "Right answer 1"], ["Ada", "7", "7"], ["Bo", "7", "9"]]
    answers = read(rows, quiz_of("1"))
    assert (values(answers), "different versions" in warnings(answers)[0]) == ([[1], [0]], True)


@pytest.mark.parametrize(
    ("key", "responses", "right"),
    [
        ("1,000", ["1000", "1,000", "1 000", "1"], [1, 1, 1, 0]),
        ("1000", ["1,000", "1000.0", "1"], [1, 1, 0]),
        ("1,234,567.5", ["1234567.5", "1"], [1, 0]),
        ("1,250", ["1,25", "1.25", "1250"], [1, 1, 0]),
        ("1.000", ["1000", "1", "2,5"], [1, 0, 0]),
        ("0,125", ["0.125", "125"], [1, 0]),
    ],
)
def test_thousands_are_read_by_the_files_own_decimal_mark(key, responses, right):
    answers = read([["Name", "Q1"], *zip(NAMES, responses, strict=False)], quiz_of(["Q1"]), key={"Q1": key})
    assert answers.table["Q1"].tolist() == right
    assert any("thousands" in each for each in warnings(answers)) == (key != "0,125")


@pytest.mark.parametrize("key", ["Answer,Question\nB,X7\nD,X1\nA,X2", ",key\n1,B\n2,D\n3,A", "B,D,A"])
def test_a_key_may_come_first_or_alone(key):
    model = quiz_of(["X7", "X1", "X2"])
    assert read_key(key, "", model, by_position=True) == {"X7": "B", "X1": "D", "X2": "A"}
    if "Question" not in key:
        with pytest.raises(ChoiceNeededError, match="in the model's order"):
            read_key(key, "", model)


@pytest.mark.parametrize("headings", [("Surname", "First name"), ("Vorname", "Name"), ("Nom", "Prénom")])
def test_both_parts_of_a_name_are_kept(headings):
    rows = [[*headings, "Q1"], *([*name.split(), at % 2] for at, name in enumerate(NAMES[::16][:4]))]
    assert list(read(rows).table.index) == NAMES[::16][:4]
