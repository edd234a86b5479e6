import pytest

from noisygate import infer
from noisygate.analysis.influence import Route, explanation, route
from noisygate.examples import EXAMPLES
from testbed.oracles import build, marked
from tests.models import equations, quiz

FRACTIONS = next(example for example in EXAMPLES if example.key == "fractions").load()


def route_of(model, answers, skill):
    """For the first of the answers."""
    answered, *others = answers
    without = infer(model, {other: answers[other] for other in others})
    shift = infer(model, answers).mastery[skill] - without.mastery[skill]
    assert abs(shift) > 0.001
    return route(model, answers, answered, skill, shift)


@pytest.mark.parametrize(
    ("answers", "skill", "expected", "words"),
    [
        ({"largest": True}, "decimals", Route("alternative"), "is one of the ways"),
        ({"mixed_sum": True}, "add_like", Route("prerequisite", ("add_mixed",)), "which builds on"),
        ({"like_sum": False}, "add_mixed", Route("builds_on", ("add_like",)), "builds on that"),
        ({"lowest_terms": True}, "add_unlike", Route("common", ("simplify", "equivalent")), "Both that and"),
        ({"of_amount": True}, "decimals", Route("together", ("amount",)), "Skills go together"),
        ({"in_full": 1}, "add_like", Route("prerequisite", ("add_unlike",)), "which builds on"),
        (
            {"like_sum": True, "like_lowest": False},
            "simplify",
            Route("explaining_away", ("like_lowest",)),
            "the answer to “Give 1/8 + 5/8 in its lowest terms”",
        ),
    ],
)
def test_each_kind_of_route_is_found_and_named(answers, skill, expected, words):
    assert route_of(FRACTIONS, answers, skill) == expected
    sentence = explanation(FRACTIONS, expected, skill)
    assert words in sentence
    assert FRACTIONS.skill(skill).label in sentence


def test_a_link_needs_no_explanation_unless_its_step_was_never_reached():
    assert route_of(FRACTIONS, {"savings": 1}, "amount") is None
    assert route_of(FRACTIONS, {"savings": 0}, "amount") == Route("together", ("add_unlike",))


def test_marks_in_any_order_attempt_every_step_and_may_push_either_way():
    assert route_of(equations("any"), {"2": 0}, "formula") == Route("alternative")
    for shift in (-0.1, 0.1):
        assert route(equations("any"), {"2": 1}, "2", "formula", shift) == Route("alternative")
    assert route(equations("any"), {"2": 2}, "2", "formula", -0.1) == Route("explaining_away")


def test_one_mark_of_two_is_explained_away_across_its_steps():
    questions = {name: ("and", 0.1, {name[0]: 0.1}) for name in ("a1", "b1", "a alone")}
    model = marked({"a": 0.5, "b": 0.5}, questions, ["a1", "b1"])
    assert route_of(model, {"a alone": True, "q": 1}, "b") == Route("explaining_away", ("q",))


def test_several_answers_that_are_explained_away_are_counted():
    both = ("and", 0.1, {"a": 0.1, "b": 0.1})
    model = build({"a": 0.5, "b": 0.5}, {"only a": ("and", 0.1, {"a": 0.1}), "q": both, "r": both, "s": both})
    found = route_of(model, {"only a": True, "q": False, "r": False, "s": True}, "b")
    assert "the answers to “q” and 1 other question, which bear on “b”" in explanation(model, found, "b")


def test_independent_skills_move_only_by_explaining_away():
    assert route_of(quiz(), {"q3": True, "q2": False}, "carry") == Route("explaining_away", ("q2",))
    pairs = {"first": {"a": 0.1}, "ab": {"a": 0.1, "b": 0.1}, "bc": {"b": 0.1, "c": 0.1}}
    model = build(dict.fromkeys("abc", 0.5), {name: ("and", 0.1, links) for name, links in pairs.items()})
    far = route_of(model, {"first": True, "ab": False, "bc": False}, "c")
    assert "the other answers" in explanation(model, far, "c")


def test_a_move_against_the_answer_is_not_put_down_to_the_links():
    answers = {"mixed_sum": True}
    assert route(FRACTIONS, answers, "mixed_sum", "add_like", shift=-0.1) == Route("explaining_away")
