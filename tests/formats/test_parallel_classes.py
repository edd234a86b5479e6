"""The column that says which class a learner is in, and the file in which a kept class is exported."""

import random
from datetime import date

import numpy as np
import pytest

from noisygate.formats.answers import Options, exported, lay_out, read_answers
from noisygate.model import Model
from noisygate.model.edits import AddQuestion, Batch, SetMarks, apply
from tests.models import quiz

ROWS = [("Ann", "7A", 1, 0), ("Bo", "7A", 0, 1), ("Ann", "7B", 0, 0), ("Di", "7B", 1, 1)]
ROWS += [(name, "7B", 0, 1) for name in ("Ed", "Fay", "Gus")]


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def wide(heading):
    return text([("name", heading, "q1", "q2"), *ROWS])


def turned(heading):
    return text(zip(("name", heading, "q1", "q2"), *ROWS, strict=True))


def log(heading):
    answers = [(*row[:2], f"q{n}", row[n + 1]) for row in ROWS for n in (1, 2)]
    return text([("name", heading, "question", "score"), *answers])


@pytest.mark.parametrize("layout", [wide, turned, log])
@pytest.mark.parametrize("heading", ["Class", "Klasse", "section"])
def test_each_learner_gets_a_class_and_namesakes_stay_apart(layout, heading):
    found = read_answers(layout(heading), "", quiz(), attempt="first")
    assert list(zip(found.table.index, found.classes, *found.table.T.to_numpy(), strict=True)) == ROWS
    assert not any("attempts" in doubt.text for doubt in found.doubts)


def test_any_column_can_be_chosen_or_refused():
    assert read_answers(wide("Room"), "", quiz()).classes == ()
    assert read_answers(wide("Room"), "", quiz(), role=["B=class"]).classes[1:3] == ("7A", "7B")
    assert read_answers(wide("Class"), "", quiz(), role=["B=ignore"]).classes == ()


@pytest.mark.parametrize("learners", [3, 250])
def test_a_section_of_the_test_is_no_class(learners):
    answers = [(f"L{who}", f"Part {n}", f"q{n}", n - 1) for n in (1, 2) for who in range(learners)]
    found = read_answers(text([("name", "section", "question", "score"), *answers]), "", quiz())
    assert (len(found.table), found.classes) == (learners, ())


def test_classes_in_a_log_may_number_their_learners_alike():
    answers = [(who, name, f"q{n}", n - 1) for name in ("7A", "7B") for who in (1, 2) for n in (1, 2)]
    found = read_answers(text([("name", "class", "question", "score"), *answers]), "", quiz())
    assert found.classes == ("7A", "7A", "7B", "7B")


LABELS = ["Q1", "Q1", "q2", "1", "What is 3/4", "Q1 points", "Q3 (2 marks)", "total", "class", "=1+1", "a;b"]
LABELS += ['say "x", then', "name", "Response 1", "Right answer 1", "分数", "question", "score"]
NAMES = ["Max", "Total", "key", "Average", "row 3", "007", "=A1", "Zoë; Ünal", "Ann", "Ann", "learner", "1"]


@pytest.mark.parametrize("seed", range(60))
def test_an_exported_class_reads_back_whatever_its_names(seed):
    rng = random.Random(seed)
    marks = {f"q{n}": rng.choice([1, 1, 2, 4]) for n in rng.sample(range(1, 9), rng.randint(1, 6))}
    edits = [AddQuestion(id=name, label=rng.choice(LABELS)) for name in marks]
    edits += [SetMarks(question=name, marks=most) for name, most in marks.items() if most > 1]
    model = apply(Model.blank(), Batch(edits=tuple(edits)))
    learners = [
        (rng.choice(NAMES), [rng.choice([None, most, *range(most + 1)]) for most in marks.values()])
        for _ in range(rng.choice([1, 3, 12, 230]))
    ]
    learners.append((rng.choice(NAMES), list(marks.values())))
    headings = [exported.question_headings(model)[name] for name in marks]
    data = exported.class_csv("-7 B", date(2026, 3, 4), headings, learners)

    found = read_answers(data, "7B.csv", model)
    assert found.table.index.tolist() == [name for name, _ in learners]
    np.testing.assert_array_equal(found.table[list(marks)], np.array([each for _, each in learners], float))
    assert set(found.classes) == {"-7 B"}
    assert exported.written_date(lay_out(data, "7B.csv", model, Options()).table) == "2026-03-04"


def test_an_average_that_is_added_to_an_exported_class_is_no_learner():
    data = exported.class_csv("7B", date(2026, 3, 4), ["q1", "q2"], [(row[0], row[2:]) for row in ROWS])
    assert len(read_answers(data + b"Average,,,0.29,0.71\n", "", quiz()).table) == len(ROWS)
