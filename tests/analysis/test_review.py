import re

import pytest

from noisygate import Floor, Lambda, Leak, Model, Prior
from noisygate.analysis.review import grouped, review
from noisygate.examples import EXAMPLES
from noisygate.model.edits import AddLink, AddQuestion, AddSkill, Batch, apply
from testbed.oracles import brute_force, build, with_value
from tests.models import equations

SOUND = {"qa": ("and", 0.1, {"a": 0.2}), "qb": ("or", 0.1, {"b": 0.2})}
PRIORS = {"a": 0.5, "b": 0.5}


def found(model):
    return [(finding.kind, finding.place) for finding in review(model)]


@pytest.mark.parametrize("model", [Model.blank(), build(PRIORS, SOUND), *(e.load() for e in EXAMPLES)])
def test_a_sound_model_has_no_findings(model):
    assert review(model) == []


@pytest.mark.parametrize(
    ("question", "kind", "place", "words"),
    [
        (("and", 0.1, {}), "unlinked_question", Leak("q"), "“q” is linked to no skill"),
        (("and", 0.0, {"a": 0.2}), "decisive_answer", Leak("q"), "slip of 0, one wrong answer"),
        (("or", 0.0, {"a": 0.2}), "decisive_answer", Leak("q"), "proves that the learner has “a”"),
        (("and", 0.1, {"a": 0.0}), "decisive_answer", Lambda("q", "a"), "one right answer"),
        (("or", 0.1, {"a": 0.0}), "decisive_answer", Lambda("q", "a"), "the learner lacks “a”"),
        (("or", 0.0, {"a": 0.2, "b": 0.2}), "no_leak", Leak("q"), "at least one of “a” and “b”"),
        (("or", 0.1, {"a": 0.2, "b": 1.0}), "idle_link", Lambda("q", "b"), "makes no difference"),
        (("or", 0.1, {"a": 0.2, "b": 0.999}), "idle_link", Lambda("q", "b"), "next to no difference"),
        (("or", 0.95, {"a": 0.2}), "lopsided_question", Leak("q"), "3 of 100 learners would get “q” wrong"),
        (("and", 0.95, {"a": 0.2}), "lopsided_question", Leak("q"), "3 of 100 learners would get “q” right"),
    ],
)
def test_each_weak_question_gets_one_finding(question, kind, place, words):
    (finding,) = review(build(PRIORS, SOUND | {"q": question}))
    assert (finding.kind, finding.place) == (kind, place)
    assert words in finding.message


def test_a_skill_is_untested_without_a_link_that_works():
    questions = SOUND | {"q": ("and", 0.1, {"a": 0.2, "idle": 1.0})}
    assert found(build(PRIORS | {"alone": 0.5, "idle": 0.5}, questions)) == [
        ("untested_skill", Prior("alone")),
        ("untested_skill", Prior("idle")),
        ("idle_link", Lambda("q", "idle")),
    ]


def test_a_certain_prior_cannot_change():
    assert found(build({"a": 1.0, "b": 0.5}, SOUND)) == [("certain_prior", Prior("a"))]


def test_skills_with_the_same_questions_are_one_finding():
    skills = dict.fromkeys("abcdef", 0.9)
    (finding,) = review(build(skills, {"q": ("and", 0.1, dict.fromkeys(skills, 0.3))}))
    assert finding.kind == "twin_skills"
    assert finding.message.startswith("“a”, “b”, “c”, “d” and 2 other skills")


@pytest.mark.parametrize(("second", "twins"), [({"a": 0.8, "b": 0.1}, False), ({"a": 0.2, "b": 0.7}, True)])
def test_questions_that_lean_opposite_ways_tell_skills_apart(second, twins):
    questions = {"q1": ("and", 0.1, {"a": 0.1, "b": 0.8}), "q2": ("and", 0.1, second)}
    assert found(build(PRIORS, questions)) == [("twin_skills", Prior("a"))] * twins


def test_copies_of_a_lopsided_question_are_one_finding():
    copies = {f"easy{number}": ("or", 0.99, {"a": 0.2}) for number in range(12)}
    (finding,) = review(build(PRIORS, SOUND | copies))
    assert "11 questions with the same links" in finding.message


def test_defaults_are_one_finding_with_a_count():
    edits = (AddSkill(id="c"), AddQuestion(id="q"), AddLink(question="q", skill="c"))
    (finding,) = review(apply(build(PRIORS, SOUND), Batch(edits=edits)))
    assert (finding.kind, finding.place) == ("defaults", Prior("c"))
    assert "2 of the 6 skills and questions" in finding.message


def test_problems_come_first_and_kinds_stay_together():
    questions = {"easy": ("or", 0.99, {"a": 0.2}), "q1": ("or", 0.1, {}), "q2": ("or", 0.1, {})}
    groups = grouped(review(build(PRIORS, questions)))
    assert [(group[0].severity, len(group)) for group in groups] == [
        ("problem", 1),
        ("problem", 2),
        ("advice", 1),
        ("advice", 1),
    ]
    assert [group[0].kind for group in groups[2:]] == ["weak_skill", "lopsided_question"]


def linked(model, gate="and", **links):
    """With links between skills, each as child={parent: λ}."""
    document = model.to_dict()
    for skill in (each for each in document["skills"] if each["id"] in links):
        skill |= {"gate": gate, "links": [{"skill": s, "lambda": x} for s, x in links[skill["id"]].items()]}
    return Model.from_dict(document)


def test_a_skill_that_is_tested_through_others_is_not_untested():
    model = build(PRIORS | {"a": 0.9, "base": 0.5, "top": 0.7}, SOUND)
    assert found(linked(model, a={"base": 0}, top={"b": 0})) == [("inferred_skill", Prior("top"))]
    assert ("untested_skill", Prior("base")) in found(linked(model, a={"base": 1}))


def test_auxiliary_skills_and_conditional_priors_of_0_or_1_are_no_findings():
    assert [kind for kind, _ in found(equations()) if kind != "weak_skill"] == ["twin_skills"]
    assert found(linked(build({"a": 0.5, "b": 1.0}, SOUND), b={"a": 0.2})) == []


@pytest.mark.parametrize(("gate", "leak", "floor"), [("and", 0.6, 0.5), ("or", 0.5, 0.6)])
def test_a_guess_above_the_chance_with_the_skills(gate, leak, floor):
    model = build(PRIORS, SOUND | {"q": (gate, leak, {"a": 0.0})})
    (finding,) = review(with_value(model, Floor("q"), floor))
    assert (finding.kind, finding.place) == ("guess_above_mastery", Floor("q"))
    assert "50 of 100 guess the answer, but only 40 of 100" in finding.message
    assert found(with_value(model, Floor("q"), 1 - leak)) == []


@pytest.mark.parametrize(("middle", "words"), [(0, "changes nothing"), (0.2, "counts it twice")])
def test_a_prerequisite_that_others_imply(middle, words):
    model = build(
        dict.fromkeys("abcd", 0.8), {f"q{s}{n}": ("and", 0.1, {s: 0.2}) for s in "abcd" for n in "12"}
    )
    chained = {"b": {"a": 0}, "c": {"b": middle}, "d": {"c": 0, "a": 0.3}}
    (finding,) = review(linked(model, **chained))
    assert (finding.kind, finding.place) == ("implied_prerequisite", Lambda("d", "a"))
    assert f"“d” builds on “c”, which already builds on “a”, so the link from “a” {words}" in finding.message
    without = linked(model, **chained | {"d": {"c": 0}})
    same = [brute_force(each, {"qd1": True}).mastery for each in (linked(model, **chained), without)]
    assert (same[0] == same[1]) == (middle == 0)
    assert "implied_prerequisite" not in dict(found(linked(model, "or", **chained)))


@pytest.mark.parametrize(("lambda_", "is_weak"), [(0.9, True), (0.7, False)])
def test_a_skill_that_is_judged_little_better_than_by_its_prior(lambda_, is_weak):
    findings = review(build(PRIORS, SOUND | {"qa": ("and", 0.1, {"a": lambda_})}))
    assert [(each.kind, each.place) for each in findings] == [("weak_skill", Prior("a"))] * is_weak
    # Judging by the one answer is right for (0.9 + 1 − 0.9λ) / 2 of the learners.
    assert all(re.search("about 5[45] of 100 learners, .* about 50", each.message) for each in findings)
