"""What Compare says, drawn without a browser."""

import re

import numpy as np
import pytest

import noisygate as ng
from noisygate import Leak, Prior
from noisygate.inference import draw_learners
from noisygate.model.edits import AddSkill, Delete, Rename, SetSteps
from noisygate.ui.core import opinions
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.compare import comparison
from noisygate.ui.features.compare.state import key_of_difference
from noisygate.ui.features.uploads.class_upload import ClassUpload
from testbed.oracles import rich_model, with_value
from tests.elicitation.test_pooling import MINE, SUMS, another_expert, edited
from tests.models import equations, quiz
from tests.ui.user import User


def show_comparison(user):
    workspace = user.visit.workspace
    compared = comparison.compare(workspace, user.state)
    comparison.show_summary(workspace, user.state, compared)
    opinions.show_curve(workspace, comparison.show_differences(workspace, user.state, compared))
    return compared


def load_class(user, table):
    Classroom.of(user.visit.workspace).load(
        ClassUpload("class.csv", table.to_csv(index_label="learner").encode())
    )


@pytest.mark.parametrize("seed", range(4))
def test_any_two_models_can_be_compared(seed, page, tmp_path):
    mine, ben = (rich_model(seed + shift, special=(0.0, 1.0)) for shift in (0, 50))
    show_comparison(User(tmp_path, mine, Ben=ben))
    assert "simulated learners" in page["opinions"]
    assert not re.search("floor|auxiliary", " ".join(page.values()), re.IGNORECASE)


def test_every_number_of_version_two_has_a_curve(page, tmp_path, monkeypatch):
    monkeypatch.setattr(opinions, "_ROWS_ON_A_PAGE", 100)
    user, captions = User(tmp_path, equations(), Ben=another_expert(equations(), 1)), {}
    for difference in show_comparison(user).differences():
        user.state.shown = key_of_difference(difference)
        show_comparison(user)
        captions[difference.parameter] = page.pop("chart")
    assert captions[Prior("ability")] == "The chance of “expand” after one answer, to “1”:"
    assert captions[Leak("2b")] == "The chance of “factorise” after one answer, to “2b”:"


def test_what_does_not_match_is_listed(page, tmp_path):
    changes = Delete(nodes=("1",)), AddSkill(id="graphs"), SetSteps(id="2", steps=("2a",))
    mine, ben = edited(equations(), Rename(id="formula", label="Formula")), edited(equations(), *changes)
    show_comparison(User(tmp_path, mine, Ben=edited(ben, Rename(id="formula", label="Squares"))))
    for words in (
        "Ben has “graphs”, and you do not",
        "Ben does not have “1”.",
        "“Solve x(x + 4) = 12” has other marks for Ben than for you",
        "“Squares” is taken to be “Formula”",
    ):
        assert words in page["compare_summary"]


def test_a_class_says_whose_numbers_predict_it_best(page, tmp_path):
    ben = with_value(quiz(), Leak("q1"), 0.9)
    user = User(tmp_path, quiz(), Ben=ben)
    load_class(user, draw_learners(ben, 200, np.random.default_rng(0)).table())
    show_comparison(user)
    assert "The class of 200 is predicted best by the numbers of Ben." in page["compare_summary"]


def test_a_share_is_put_as_people_said_it_and_the_largest_effect_comes_first(page, tmp_path):
    ben = ng.elicit(SUMS, MINE | {"add": 0.78, "carry": 0.35}, together=0.8)
    show_comparison(User(tmp_path, ng.elicit(SUMS, MINE, together=0.8), Ben=ben))
    assert re.findall(r"\d+% or \d+% have “\w+”", page["opinions"]) == [
        "60% or 35% have “carry”",
        "80% or 78% have “add”",
    ]
    assert "General ability" not in page["opinions"]
