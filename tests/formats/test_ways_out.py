"""Following what a refusal suggests ends in success or in a new question."""

from random import Random

import pytest

from noisygate import FormatError
from noisygate.formats.answers import AnswerStream, Options, lay_out
from noisygate.formats.choices import ChoiceNeededError
from tests.formats.classes import HEADINGS, SIX, marks_of, named, quiz_of, read, text, values
from tests.formats.test_answer_layouts import LAYOUTS, MODEL, turned

MARKS, AS_IT_IS = marks_of(1, 8), Options()


def outcome(rows, model, options):
    try:
        return AnswerStream(lay_out(text(rows), "", model, options)).whole()
    except FormatError as refusal:
        return refusal


def ends(rows, model, options=AS_IT_IS, depth=0, found=None):
    """Where each path ends: in answers, in a flat refusal, or in a question that is not followed."""
    found = found or outcome(rows, model, options)
    ways = [way for way in getattr(found, "ways", ()) if way.option != "key" and depth < 3]
    if not ways:
        yield found
    for way in ways[:1] if ways and ways[0].option == "pass_mark" else ways:
        later = options.following(way.option, way.value)
        assert later != options
        yield from ends(rows, model, later, depth + 1)


def followed(rows, model):
    """How many paths lead on from a question about the file. None may be a dead end."""
    if not isinstance(asked := outcome(rows, model, AS_IT_IS), ChoiceNeededError):
        return 0
    found = list(ends(rows, model, found=asked))
    assert [
        each for each in found if isinstance(each, FormatError) and not getattr(each, "ways", ())
    ] == [], rows
    return len(found)


REFUSED = {
    "more columns than questions": [["Name", *"abcdefg"], *named([[*row, 1] for row in MARKS])],
    "two tests side by side": [["Name", *HEADINGS, *HEADINGS], *named([[*row, *row[::-1]] for row in MARKS])],
    "a stray word": [["Name", *HEADINGS], *named(MARKS), ["Zed", 1, "ill", 1, 0, 0, 0]],
    "a row that runs over": [["Name", *HEADINGS], *named(MARKS), ["Zed", "Jr", 1, 0, 1, 0, 0, 1]],
    "a code for missing": [["Name", *HEADINGS], *named(MARKS), ["Zed", 1, 99, 1, 0, 0, 0]],
    "a row for each question, under other names": turned(
        [["", "oak", "elm", "fir", "ash", "yew", "box"], *named(MARKS)]
    ),
    "a log under other headings": [
        ["user_id", "skill_name", "correct"],
        *([400 + who, at + 1, mark] for who, row in enumerate(MARKS) for at, mark in enumerate(row)),
    ],
}


@pytest.mark.parametrize("name", REFUSED)
def test_one_of_the_ways_gives_the_class(name):
    with pytest.raises(ChoiceNeededError):
        read(REFUSED[name])
    assert MARKS in [values(each) for each in ends(REFUSED[name], SIX) if not isinstance(each, FormatError)]


@pytest.mark.parametrize("name", ["a stray word", "a code for missing"])
def test_a_word_or_a_code_can_mean_not_asked(name):
    assert values(next(ends(REFUSED[name], SIX)))[-1] == [1, -1, 1, 0, 0, 0]


def test_a_table_with_fewer_columns_may_have_the_first_or_the_last_questions():
    rows = [["Name", *"abcd"], *named([row[:4] for row in MARKS])]
    assert [list(each.table) for each in ends(rows, SIX)] == [HEADINGS[:4], HEADINGS[2:]]


@pytest.mark.slow
@pytest.mark.parametrize("ids", ["xy", "xyz", "wxyz"])
def test_no_way_out_of_any_layout_is_a_dead_end(ids):
    assert sum(followed(rows, quiz_of(ids)) for rows in LAYOUTS.values()) > 30


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_nor_is_any_out_of_a_damaged_layout(seed):
    random, paths = Random(seed), 0
    for layout in LAYOUTS.values():
        rows = [list(row) for row in layout]
        for row in random.choices(rows, k=2):
            at = random.randrange(len(row) + 1)
            row[at : at + random.choice([0, 1])] = [random.choice(["", "x", "-1", "Q1", "Key", "Total", "7"])]
        paths += followed(rows, MODEL)
    assert paths > 10


@pytest.mark.parametrize(
    ("role", "message"),
    [
        ("Z=name", "names no row or column"),
        ("99=ignore", "names no row or column"),
        ("B=colour", "must be one of name, class, question, .*or a question’s id"),
        ("2=name", "must be one of learner, key, full-marks, ignore"),
        ("B:C=Q1:Q3", "gives 3 questions to 2 columns"),
    ],
)
def test_a_role_that_makes_no_sense_is_refused(role, message):
    with pytest.raises(FormatError, match=message):
        read([["Name", *HEADINGS], *named(MARKS)], role=[role])


def test_roles_speak_of_the_file_also_where_it_is_turned():
    rows = turned([["Question", *HEADINGS], *named(MARKS)])
    assert values(read(rows, role=["B:C=ignore", "2=ignore"])) == [row[1:] for row in MARKS[2:]]


@pytest.mark.parametrize(("role", "column"), [(["C=Q1", "B=Q1"], 0), (["B=Q1", "C=Q1"], 1)])
def test_a_question_goes_to_the_column_that_was_given_it_last(role, column):
    answers = read([["Name", "oak", "elm"], *named([row[:2] for row in MARKS])], role=role)
    assert values(answers) == [[row[column]] for row in MARKS]


def test_a_column_of_keys_or_of_full_marks_goes_with_the_question_before_it():
    rows = [["Name", "Q1", "zz", "Q2", "yy"], ["Ada", "A", "A", 1, 4], ["Bo", "B", "A", 2, 4]]
    assert values(read(rows, role=["C=key", "E=full-marks"], pass_mark=0.5)) == [[1, 0], [0, 1]]
