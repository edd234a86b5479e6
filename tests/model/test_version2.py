"""Floors, links between skills, auxiliary skills and graded questions: as a file, and under edits."""

import json

import pytest
from pydantic import TypeAdapter

from noisygate import Floor, Lambda, Leak, Model, ModelError, Prior, limits
from noisygate.formats.model_file import dumps, loads
from noisygate.model import Parameter
from noisygate.model.edits import AddLink, Batch, Delete, Rename, SetNote, SetSteps, SetValue, apply
from noisygate.model.words import describe
from tests.models import chain, equations, quiz

TEXT = json.dumps(equations().to_dict())


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ('"floor": 0.25', '"floor": 1.5', "question 1: floor is 1.5, and must be between 0 and 1"),
        ('"floor": 0.25', '"floor_note": "x"', "question 1: floor_note is given without a floor"),
        ('"floor": 0.25', '"floor": 0.25, "floor_range": [0, 0.2]', "must contain the value 0.25"),
        ('"auxiliary": true', '"auxiliary": 1', "skill ability: auxiliary is 1, and must be true or false"),
        ('"lambda": 0.5', '"lambda": 2', "skill expand, link to 'ability': lambda is 2"),
        ('"skill": "ability"', '"skill": "abilty"', "skill expand, link to 'abilty': there is no skill"),
        (
            '"skill": "ability"',
            '"skill": "2a"',
            "skill expand, link to '2a': this is a question, and nothing",
        ),
        ('"skill": "method"', '"skill": "2"', "question 2b, link to '2': this is a graded question"),
        ('"skill": "ability"', '"skill": "method"', "a cycle, expand → factorise → method → expand; remove"),
        ('"skill": "ability"', '"skill": "expand"', "skill expand: its links form a cycle, expand → expand"),
        ('["2a", "2b"]', '["2a", "2a"]', "graded question 2, step '2a': it is already a step of '2'"),
        (
            '"2b"]}',
            '"2b"]}, {"id": "3", "steps": ["2b"]}',
            "question 3, step '2b': it is already a step of '2'",
        ),
        ('["2a", "2b"]', '["2a", "2B"]', "step '2B': there is no question with this id (did you mean '2b'?)"),
        ('["2a", "2b"]', '["2a", "expand"]', "step 'expand': this is a skill, and a step must be"),
        ('["2a", "2b"]', "[]", "graded question 2: steps is empty"),
        ('["2a", "2b"]', '["2a", 2]', "graded question 2: a step is 2, and must be text"),
        ('["2a", "2b"]', '"2a"', 'graded question 2: steps is "2a", and must be a list'),
        ('"id": "2",', '"id": "1",', "the id '1' is used 2 times"),
    ],
    ids=lambda value: value[:30],
)
def test_one_fault_gives_one_located_problem(old, new, problem):
    assert old in TEXT
    with pytest.raises(ModelError) as raised:
        loads(TEXT.replace(old, new, 1))
    (found,) = raised.value.problems
    assert problem in found


def test_steps_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "STEPS", 1)
    with pytest.raises(ModelError, match="steps has 2 entries, and the limit is 1"):
        loads(TEXT)


@pytest.mark.slow
def test_a_chain_may_run_through_every_skill():
    model = chain(limits.SKILLS)
    assert [skill.id for skill in model.skills_in_order] == [f"s{n}" for n in range(limits.SKILLS)]
    with pytest.raises(ModelError, match=r"build on itself: .* → \(4,989 more\) → "):
        apply(model, AddLink(question="s0", skill=f"s{limits.SKILLS - 1}"))


def test_it_reads_back():
    assert loads(dumps(equations())) == equations()
    assert '{"id": "2", "label": "Solve x(x + 4) = 12", "steps": ["2a", "2b"]}' in dumps(equations())


@pytest.mark.parametrize(
    "edit",
    [
        SetValue(parameter=Floor("q1"), value=0.0),
        AddLink(question="carry", skill="add"),
        SetSteps(id="both", steps=("q1", "q2")),
    ],
)
def test_the_version_is_the_lowest_that_holds_the_model(edit):
    assert Model.from_dict(quiz().to_dict() | {"version": 2}).to_dict() == quiz().to_dict()
    assert (quiz().version, apply(quiz(), edit).to_dict()["version"]) == (1, 2)


def test_a_floor_is_a_parameter_only_where_it_is_given():
    model = equations()
    assert [each for each in model.parameters() if isinstance(each, Floor)] == [Floor("1")]
    assert model.setting(Lambda("factorise", "expand")).value == 0
    with pytest.raises(ModelError, match="question 2a has no floor"):
        model.setting(Floor("2a"))
    with pytest.raises(ModelError, match="has no floor"):
        apply(model, SetNote(parameter=Floor("2a"), note="four options"))


def test_parameters_keep_their_kind_as_json():
    adapter = TypeAdapter(Parameter)
    for parameter in (Prior("a"), Leak("a"), Floor("a"), Lambda("a", "b")):
        assert adapter.validate_json(adapter.dump_json(parameter)) == parameter


def test_a_copy_does_not_keep_the_lookups_of_its_original():
    model = quiz()
    assert (model.skill("add").prior, len(model.items), len(model.children("add"))) == (0.7, 4, 2)
    changed = model.skills[0].model_copy(update={"prior": 0.1})
    copy = model.model_copy(update={"skills": (changed, *model.skills[1:]), "questions": model.questions[:1]})
    assert (copy.skill("add").prior, len(copy.items), len(copy.children("add"))) == (0.1, 1, 1)


def test_a_graded_question_stands_in_place_of_its_steps():
    assert [item.id for item in equations().items] == ["1", "2"]


@pytest.mark.parametrize(
    ("edit", "questions", "steps", "summary"),
    [
        (Delete(nodes=("2",)), ["1"], [], "Deleted “Solve x(x + 4) = 12”"),
        (Delete(nodes=("2a",)), ["1", "2b"], [("2b",)], "Deleted “Solve x(x + 4) = 12 (mark 1)”"),
        (Delete(nodes=("2a", "2b")), ["1"], [], "Deleted 2 questions"),
        (SetSteps(id="2", steps=()), ["1", "2a", "2b"], [], "into separate questions"),
        (SetSteps(id="2", steps=("1", "2b", "2a")), ["1", "2a", "2b"], [("1", "2b", "2a")], "worth 3 marks"),
        (Batch(edits=(Rename(id="2", label="Solve"),)), ["1", "2a", "2b"], [("2a", "2b")], "to “Solve”"),
    ],
)
def test_edits_to_a_graded_question(edit, questions, steps, summary):
    after = apply(equations(), edit)
    assert [question.id for question in after.questions] == questions
    assert [question.steps for question in after.graded] == steps
    assert describe(edit, equations(), after).endswith(summary)


def test_a_deleted_skill_leaves_the_skills_that_linked_to_it():
    after = apply(equations(), Delete(nodes=("ability",), links=(Lambda("method", "formula"),)))
    assert [len(skill.links) for skill in after.skills] == [0, 1, 0, 1]
