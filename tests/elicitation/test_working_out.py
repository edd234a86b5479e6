"""The numbers depend on the drawing and the judgements, and on nothing that happened before."""

import random
from contextlib import suppress

import pytest

import noisygate as ng
from noisygate import Floor, Lambda, Leak, Prior
from noisygate.elicitation.working_out import revise, worked_out
from noisygate.model import Share, Together, edits
from noisygate.model.entries import is_junction
from tests.elicitation.population import drawn, share_among
from tests.inference.cases import partly_slow
from tests.models import quiz

SKILLS, QUESTIONS = list("abcd"), list("pqrs")


def any_edit(model, rng):
    skills = [skill.id for skill in model.reported_skills]
    skill, other = rng.sample(skills, 2)
    question = rng.choice(model.questions)
    node, value = rng.choice([skill, question.id]), rng.choice([0, 0.03, 1, *(n / 10 for n in range(1, 10))])
    number = rng.choice([each for each in model.parameters() if each.node == node])
    links = [Lambda(node, link.skill) for link in model.node(node).links]
    junctions = [one.id for one in model.skills if is_junction(one)]
    return rng.choice(
        [
            *[edits.SetValue(parameter=Share(node), value=value)] * 4,
            *[edits.AddLink(question=node, skill=other)] * 3,
            edits.SetValue(parameter=Share("whole"), value=value),
            edits.Unset(parameter=Share(node)),
            edits.SetValue(parameter=rng.choice([number, Floor(question.id)]), value=value),
            edits.Unset(parameter=number),
            edits.SetRange(parameter=Share(node), range=rng.choice([None, (0.0, 1.0)])),
            edits.SetOptions(question=question.id, options=rng.choice([0, 2, 4])),
            edits.SetValue(parameter=Together(), value=rng.choice([0, 0.4, 0.8])),
            *[edits.SetGate(question=node, gate=rng.choice(["and", "or"]))] * 2,
            edits.Delete(links=tuple(rng.sample(links, min(len(links), 1)))),
            edits.AddSkill(id="e") if "e" not in skills else edits.Delete(nodes=("e",)),
            edits.AddEither(
                id="j", question=question.id, skills=tuple(one.skill for one in question.links[:2])
            ),
            edits.Dissolve(id=junctions[0] if junctions else "j"),
            edits.SetSteps(
                id="whole", steps=rng.choice([("r", "s"), ()]), order=rng.choice(["fixed", "any"])
            ),
        ]
    )


def from_judgements(model):
    """The same drawing and judgements, with no other number kept, worked out in one go."""

    def bare(entry, key, default):
        if entry.get(f"{key}_origin") or entry.get(f"{key}_is_default"):
            for name in (key, f"{key}_origin", f"{key}_range", f"{key}_is_default"):
                entry.pop(name, None)
            entry |= {} if default is None else {key: default, f"{key}_is_default": True}

    document, ability = model.to_dict(), model.general_ability
    for node in (*document["skills"], *document["questions"]):
        is_either = node.get("auxiliary") and node.get("links")
        if "prior" in node and not (ability and node["id"] == ability.id):
            bare(node, "prior", 0.0 if is_either else 0.5)
        if "leak" in node:
            bare(node, "leak", 0.1)
            bare(node, "floor", None)
        for link in node.get("links", []):
            bare(link, "lambda", 0.0 if is_either else 0.2)
    return worked_out(ng.Model.from_dict(document), ng.Model.blank())


@pytest.mark.parametrize("seed", partly_slow(range(60), quick=12))
def test_any_history_ends_in_the_numbers_that_its_judgements_give(seed):
    rng = random.Random(seed)
    model = drawn(dict.fromkeys(SKILLS, ()), {name: rng.sample(SKILLS, 2) for name in QUESTIONS})
    for _ in range(40):
        with suppress(ng.ModelError):
            model = revise(model, any_edit(model, rng))
    assert ng.Model.from_dict(model.to_dict()) == model
    now, afresh = ({each: one.value for each, one in it.settings()} for it in (model, from_judgements(model)))
    assert now == pytest.approx(afresh, abs=1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_entry_does_not_matter(seed):
    rng = random.Random(seed)
    start = drawn(dict.fromkeys("abc", ()), {"p": ["a"], "q": ["a", "b"], "r": ["c"]})
    said = [
        *(edits.SetValue(parameter=Share(name), value=rng.randint(20, 70) / 100) for name in "abcpqr"),
        edits.SetValue(parameter=Together(), value=0.8),
        edits.SetValue(parameter=Lambda("q", "b"), value=0.3),
        edits.SetOptions(question="p", options=4),
        edits.SetGate(question="p", gate="or"),
        edits.SetGate(question="q", gate="or"),
        edits.AddLink(question="c", skill="a"),
        edits.AddLink(question="r", skill="b"),
    ]
    found = []
    for _ in range(2):
        model = start
        for edit in rng.sample(said, len(said)):
            model = revise(model, edit)
        found.append({each: one.value for each, one in model.settings()})
    assert found[0] == pytest.approx(found[1], abs=1e-9)


@pytest.mark.parametrize("strength", [None, 0.8])
def test_a_share_and_its_range_outlast_prerequisites_coming_and_going(strength):
    model = revise(quiz(), edits.SetRange(parameter=Prior("carry"), range=(0.3, 0.45)))
    model = ng.elicit(model, together=strength)
    start = model.skill("carry")
    for edit in [
        edits.AddLink(question="carry", skill="add"),
        edits.AddLink(question="carry", skill="times"),
        edits.SetGate(question="carry", gate="or"),
        edits.SetGate(question="carry", gate="and"),
        edits.Delete(nodes=("times",)),
        edits.Delete(links=(Lambda("carry", "add"),)),
    ]:
        model = revise(model, edit)
        assert share_among(model, "carry") == pytest.approx(0.4)
    assert model.skill("carry") == start


def test_an_edit_leaves_alone_what_it_does_not_bear_on():
    model = ng.elicit(drawn({"a": [], "b": []}, {"p": ["a"], "q": ["b"]}), {"p": 0.5, "q": 0.5})
    foreign = edits.apply(
        model, edits.SetNumber(parameter=Leak("q"), value=0.4, origin=model.questions[1].leak_origin)
    )
    for edit in (edits.Rename(id="q", label="New"), edits.SetValue(parameter=Prior("a"), value=0.9)):
        assert revise(foreign, edit).question("q").leak == 0.4
    assert ng.elicit(foreign, {"q": 0.5}) == model
