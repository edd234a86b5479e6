import pytest

from noisygate import Floor, Leak
from noisygate.analysis.typical_learners import STRONG
from noisygate.model.edits import AddQuestion, SetSteps, apply
from noisygate.ui.core.view import View
from tests.models import equations, quiz


def looking(model, **changes):
    return View().changed(changes).fitted_to(model)


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ({"1": True, "2": 1}, {"1": True, "2": 1}),
        ({"1": 0, "2": 0}, {"1": False, "2": 0}),
        ({"1": 2, "2": 3}, {}),
        ({"2": True}, {}),
        ({"2": 2, "2a": False}, {"2": 2}),
        ({"2a": True, "2b": False}, {"2": 1}),
        ({"2a": True, "2b": True}, {"2": 2}),
        ({"2a": False}, {"2": 0}),
        ({"2a": True}, {"2a": True}),
        ({"2a": False, "2b": True}, {"2a": False, "2b": True}),
    ],
)
def test_answers_are_kept_as_marks_wherever_marks_say_the_same(given, kept):
    typed = {key: (type(value), value) for key, value in looking(equations(), answers=given).answers.items()}
    assert typed == {key: (type(value), value) for key, value in kept.items()}


def test_marks_that_a_question_is_no_longer_worth_go_with_the_learners_name():
    view = looking(equations(), answers={"1": True, "2": 2}, learner="L1")
    assert view.learner == "L1"
    view = view.fitted_to(apply(equations(), SetSteps(id="2", steps=("2a",))))
    assert (view.answers, view.learner) == ({"1": True}, "")


def test_answers_are_no_longer_a_typical_learners_once_the_test_has_grown():
    view = looking(equations(), answers={"1": True, "2": 2}, typical=STRONG)
    assert view.typical == STRONG
    assert view.fitted_to(apply(equations(), AddQuestion(id="3"))).typical is None


def test_a_floor_is_told_from_a_leak_and_gives_way_to_it():
    assert looking(equations(), varied={"question": "1", "floor": True}).varied == Floor("1")
    assert looking(equations(), varied={"question": "1"}).varied == Leak("1")
    assert looking(quiz(), selected=Floor("q1")).selected == Leak("q1")
    assert looking(equations(), selected=Leak("2")).selected == Leak("2a")


def test_only_reported_skills_are_chosen():
    view = looking(equations(), skill="method", other_skills={"ability": True, "formula": True})
    assert (view.skill, view.other_skills) == ("expand", {"formula": True})
