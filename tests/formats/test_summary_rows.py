"""A row that is no learner is caught by its shape and numbers, whatever its label, or else doubted aloud."""

from statistics import mean, median, stdev

import pytest

from noisygate.formats.answers import read_answers
from noisygate.formats.choices import ChoiceNeededError
from tests.formats import classes
from tests.formats.classes import FIRST, HEADINGS, marks_of, named
from tests.formats.samples import model_of, question_of

MODEL = model_of([], [question_of(f"Q{at}", "or", 0.1, {}) for at in (1, 2, 3)])
CODES, NAMES = ["L1", "L2", "L3", "L4"], ["Ana", "Ben", "Cem", "Dee"]
DETAILED = [f"{name},7b,{name}@example.org" for name in NAMES]
BITS, POINTS = ["1,0,1", "0,0,1", "1,1,0", "0,1,1"], ["2,0,3", "0,0,3", "2,4,0", "0,4,3"]
LETTERS = ["A,C,C", "B,C,C", "A,B,A", "B,B,C"]
KEY = {"key": {"Q1": "A", "Q2": "B", "Q3": "C"}}


def read(names, cells, first="", last="", **options):
    header = "Name,Class,Email" if names is DETAILED else "Name"
    rows = [f"{header},Q1,Q2,Q3", first, *map(",".join, zip(names, cells, strict=True)), last]
    return read_answers("\n".join(filter(None, rows)), "", MODEL, **options)


@pytest.mark.parametrize(
    ("names", "cells", "extra"),
    [
        (CODES, POINTS, {"last": "Täydet,2,4,3"}),
        (DETAILED, POINTS, {"first": "Täydet,,,2,4,3"}),
        (DETAILED, POINTS, {"last": "Täydet,,,2,4,3"}),
        (DETAILED, BITS, {"first": "Täydet,,,1,1,1"}),
        (CODES, LETTERS, {"first": "Megoldás,A,B,C", **KEY}),
    ],
)
def test_a_perfect_row_that_stands_apart_is_no_learner(names, cells, extra):
    answers = read(names, cells, **extra)
    assert answers.table.to_numpy().tolist() == read(names, BITS).table.to_numpy().tolist()
    assert any("not as a learner" in note for note in answers.notes)


@pytest.mark.parametrize("place", ["first", "last"])
def test_the_best_learner_is_not_the_full_marks_where_those_are_stated(place):
    best = "Newcomer,2,4,3"
    body = [f"{code},{cells}" for code, cells in zip(CODES, POINTS, strict=True)]
    rows = ["Name,Q1 /2,Q2 /5,Q3 /3", *([best, *body] if place == "first" else [*body, best])]
    table = read_answers("\n".join(rows), "", MODEL, pass_mark=1).table
    assert (len(table), table.loc["Newcomer"].tolist()) == (5, [1, 0, 1])


def test_a_row_that_stands_apart_above_true_and_false_asks_for_the_key():
    truths = [row.replace("1", "True").replace("0", "False") for row in BITS]
    with pytest.raises(ChoiceNeededError) as asked:
        read(DETAILED, truths, first="Megoldás,,,True,False,False")
    assert asked.value.option == "key"


@pytest.mark.parametrize(
    ("names", "cells", "extra", "row"),
    [
        (NAMES, BITS, {"first": "Täydet,1,1,1"}, 2),
        (NAMES, POINTS, {"last": "Täydet,2,4,3"}, 6),
        (CODES, BITS, {"last": "Täydet,1,1,1"}, 6),
        (NAMES, LETTERS, {"first": "Megoldás,A,B,C", **KEY}, 2),
        (CODES, LETTERS, {"last": "Megoldás,A,B,C", **KEY}, 6),
        (CODES, BITS, {"first": "Megoldás,1,0,0"}, 2),
    ],
)
def test_a_row_that_may_be_a_learner_is_kept_and_named_until_the_user_says_so(names, cells, extra, row):
    answers = read(names, cells, **extra)
    assert len(answers.table) == 5
    assert sum(doubt.text.startswith(f"Check row {row} (") for doubt in answers.doubts) == 1
    assert "Check row" not in str(read(names, cells, **extra, role=[f"{row}=learner"]).doubts)


@pytest.mark.parametrize(
    ("names", "first"),
    [(CODES, "L0,1,1,1"), (DETAILED, "Eve,7b,eve@example.org,1,1,1"), (NAMES, "Eve,1,0,1")],
)
def test_a_learner_like_the_others_raises_no_doubt(names, first):
    answers = read(names, BITS, first=first)
    assert (len(answers.table), answers.doubts) == (5, ())


OUT_OF_FOUR = marks_of(2, 10, (4,) * 6)
STATISTICS = {
    "mean": lambda column, full: f"{mean(column):.2f}",
    "mean, every digit": lambda column, full: mean(column),
    "percent": lambda column, full: f"{100 * mean(column) / full:.0f}%",
    "percent, no sign": lambda column, full: round(100 * mean(column) / full),
    "sum": lambda column, full: sum(column),
    "count": lambda column, full: len(column),
    "mean of another group": lambda column, full: f"{(sum(column) + 0.6 * full) / (len(column) + 1.7):.2f}",
}


def summary(label, marks, full, statistic):
    return [label, *(statistic(column, full) for column in zip(*marks, strict=True))]


def out_of(full):
    return ["Name", *(f"{each} /{full}" if full > 1 else each for each in HEADINGS)]


def learners_in(rows):
    return list(classes.read(rows, pass_mark=0.5).table.index)


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("label", ["Meðaltal", ""])
def test_a_summary_is_never_scored(statistic, label):
    for seed, (size, full) in enumerate([(9, 1), (14, 4), (30, 1), (260, 1), (260, 4)]):
        marks = marks_of(seed, size, (full,) * 6)
        row, body = summary(label, marks, full, STATISTICS[statistic]), named(marks)
        assert learners_in([out_of(full), *body, row]) == classes.NAMES[:size]
        assert size > 200 or learners_in([out_of(full), row, *body]) == classes.NAMES[:size]


@pytest.mark.parametrize(
    ("names", "size", "full"),
    [(classes.NAMES, 4, 1), (classes.NAMES, 25, 4), ([f"L{at}" for at in range(25)], 25, 1), (FIRST, 12, 4)],
    ids=["a small class", "full names", "codes", "first names"],
)
@pytest.mark.parametrize("states_full_marks", [False, True])
def test_an_average_in_whole_marks_is_doubted(names, size, full, states_full_marks):
    marks = marks_of(1, size, (full,) * 6)
    rows = [out_of(full), *[["Max marks", *[full] * 6]] * states_full_marks]
    rows += [[name, *own] for name, own in zip(names, marks, strict=False)]
    average = summary("Átlag", marks, full, lambda column, _: int(mean(column) + 0.5))
    (doubt,) = classes.read([*rows, average], pass_mark=0.5).doubts
    assert doubt.text.startswith(f"Check row {len(rows) + 1} (“Átlag”), which counts as a learner")
    assert len(classes.read([*rows, average], role=[doubt.ways[1].value], pass_mark=0.5).table) == size


def test_a_learner_near_the_average_or_with_a_full_name_is_not():
    marks = marks_of(1, 12, (4,) * 6)
    rows = [out_of(4), *([name, *own] for name, own in zip(FIRST, marks, strict=False))]
    first, *others = (int(mean(column) + 0.5) for column in zip(*marks, strict=True))
    for last in (["Zed", first + 1, *others], ["Zed Late", first, *others]):
        assert classes.read([*rows, last], pass_mark=0.5).doubts == ()


@pytest.mark.parametrize("size", [7, 90])
def test_each_group_may_have_its_own_average(size):
    marks = marks_of(1, 4 * size)
    rows = [out_of(1)]
    for at in range(0, len(marks), size):
        rows += [
            *named(marks)[at : at + size],
            summary("Átlag", marks[at : at + size], 1, STATISTICS["mean"]),
        ]
    assert learners_in(rows) == classes.NAMES[: len(marks)]


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (1, 2, 0, 3, 4)])
def test_a_footer_of_several_statistics(order):
    marks = marks_of(2, 15, (5,) * 6)
    figures = {
        "Átlag": lambda each: round(mean(each), 1),
        "Legjobb": max,
        "Leggyengébb": min,
        "Medián": median,
    }
    figures["Szórás"] = lambda each: round(stdev(each), 2)
    footer = [[label, *map(figure, zip(*marks, strict=True))] for label, figure in figures.items()]
    assert learners_in([out_of(5), *named(marks), *(footer[at] for at in order)]) == classes.NAMES[:15]


@pytest.mark.slow
@pytest.mark.parametrize(("full", "step"), [(1, 1), (1, 0.25), (3, 1), (4, 0.5), (10, 1)])
def test_no_learner_of_an_ordinary_class_is_lost(full, step):
    for seed in range(60):
        size, width = 3 + seed % 9 * (1 + seed % 3), 3 + seed % 4
        rows = named(marks_of(seed, size, (full,) * width, step))
        footer = [["Average", *(round(mean(each), 2) for each in list(zip(*rows, strict=True))[1:])]] * (
            seed % 2
        )
        assert learners_in([out_of(full)[: width + 1], *rows, *footer]) == classes.NAMES[:size], seed


def test_nor_is_a_strong_learner_after_a_weak_one():
    assert len(learners_in([out_of(1), *named([[1, 2, 0, 1, 2, 1], [9, 8, 9, 7, 9, 8], [5] * 6])])) == 3


@pytest.mark.parametrize(
    "footer",
    [
        [summary("Átment", OUT_OF_FOUR, 4, lambda column, _: sum(mark >= 2 for mark in column))],
        [[""] * 7 + [0]] * 12,
        [["Class 7B"]],
        [["Total", *[""] * 6, 99]],
    ],
    ids=["how many passed", "rows ruled in advance", "the next class", "only a grand total"],
)
def test_other_rows_below_the_learners(footer):
    assert learners_in([[*out_of(1), "Total"], *named(OUT_OF_FOUR, sum), *footer]) == classes.NAMES[:10]


@pytest.mark.parametrize("label", ["", "Enintään"])
def test_full_marks_that_nobody_reaches(label):
    marks, own = OUT_OF_FOUR, [label, *[5] * 6]
    for rows in ([own, out_of(1), *named(marks)], [out_of(1), own, *named(marks)]):
        assert classes.values(classes.read(rows, pass_mark=0.5)) == [
            [mark > 2 for mark in row] for row in marks
        ]


def test_a_log_may_have_averages_too():
    rows = [["learner", "question", "score"], ["Ada", "Q1", 1], ["Bo", "Q1", 0], ["Average", "Q1", 0.5]]
    assert learners_in(rows) == ["Ada", "Bo"]


def test_a_learner_who_forgot_their_name_or_came_late_stays():
    marks = marks_of(3, 10)
    average = summary("Average", marks, 1, STATISTICS["mean"])
    assert len(learners_in([out_of(1), *named(marks), ["", 1, 0, 0.5, 1, 0, 1]])) == 11
    assert learners_in([out_of(1), *named(marks), average, ["Zed Late", 0, 1, 0, 0, 1, 0]])[-1] == "Zed Late"


def test_a_row_that_is_left_out_on_weak_evidence_can_be_taken_back():
    rows = [out_of(1), *named(marks_of(4)), ["Zed", 0.3, 0.7, 0.4, 0.9, 0.2, 0.6]]
    (doubt,) = classes.read(rows).doubts
    assert doubt.text.startswith("Check row 14 (“Zed”), which is not scored")
    assert classes.read(rows, role=[doubt.ways[0].value], pass_mark=0.5).table.index[-1] == "Zed"


def test_a_summary_under_responses_is_not_marked_wrong():
    rows = [["Name", *HEADINGS], ["Key", *"ABCDAB"], *([name, *"ABCDCC"] for name in classes.NAMES[:5])]
    assert len(learners_in([*rows, ["Helyes", "100%", "100%", "100%", "100%", "0%", "0%"]])) == 5


def test_rows_about_the_questions_may_stand_before_the_one_that_heads_the_names():
    marks = marks_of(5, 8, (4,) * 6)
    about = [["", *HEADINGS], ["Határidő", *["4.3."] * 6], ["Érték", *[4] * 6], ["Student", *["pont"] * 6]]
    answers = classes.read([*about, *named(marks)], pass_mark=0.5)
    assert (classes.values(answers), answers.doubts) == ([[mark >= 2 for mark in row] for row in marks], ())
    assert list(answers.table.index) == classes.NAMES[:8]


def test_one_row_can_have_the_key_and_then_the_full_marks():
    rows = [
        ["Name", "Q1", "Q2", "", "Q3"],
        ["Key", "B", "C", "Max", 4],
        ["Ana", "B", "A", "", 1],
        ["Bo", "A", "C", "", 2],
    ]
    assert classes.values(classes.read(rows, MODEL, pass_mark=0.5)) == [[1, 0, 0], [0, 1, 1]]
