import io

import pytest

from noisygate import FormatError, limits
from noisygate.formats.answers import AnswerStream, Options, lay_out, read_answers
from noisygate.formats.choices import ChoiceNeededError
from tests.formats.samples import mixed_model, model_of, question_of, workbook

CLEAN = "learner,q1,q2\n007,1,0\nL2,,\nL3,0,1\n"
EXPECTED = {"007": {"q1": 1, "q2": 0}, "L2": {}, "L3": {"q1": 0, "q2": 1}}


def questions_named(*ids, **labels):
    named = {**dict.fromkeys(ids, ""), **labels}
    return model_of([], [question_of(key, "or", 0.5, {}, label=label) for key, label in named.items()])


def read(data, model=None, **options):
    return read_answers(data, "", model or mixed_model(), **options)


def given_answers(result):
    return {learner: row.dropna().to_dict() for learner, row in result.table.iterrows()}


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (CLEAN, "Learners with no answers: “L2”"),
        (CLEAN.encode("utf-16"), "taken as not asked: “q3” and “q4”"),
        ("Name; Q1 ;Q2\n007;Yes;NO\nL2;NA;-\nL3;wrong;Right", "semicolons"),
        (",3 × 4 = ?,q2\n007,TRUE,false\nL2,NaN,#N/A\nL3,0.0,100%", "column A"),
        ('"q1" "q2"\n"007" 1 0\n"L2" NA NA\n"L3" 0 1', "one cell short"),
        (",student id,q1,q2\n0,007,1,0\n1,L2,,\n2,L3,0,1", "names are in column B"),
        ("q2,q1,Pupil\n0,1,007\n,,L2\n1,0,L3", "names are in column C"),
        ("Class 5, May\n\n,,,\n" + CLEAN.replace("\n", ",,\n,,\n"), "row 1 (“Class 5 May”)"),
        ("learner,q1,q2\n007,1,0\nL2\nL3,0,1", "end early, whose last questions count as blank: row 3"),
        (CLEAN + "Average,0.5,0.5", "Left out as totals or headings: row 5"),
        ("learner,q1,q2,\n007,1,0,late\nL2,,,\nL3,0,1,", "id or label: column D"),
        ("Marks\nquestion,007,L2,L3\nq1,1,,0\nq2,0,,1", "Each row is a question"),
        ("007,L2,L3\nq1,1,,0\nq2,0,,1", "one cell short"),
        (workbook(A=[["x"]], B=[[None, "q1", "q2"], ["007", True, 0], ["L2"], ["L3", 0, 1]]), "“B” was read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_files_as_people_save_them(data, note):
    result = read(data)
    assert given_answers(result) == EXPECTED
    assert note in " ".join([*result.notes, *(doubt.text for doubt in result.doubts)])


def test_columns_that_match_nothing_are_reported():
    result = read("name,q1,q9,Score\nL1,1,0,17")
    assert given_answers(result) == {"L1": {"q1": 1}}
    assert result.doubts[0].text.endswith("“q3” and “q4”. Left out, as no question is called so: “q9”.")
    assert "column C (“q9”) and column D (“Score”)" in " ".join(result.notes)


def test_a_misspelt_first_question_is_not_taken_for_names():
    result = read("qq1,q2\n1,0\n0,1")
    assert given_answers(result) == {"row 2": {"q2": 0}, "row 3": {"q2": 1}}
    assert result.doubts[0].text.endswith("no question is called so: “qq1”.")


def test_nameless_and_repeated_learners_are_kept():
    result = read("name,q1\nL1,1\n,0\nL1,0\nNA,1\nTotal,1")
    assert list(result.table.index) == ["L1", "row 3", "L1", "NA", "Total"]
    assert result.doubts[-1].text == "Several attempts by “L1”: each counts as a learner."


@pytest.mark.parametrize("text", ["name,q1\nL1,1", "question,L1\nq1,1", ",L1\nq1,1", ",q1\nL1,1"])
def test_one_learner_and_one_question(text):
    assert given_answers(read(text)) == {"L1": {"q1": 1}}


def test_learners_need_no_names_where_each_row_is_a_question():
    assert given_answers(read("q1,1,0\nq2,0,1")) == {
        "column B": {"q1": 1, "q2": 0},
        "column C": {"q1": 0, "q2": 1},
    }


def test_names_that_other_programs_have_changed():
    model = questions_named("007", "1 a", "a", "A", b="a")
    assert list(read("name,7,X1.a,A,a\nL1,1,1,1,1", model).table) == ["007", "1 a", "A", "a"]


def test_numbered_questions_and_learners():
    model, grid = questions_named("1", "2"), ",1,2\n1,1,1\n2,0,0"
    by_row, by_column = (
        {"1": {"1": 1, "2": 1}, "2": {"1": 0, "2": 0}},
        {key: {"1": 1, "2": 0} for key in "12"},
    )
    with pytest.raises(ChoiceNeededError) as raised:
        read(grid, model)
    assert list(raised.value.choices) == ["learners", "questions"]
    assert given_answers(read(grid, model, rows="learners")) == by_row
    assert given_answers(read(f"student{grid}", model)) == by_row
    assert given_answers(read(grid, model, rows="questions")) == by_column
    assert given_answers(read(f"item{grid}", model)) == by_column


def test_numbered_learners_are_not_taken_for_numbered_questions():
    with pytest.raises(FormatError, match="no heading matches"):
        read("student,A,B\n1,1,0\n2,0,1\n3,1,1", questions_named("1", "2"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "name,q1,q2\nL1,1,?\nL2,x,1",
            r"row 2, column C \(“q2”\): “\?”.*\nrow 3, column B \(“q1”\): “x”",
        ),
        (",L1,L2\nq1,1,0\nq2,1,x", r"column C, row 3 \(“q2”\): “x” is not an answer"),
        ("name,q1,q2\nL1,1,0\nL2,1,0,1", "row 3: “1” is beyond the last heading"),
        ("name,q1,3 × 4 = ?\nL1,1,0", r"column B \(“q1”\) is the same question"),
        ("name,one,two\nL1,1,0", "no heading matches a question: row 1 has .*“one”.* are “q1”"),
        ("name,q1,q2", "no learners"),
    ],
)
def test_faults_name_their_place(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


def test_a_label_that_two_questions_share_is_refused():
    with pytest.raises(FormatError, match="fits the questions “a” and “b”"):
        read("name,Sum\nL1,1", questions_named(a="Sum", b="Sum"))


def test_only_a_stream_may_pass_the_cell_limit(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 50_000)
    data = b"learner,q1\n" + b"".join(b"%d,1\n" % learner for learner in range(45_000))
    stream = AnswerStream(lay_out(io.BytesIO(data), "", mixed_model(), Options()))
    stream.read()
    assert [len(block) for block in stream.blocks()] == [20_000, 20_000, 5_000]
    reported = []
    with pytest.raises(FormatError, match="40,000 learners by 2 columns make more than 50,000 cells"):
        read(data, progress=reported.append)
    assert reported == [20_000]


@pytest.mark.parametrize(
    ("last_cells", "learners"),
    [(("L1", "L2"), ["L1", "L2"]), (("late", ""), ["row 2", "row 3"]), (("2", "3"), ["row 2", "row 3"])],
)
def test_an_unnamed_last_column_gives_the_names_only_if_it_looks_like_names(last_cells, learners):
    assert list(read("q1,q2,\n1,1,{}\n0,1,{}".format(*last_cells)).table.index) == learners


def test_the_limit_on_a_log_says_what_was_counted(monkeypatch):
    ids = [f"q{at}" for at in range(40)]
    monkeypatch.setattr(limits, "TABLE_CELLS", 1_000)
    log = "learner,question,score\n" + "".join(f"L{at},q{at % 40},1\n" for at in range(80))
    with pytest.raises(
        FormatError, match="80 learners by 40 questions make more than 1,000 cells, counting the empty"
    ):
        read(log, questions_named(*ids))
