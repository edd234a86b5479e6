import pytest

from noisygate import Model, ModelError
from noisygate.analysis.typical_learners import (
    STRONG,
    WEAK,
    Typical,
    most_telling,
    skills_lacked,
    typical_answers,
)
from noisygate.examples import EXAMPLES
from testbed.oracles import EDGES, brute_force, build, marked, marked_model, random_model
from tests.models import chain, equations

FRACTIONS = next(example for example in EXAMPLES if example.key == "fractions").load()


def lacked(model, learner):
    return {skill.id for skill in skills_lacked(model, learner)}


def test_a_learner_who_lacks_a_skill_lacks_those_that_build_on_it_and_no_others():
    assert lacked(FRACTIONS, STRONG) == set()
    assert lacked(FRACTIONS, WEAK) == {skill.id for skill in FRACTIONS.reported_skills}
    assert lacked(FRACTIONS, Typical(lacks="add_like")) == {"add_like", "add_unlike", "add_mixed"}
    assert lacked(FRACTIONS, Typical(lacks="add_mixed")) == {"add_mixed"}
    assert lacked(chain(50), Typical(lacks="s10")) == {f"s{number}" for number in range(10, 50)}
    with pytest.raises(ModelError, match="no skill 'sums'"):
        typical_answers(FRACTIONS, Typical(lacks="sums"))


def test_a_skill_that_most_have_without_its_prerequisite_is_kept():
    skills = [{"id": "a", "prior": 0.5}, {"id": "b", "prior": 0.3, "links": [{"skill": "a", "lambda": 0.8}]}]
    model = Model.from_dict({"format": "noisygate", "version": 2, "skills": skills, "questions": []})
    assert lacked(model, Typical(lacks="a")) == {"a"}


def test_the_score_is_the_expected_one_and_is_lost_where_that_is_likeliest():
    slips = {"q0": 0.1, "q1": 0.45, "q2": 0.2, "q3": 0.3}
    model = build({"s": 0.5}, {name: ("and", slip, {"s": 0.05}) for name, slip in slips.items()})
    assert typical_answers(model, STRONG) == {"q0": True, "q1": False, "q2": True, "q3": True}
    assert not any(typical_answers(model, WEAK).values())


def test_marks_stop_at_the_first_step_that_is_out_of_reach():
    assert typical_answers(equations(), STRONG) == {"1": True, "2": 2}
    assert typical_answers(equations(), Typical(lacks="factorise"))["2"] == 2
    assert typical_answers(equations(), WEAK) == {"1": False, "2": 0}
    answers = typical_answers(FRACTIONS, Typical(lacks="add_mixed"))
    assert (answers["in_full"], answers["mixed_sum"], answers["like_sum"]) == (1, False, True)


@pytest.mark.parametrize(("order", "marks"), [("fixed", 0), ("any", 2)])
def test_in_any_order_the_marks_after_a_lost_one_are_still_won(order, marks):
    model = marked(dict.fromkeys("abc", 0.5), {f"q{s}": ("and", 0.05, {s: 0.05}) for s in "abc"}, order=order)
    assert typical_answers(model, Typical(lacks="a")) == {"q": marks}


@pytest.mark.parametrize("make", [random_model, marked_model])
@pytest.mark.parametrize("seed", range(20))
def test_typical_answers_are_possible_even_among_certainties(seed, make):
    model = make(seed, special=EDGES)
    for learner in (STRONG, WEAK):
        assert brute_force(model, typical_answers(model, learner)) is not None


def test_the_most_telling_skill_is_one_that_the_answers_move():
    model = build({"untested": 0.5, "s": 0.5}, {"q": ("and", 0.1, {"s": 0.2})})
    assert most_telling(model) == (Typical(lacks="untested"), "s")


def test_a_later_mark_counts_only_as_often_as_it_is_reached():
    document = build(
        {}, {"first": ("and", 0.6, {}), "second": ("and", 0.2, {}), "q": ("and", 0.5, {})}
    ).to_dict()
    model = Model.from_dict(document | {"graded": [{"id": "marks", "steps": ["first", "second"]}]})
    assert typical_answers(model, STRONG) == {"marks": 0, "q": True}
