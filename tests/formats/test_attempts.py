"""Several attempts by one learner, and questions that were skipped."""

import pytest

from tests.formats.classes import quiz_of, read, values, warnings

MODEL = quiz_of(["Q1", "Q2"])
EARLIER_AND_LATER = [
    ({"Attempt": 2}, {"Attempt": 10}),
    *(
        ({"Timestamp": earlier}, {"Timestamp": later})
        for earlier, later in [
            ("2026-03-04 09:00", "2026-03-04 10:00"),
            ("2026-03-04 23:59:59", "2026-03-05"),
            ("2026-03-04T09:00:07.25", "2026-03-04T09:00:07.5"),
            ("2026-03-04 09:59:30", "2026-03-04 10:00:10"),
            ("4/3/26 11:00 AM", "4/3/26 1:00 PM"),
            ("4/3/26 12:30 AM", "4/3/26 1:00 AM"),
            ("4/3/26 12:30 PM", "4/3/26 1:00 PM"),
            ("4/3/26 11:30 a.m.", "4/3/26 12:10 p.m."),
            ("31.12.2025 10:00", "1.1.2026 09:00"),
            ("13/3/26", "2/4/26"),
            ("3/13/26", "4/2/26"),
            ("2026-03-04T10:00:00+02:00", "2026-03-04T09:00:00Z"),
            ("2026-03-04 23:30:00 UTC", "2026-03-04 17:00:00 -0700"),
            ("2026-03-04 10:20 +05:30", "2026-03-04 10:00 +05:00"),
            ("2026/10/25 2:40:00 AM GMT+2", "2026/10/25 2:10:00 AM GMT+1"),
            ("2026/11/01 1:40:00 AM EDT", "2026/11/01 1:10:00 AM EST"),
            ("30 March 2026 9:02 AM", "2 April 2026 8:00 AM"),
            ("Sep 30, 2026 9:02 AM", "Oct 2, 2026 8:00 AM"),
            ("30. Mai 2026 09:02", "2. Juni 2026 08:00"),
            ("30 juin 2026 09:02", "2 juillet 2026 08:00"),
            ("30 de abril de 2026 09:02", "2 de mayo de 2026 08:00"),
        ]
    ),
    ({"Date": "2026-03-04", "Time": "9:10"}, {"Date": "2026-03-04", "Time": "10:05"}),
    ({"Time": "18:00", "Date": "2026-03-04"}, {"Time": "08:00", "Date": "2026-03-05"}),
    ({"Date": "2026-03-04", "Time": 50}, {"Date": "2026-03-05", "Time": 12}),
]


@pytest.mark.parametrize(
    ("earlier", "later"), EARLIER_AND_LATER, ids=lambda each: " ".join(map(str, each.values()))
)
def test_attempts_go_by_their_time_and_not_by_their_row(earlier, later):
    attempts = [(earlier, 0), (later, 1)]
    for ordered in (attempts, attempts[::-1]):
        log = [
            ["Learner", "Question", "Score", *earlier],
            *(["ana", "Q1", mark, *when.values()] for when, mark in ordered),
        ]
        wide = [["Name", *earlier, "Q1"], *(["ana", *when.values(), mark] for when, mark in ordered)]
        assert (values(read(log, MODEL)), values(read(log, MODEL, attempt="all"))) == ([[0]], [[0], [1]])
        for rows in (log, wide):
            assert [values(read(rows, MODEL, attempt=each)) for each in ("first", "last")] == [[[0]], [[1]]]
            assert warnings(read(rows, MODEL, attempt="last")) == []


def test_another_date_in_the_file_settles_day_and_month():
    rows = [["Learner", "Question", "Score", "Date"], ["ana", "Q1", 0, "3/4/26"], ["ana", "Q1", 1, "4/3/26"]]
    assert warnings(read(rows, MODEL))[0].endswith("so the order of the rows decides: “ana”.")
    for other, first in (("25/3/26", 1), ("3/25/26", 0)):
        answers = read([*rows, ["bo", "Q2", 1, other]], MODEL)
        assert (values(answers)[0][0], warnings(answers)) == (first, [])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("attempt", "expected"), [("first", [[0, 1]]), ("last", [[1, 0]]), ("all", [[0, 1], [0, 0], [1, -1]])]
)
def test_questions_in_a_log_may_have_different_numbers_of_attempts(order, attempt, expected):
    tries = [("Q1", 1, 0), ("Q1", 2, 0), ("Q1", 3, 1), ("Q2", 1, 1), ("Q2", 2, 0)]
    rows = [["Learner", "Question", "Attempt", "Score"], *(["ana", *each] for each in tries[::order])]
    assert values(read(rows, MODEL, attempt=attempt)) == expected


MOODLE = [
    ["Last name", "First name", "Email address", "Status", "Grade/2.00", "Q. 1 /1.00", "Q. 2 /1.00"],
    ["Ash", "Ada", "a@example.org", "Finished", "0.00", "0.00", "-"],
    ["Ash", "Ada", "a@example.org", "Finished", "2.00", "1.00", "1.00"],
    ["Ash", "Ada", "a@example.org", "In progress", "-", "-", "-"],
    ["Ash", "Ada", "other@example.org", "Finished", "1.00", "-", "1.00"],
    ["Elm", "Bo", "b@example.org", "Never submitted", "-", "-", "-"],
    ["Fir", "Cy", "c@example.org", "Finished", "0.00", "-", "-"],
]


def test_namesakes_stay_apart_and_an_empty_attempt_never_wins():
    last = read(MOODLE, MODEL, attempt="last")
    assert list(last.table.index) == ["Ash Ada", "Ash Ada", "Elm Bo", "Fir Cy"]
    assert values(last)[:2] == [[1, 1], [-1, 1]]
    assert values(read(MOODLE, MODEL, attempt="first"))[:2] == [[0, -1], [-1, 1]]


@pytest.mark.parametrize("again", ["ZOË ASH", "Zoë\u00a0Ash", "Zoe\u0308 Ash."])
def test_a_name_may_be_typed_otherwise_the_second_time(again):
    log = [["Learner", "Question", "Score"], ["Zoë Ash", "Q1", 0], [again, "Q2", 1]]
    wide = [["Name", "Q1", "Q2"], ["Zoë Ash", 0, 0], [again, 0, 1]]
    assert values(read(log, MODEL)) == values(read(wide, MODEL, attempt="last")) == [[0, 1]]
    assert warnings(read(wide, MODEL))[0].startswith("Several attempts by")


def test_by_default_each_row_counts_and_the_other_readings_are_offered():
    answers = read(MOODLE, MODEL)
    assert len(answers.table) == 6
    assert answers.doubts[0].text == "Several attempts by “Ash Ada”: each counts as a learner."
    assert [way[:2] for way in answers.doubts[0].ways] == [("attempt", "first"), ("attempt", "last")]


@pytest.mark.parametrize(
    ("blank", "skipped", "words"),
    [("unasked", -1, "not asked"), ("skipped", 0, "wrong"), ("wrong", 0, "wrong")],
)
def test_a_dash_in_a_finished_attempt_is_a_skipped_question(blank, skipped, words):
    answers = read(MOODLE, MODEL, blank=blank)
    assert values(answers) == [[0, skipped], [1, 1], [-1, -1], [skipped, 1], [-1, -1], [skipped, skipped]]
    assert answers.doubts[-1].text == f"4 skipped questions count as {words}."


def test_a_dash_in_ones_own_sheet_is_only_a_blank():
    answers = read(
        [["Name", "Q1", "Q2", "Total"], ["Ada", 1, "-", 1], ["Bo", "", "", 0]], MODEL, blank="skipped"
    )
    assert (values(answers), answers.doubts[-1].text) == (
        [[1, -1], [-1, -1]],
        "1 blank answer counts as not asked.",
    )


def test_a_among_marks_is_absent_however_many_there_are():
    rows = [["Name", "Q1", "Q2"], ["Ada", 1, "A"], ["Bo", 0, "A"], ["Cy", "A", "A"], ["Di", 1, 0]]
    answers = read(rows, MODEL, blank="wrong")
    assert values(answers) == [[1, -1], [0, -1], [-1, -1], [1, 0]]
    assert [each.text for each in answers.doubts] == ["“A” among the marks was read as absent."]
