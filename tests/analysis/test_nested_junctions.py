"""Whatever looks for the skills behind a question must look through any number of auxiliary skills."""

import pytest

from noisygate import Model
from noisygate.analysis.influence import skills_used
from noisygate.analysis.robustness import still_open
from noisygate.elicitation.implications import questions_needing, skills_behind, with_auxiliary_chances
from noisygate.report.curves import charts


def links(*skills, value=0.0):
    return [{"skill": skill, "lambda": value} for skill in skills]


# The question needs either c, or both a and b. It links d to no effect.
SKILLS = [
    *({"id": name, "prior": 0.5} for name in "abd"),
    {"id": "c", "prior": 0.01},
    {"id": "both", "auxiliary": True, "prior": 1.0, "links": links("a", "b")},
    {"id": "either", "auxiliary": True, "gate": "or", "prior": 0.0, "links": links("both", "c")},
]
QUESTION = {"id": "q", "gate": "and", "leak": 0.6, "leak_is_default": True}
MODEL = Model.from_dict(
    {
        "format": "noisygate",
        "version": 2,
        "skills": SKILLS,
        "questions": [QUESTION | {"links": links("either", value=0.1) + links("d", value=1.0)}],
    }
)


def test_the_walk_reaches_the_same_skills_from_either_side():
    question = MODEL.question("q")
    assert [skill.id for skill in skills_behind(MODEL, question)] == ["d", "c", "a", "b"]
    assert [questions_needing(MODEL, skill) for skill in "abcd"] == [[question]] * 4
    assert skills_used(MODEL, question) == {"a", "b", "c"}
    chances = with_auxiliary_chances(MODEL, [question], {"a": 0.5, "b": 0.4, "c": 0.5, "d": 0, "both": 1})
    assert (chances["both"], chances["either"]) == pytest.approx((0.2, 0.6))


def test_the_report_has_a_curve_for_each_skill_that_the_answer_moves():
    assert {chart.skill for chart in charts(MODEL)[0]} == {"a", "b", "c"}


def test_the_question_is_blamed_for_the_verdicts_that_its_numbers_change():
    document = MODEL.to_dict()
    document["skills"][0]["prior"] = 0.55
    found = still_open(Model.from_dict(document))
    assert found.changing > 0
    assert [node for node, _ in found.blamed] == ["q"]
