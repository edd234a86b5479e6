"""Making, sharing and dissolving an "either of", and the edits that levels and marks are made of."""

from itertools import product

import pytest

from noisygate import Lambda, ModelError
from noisygate.model.edits import (
    AddEither,
    AddLink,
    AddQuestion,
    AddSkill,
    Batch,
    Delete,
    Dissolve,
    Rename,
    SetGate,
    apply,
)
from noisygate.model.entries import is_junction
from noisygate.model.structure import prerequisites, stands_with_questions
from noisygate.model.words import describe
from testbed.oracles import build
from tests.models import equations, quiz

PLAIN = build(
    {"a": 0.5, "b": 0.5, "c": 0.5},
    {"q": ("and", 0.1, {"a": 0.5, "b": 0.2, "c": 0.3}), "r": ("and", 0.1, {"a": 0.4, "b": 0.4})},
)
EITHER = apply(PLAIN, AddEither(id="j", question="q", skills=("a", "b")))


def lambdas(node):
    return {link.skill: link.lambda_ for link in node.links}


def test_any_alternative_does_what_both_did_and_lacking_both_costs_the_same():
    junction, question = EITHER.skill("j"), EITHER.question("q")
    assert (junction.label, junction.prior, is_junction(junction)) == ("a or b", 0, True)
    for has_a, has_b in product([False, True], repeat=2):
        lacks = lambdas(junction)["a"] ** has_a * lambdas(junction)["b"] ** has_b
        assert 1 - lacks + lacks * lambdas(question)["j"] == pytest.approx(1 if has_a or has_b else 0.5 * 0.2)
    assert [(link.skill, link.lambda_is_default) for link in question.links] == [("c", False), ("j", False)]


def test_dissolving_gives_back_a_version_1_model():
    shared = apply(EITHER, AddEither(id="j", question="r", skills=("b", "a")))
    assert [child.id for child in shared.children("j")] == ["q", "r"]
    after = apply(shared, Dissolve(id="j"))
    assert (after.version, lambdas(after.question("r"))) == (1, {"a": 0.4, "b": 0.4})
    assert lambdas(after.question("q")) == pytest.approx({"a": 0.1**0.5, "b": 0.1**0.5, "c": 0.3}, abs=1e-6)
    assert describe(Dissolve(id="j"), shared, after) == "Dissolved “a or b” into its skills"


def test_under_or_each_alternative_takes_the_place_of_a_dissolved_junction():
    after = apply(apply(EITHER, SetGate(question="q", gate="or")), Dissolve(id="j"))
    assert lambdas(after.question("q")) == {"a": 0.1, "b": 0.1, "c": 0.3}


@pytest.mark.parametrize(
    ("edit", "stays"),
    [
        (Delete(nodes=("q",)), False),
        (Delete(links=(Lambda("q", "j"),)), False),
        (Delete(nodes=("a", "b")), False),
        (Delete(nodes=("a",)), True),
        (Batch(edits=(Delete(nodes=("q",)), AddLink(question="r", skill="j"))), True),
    ],
)
def test_a_junction_goes_with_its_last_use_or_alternative(edit, stays):
    assert any(skill.auxiliary for skill in apply(EITHER, edit).skills) == stays


def test_a_junction_that_only_a_departed_junction_used_goes_too():
    nested = apply(EITHER, AddEither(id="outer", question="q", skills=("j", "c")))
    assert not stands_with_questions(nested, nested.skill("j"))
    assert [skill.id for skill in apply(nested, Delete(nodes=("q",))).skills] == ["a", "b", "c"]


def test_its_name_follows_its_skills_unless_it_was_given_one():
    grown = apply(EITHER, Batch(edits=(Rename(id="a", label="A"), AddLink(question="j", skill="c"))))
    assert (grown.skill("j").label, lambdas(grown.skill("j"))["c"]) == ("A or b or c", 0)
    named = apply(EITHER, Rename(id="j", label="A method"))
    assert apply(named, Rename(id="a", label="A")).skill("j").label == "A method"


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (AddEither(id="j", question="q1", skills=("add", "carry")), "switch it to AND"),
        (AddEither(id="j", question="q2", skills=("carry", "carry")), "at least two"),
        (AddEither(id="j", question="q2", skills=("carry", "add")), "has no link to “add”"),
        (AddEither(id="add", question="q2", skills=("carry", "times")), "already taken"),
        (Dissolve(id="add"), "is not an “either of”"),
    ],
)
def test_what_makes_no_sense_is_refused(edit, reason):
    with pytest.raises(ModelError, match=reason):
        apply(quiz(), edit)


def test_new_entries_keep_their_place():
    edits = (AddSkill(id="s", after="ability"), AddQuestion(id="q", after="1"))
    model = apply(equations(), Batch(edits=edits))
    assert (model.skills[1].id, [question.id for question in model.questions]) == (
        "s",
        ["1", "q", "2a", "2b"],
    )


def test_the_general_ability_is_no_prerequisite_and_nothing_that_a_question_or_junction_uses():
    model = equations()
    assert model.general_ability.id == "ability"
    assert [skill.id for skill in prerequisites(model, model.skill("factorise"))] == ["expand"]
    for child in ("1", "method"):
        assert apply(model, AddLink(question=child, skill="ability")).general_ability is None
