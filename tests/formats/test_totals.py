"""A file's own totals check the reading, choose between readings, and find the key."""

from random import Random

import pytest

from noisygate.formats.answers import Options, lay_out, mark_readers
from noisygate.formats.answers.new_questions import new_questions
from noisygate.formats.choices import ChoiceNeededError
from tests.formats.classes import HEADINGS, NAMES, marks_of, named, quiz_of, read, text, values, warnings

WEIGHTS, KEY = (1, 2, 1, 3, 1, 2), "BDACCA"
TOTALS = {
    "Total": sum,
    "Yhteensä": sum,
    "Percent": lambda row: round(100 * sum(row) / 6),
    "%": lambda row: f"{100 * sum(row) / 6:.1f}%",
    "Grade/10.00": lambda row: f"{10 * sum(row) / 6:.2f}",
    "Score": lambda row: f"{5 * sum(row)} / 30",
    "Points": lambda row: sum(mark * weight for mark, weight in zip(row, WEIGHTS, strict=True)),
}


def chosen(marks, key=KEY, options="ABCD", seed=0):
    random = Random(seed)
    return [
        [
            right if mark else random.choice([each for each in options if each != right])
            for mark, right in zip(row, key, strict=True)
        ]
        for row in marks
    ]


def with_totals(cells, marks, total=sum):
    return [[*row, total(own)] for row, own in zip(named(cells), marks, strict=True)]


@pytest.mark.parametrize("heading", TOTALS)
@pytest.mark.parametrize(("learners", "odd"), [(24, 4), (450, 400)])
def test_the_one_learner_whose_total_differs_is_named(heading, learners, odd):
    rows = [["Name", *HEADINGS, heading], *named(marks_of(1, learners), TOTALS[heading])]
    answers = read(rows)
    assert warnings(answers) == []
    assert f"add up to each learner's total in column H (“{heading}”)." in " ".join(answers.notes)
    rows[odd + 1][2] = 1 - rows[odd + 1][2]
    (doubt,) = read(rows).doubts
    assert [name for name in NAMES if f"“{name}”" in doubt.text] == [NAMES[odd]]
    assert read(rows, role=["H=ignore"]).doubts == ()


def test_the_warning_gives_both_numbers():
    rows = [["Name", *HEADINGS, "Total"], *named(marks_of(1), sum), ["Zed", 1, 1, 1, 0, 0, 0, 5]]
    assert warnings(read(rows)) == [
        "The marks as read do not give the total in column H (“Total”) for “Zed” (3, not 5)."
    ]


def test_what_is_found_in_one_block_of_learners_is_kept_through_the_next(monkeypatch):
    rows = [["Name", *HEADINGS, "Total"], *named(marks_of(1, 50), sum)]
    for at in (3, 25):
        rows[at][-1] += 1
        rows[at + 1][rows[at + 1].index(0)] = ""
    rows[30][0] = NAMES[0]
    monkeypatch.setattr(mark_readers, "_MOST_BLOCK_ROWS", 20)
    totals, attempts, blanks = (doubt.text for doubt in read(rows).doubts)
    assert [name for name in NAMES if f"“{name}”" in totals] == [NAMES[2], NAMES[24]]
    assert totals.endswith(f"not {rows[25][-1]}).")
    assert attempts.startswith(f"Several attempts by “{NAMES[0]}”")
    assert blanks == "2 blank answers count as not asked."


@pytest.mark.parametrize(
    ("heading", "total"),
    [
        ("Grade", lambda row: min(sum(row) // 2, 2)),
        ("Note", lambda row: 6 - sum(row) * 5 // 6),
        ("Age", lambda row: 11 + row[0]),
    ],
)
def test_grades_and_other_numbers_raise_no_doubt(heading, total):
    assert warnings(read([["Name", *HEADINGS, heading], *named(marks_of(2, 20), total)])) == []


def test_a_total_may_include_questions_that_the_model_lacks():
    rows = [["Name", *HEADINGS, "Total"], *named(marks_of(3), sum)]
    assert warnings(read(rows, quiz_of(HEADINGS[:4]))) == []
    rows[3][-1] += 1
    assert NAMES[2] in warnings(read(rows, quiz_of(HEADINGS[:4])))[0]


def test_totals_of_sections_are_neither_questions_nor_doubts():
    marks = marks_of(1)
    rows = named([[*row[:3], sum(row[:3]), *row[3:], sum(row[3:])] for row in marks])
    assert warnings(read([["Name", *HEADINGS[:3], "Total", *HEADINGS[3:], "Total"], *rows])) == []
    assert values(read([["Name", *"abc", "Total A", *"def", "Total B"], *rows], by_position=True)) == marks


def test_thirds_are_rounded_in_the_marks_and_not_in_the_total():
    marks = marks_of(4, full=(3,) * 6)
    rows = with_totals(
        [[f"{mark / 3:.2f}" for mark in row] for row in marks], marks, lambda row: f"{sum(row) / 3:.2f}"
    )
    assert warnings(read([["Name", *HEADINGS, "Grade/6.00"], *rows], pass_mark=0.5)) == []


def test_a_wrong_key_is_caught_and_the_right_answer_named():
    marks = marks_of(5, 30)
    rows = [["Name", *HEADINGS, "Score"], *with_totals(chosen(marks), marks)]
    assert warnings(read(rows, key=dict(zip(HEADINGS, KEY, strict=True)))) == []
    (warning,) = warnings(read(rows, key=dict(zip(HEADINGS, "BDBCCA", strict=True))))
    assert warning.endswith("They would if the key had “A” for “Q3”.")


@pytest.mark.parametrize(
    ("key", "options"), [(KEY, "ABCD"), ("241331", "1234"), (["True", "False"] * 3, ["True", "False"])]
)
@pytest.mark.parametrize("place", ["above", "first", "last", "nowhere"])
def test_the_totals_find_the_key(key, options, place):
    marks = [row for row in marks_of(6, 40) if sum(row) < 6]
    header, body = ["Name", *HEADINGS, "Score"], with_totals(chosen(marks, key, options), marks)
    own = ["Megoldás", *key, ""]
    rows = {"above": [["", *key], header, *body], "first": [header, own, *body], "last": [header, *body, own]}
    answers = read(rows.get(place, [header, *body]))
    assert values(answers) == marks
    assert ("worked out from the learners' totals" in str(answers.doubts)) == (place == "nowhere")
    assert "average" not in str(answers.doubts)


def test_a_learner_with_all_right_gives_the_key_and_stays():
    marks = [*marks_of(7, 5), [1] * 6]
    assert values(read([["Name", *HEADINGS, "Score"], *with_totals(chosen(marks), marks)])) == marks


@pytest.mark.parametrize("seed", range(12))
def test_no_key_is_made_up_from_too_few_learners_or_from_other_totals(seed):
    marks = [row for row in marks_of(seed, 5 + 25 * (seed % 2)) if sum(row) < 6]
    totals = marks_of(seed + 99, len(marks)) if seed % 2 else marks
    with pytest.raises(ChoiceNeededError, match="what learners chose"):
        read([["Name", *HEADINGS, "Score"], *with_totals(chosen(marks), totals)])


def test_the_totals_pick_the_columns_of_marks():
    marks = marks_of(8)
    rows = [[row[0], at % 2, *row[1:], at % 3] for at, row in enumerate(named(marks, sum))]
    rows.insert(0, ["Name", "late", "oak", "elm", "fir", "ash", "yew", "box", "Összesen", "room"])
    assert values(read(rows, by_position=True)) == marks
    found = new_questions(lay_out(text([[row[0], *row[2:-1]] for row in rows]), "", quiz_of([]), Options()))
    assert [each.id for each in found] == rows[0][2:8]


def test_the_totals_pick_among_the_numbers_after_each_question():
    marks = marks_of(9)
    rows = [
        [
            name,
            2 * sum(row),
            *(cell for at, mark in enumerate(row) for cell in ("x", 3 + (at + len(name)) % 5, 2 * mark)),
        ]
        for name, row in zip(NAMES, marks, strict=False)
    ]
    header = ["Name", "Yht.", *(cell for each in HEADINGS for cell in (each, "Aika", "Pisteet"))]
    assert values(read([header, *rows])) == marks
