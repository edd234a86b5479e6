"""Switching a gate, and the names of numbers whose meaning depends on links."""

import pytest

from noisygate import Model
from noisygate.model import Floor, Prior
from noisygate.model.edits import SetGate, Unset, apply
from noisygate.model.words import parameter_name


def model_of(skills, questions=()):
    return Model.from_dict({"format": "noisygate", "version": 2, "skills": skills, "questions": [*questions]})


def links(**lambdas):
    return [{"skill": skill, "lambda": value} for skill, value in lambdas.items()]


def asking(gate, numbers):
    return model_of([], [{"id": "q", "gate": gate, **numbers}])


DEFAULT_LEAK = {"leak": 0.1, "leak_is_default": True}


@pytest.mark.parametrize(
    ("under_or", "under_and"),
    [
        ({"leak": 0.5}, DEFAULT_LEAK | {"floor": 0.5}),
        ({"leak": 0, "leak_note": "Open"}, DEFAULT_LEAK | {"floor": 0, "floor_note": "Open"}),
        (DEFAULT_LEAK, DEFAULT_LEAK),
        (
            {"leak": 0.25, "leak_range": [0.2, 0.3], "floor": 0.05},
            {"floor": 0.25, "floor_range": [0.2, 0.3], "leak": 0.05},
        ),
    ],
)
def test_guess_and_slip_keep_their_names_in_both_directions(under_or, under_and):
    assert apply(asking("or", under_or), SetGate(question="q", gate="and")) == asking("and", under_and)
    assert apply(asking("and", under_and), SetGate(question="q", gate="or")) == asking("or", under_or)


def test_without_its_floor_a_model_is_version_1_again():
    model = asking("and", {"floor": 0.25, "floor_range": [0, 1], "floor_note": "n", "floor_is_default": True})
    assert apply(model, Unset(parameter=Floor("q"))) == asking("and", {})


def test_a_conditional_prior_is_named_with_its_condition():
    model = model_of(
        [
            {"id": "g", "prior": 0.5, "auxiliary": True},
            {"id": "a", "prior": 0.5},
            {"id": "b", "prior": 0.5, "links": links(g=0.5)},
            {"id": "c", "prior": 0.5, "links": links(a=0)},
            {"id": "d", "prior": 0.5, "links": links(a=0, b=0, g=0.5)},
            {"id": "e", "prior": 0.5, "gate": "or", "links": links(a=0)},
            {"id": "j", "prior": 0, "gate": "or", "auxiliary": True, "links": links(a=0, b=0)},
        ]
    )
    assert [parameter_name(model, Prior(skill.id)) for skill in model.skills] == [
        "share of strong learners",
        "prior of “a”",
        "chance of “b” for strong learners",
        "chance of “c” for learners with “a”",
        "chance of “d” for strong learners with all of its prerequisites",
        "chance of “e” for learners without “a”",
        "chance of meeting “j” with none of its skills",
    ]
