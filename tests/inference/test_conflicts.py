import itertools
import random

import pytest

import noisygate as ng
from noisygate.inference import satisfiability
from testbed.oracles import EDGES, any_model, brute_force, build, marked_model, with_value
from tests.inference.cases import all_fired, small_case
from tests.models import equations


def error_from(model, answers):
    with pytest.raises(ng.ImpossibleAnswersError) as caught:
        ng.infer(model, answers)
    return caught.value


def chain(length):
    """Each answer passes a demand on to the next skill, and the last skill cannot meet it."""
    priors = {f"s{n}": 0.5 for n in range(length + 1)} | {"s0": 0, f"s{length}": 1}
    gates = {f"q{n}": (("or", "and")[n % 2], 0, {f"s{n}": 0.5, f"s{n + 1}": 0.5}) for n in range(length)}
    return build(priors, gates)


@pytest.mark.parametrize(
    ("make", "method"), [(any_model, None), (marked_model, "elimination"), (marked_model, "sampling")]
)
def test_the_conflict_is_impossible_and_needs_every_answer_in_it(make, method, use_method):
    if method:
        use_method(method)
    sizes = set()
    for seed in range(150):
        model, answers, truth = small_case(seed, EDGES, skills=3, questions=9, make=make)
        if truth is None:
            conflict = error_from(model, answers).conflict
            sizes.add(len(conflict))
            assert conflict.items() <= answers.items()
            assert brute_force(model, conflict) is None
            for dropped in conflict:
                assert brute_force(model, {q: right for q, right in conflict.items() if q != dropped})
    assert sizes >= {1, 2}


@pytest.mark.parametrize(
    ("prior", "questions", "answers", "ending"),
    [
        (
            0,
            {"a": ("or", 0, {"s": 0.2})},
            {"a": True},
            "“a” right. Check the answer, or raise the guess on “a” above 0.",
        ),
        (0.5, {"a": ("and", 1, {"s": 0.2})}, {"a": True}, "or lower the slip on “a” below 1."),
        (1, {"a": ("or", 0.1, {"s": 0})}, {"a": False}, "or raise each λ of 0 on “a” a little."),
        (
            0.5,
            {"a": ("and", 0, {"s": 0}), "b": ("or", 0.1, {"s": 0.5}), "c": ("and", 0, {"s": 0})},
            {"a": True, "b": True, "c": False},
            "together: “a” right and “c” wrong. Check the answers, or raise the slip on “c” above 0.",
        ),
    ],
)
def test_the_message_names_the_answers_and_a_remedy(prior, questions, answers, ending):
    assert str(error_from(build({"s": prior}, questions), answers)).endswith(ending)


def test_a_conflict_through_a_prerequisite_is_told_in_marks():
    model = with_value(with_value(equations(), ng.Leak("1"), 0), ng.Lambda("method", "formula"), 1)
    model = with_value(with_value(model, ng.Lambda("2a", "expand"), 1), ng.Leak("2a"), 0.5)
    error = error_from(model, {"1": False, "2": 2})
    assert error.conflict == {"1": False, "2": 2}
    assert "“1” wrong and “Solve x(x + 4) = 12” with 2 marks. Check the answers, or raise the slip" in str(
        error
    )


@pytest.mark.parametrize("method", ["elimination", "sampling"])
def test_a_long_conflict_is_found_in_full_and_told_in_short(method, use_method):
    use_method(method)
    error = error_from(chain(30), all_fired(chain(30)))
    assert len(error.conflict) == 30
    assert "“q7” wrong and 22 more." in str(error)


def test_a_search_that_runs_out_of_steps_still_gives_a_true_conflict(monkeypatch):
    monkeypatch.setattr(satisfiability, "_STEPS", 5)
    assert error_from(chain(4), all_fired(chain(4))).conflict == all_fired(chain(4))


def test_sampling_does_not_claim_what_it_could_not_prove(use_method, monkeypatch):
    use_method("sampling")
    monkeypatch.setattr(satisfiability, "_STEPS", 5)
    error = error_from(chain(4), all_fired(chain(4)))
    assert "impossible or very unlikely" in str(error)
    assert not error.conflict


def test_the_search_agrees_with_trying_every_profile():
    rng, outcomes = random.Random(0), set()
    for _ in range(200):
        clauses = [[(skill, rng.random() < 0.5) for skill in rng.sample(range(6), 3)] for _ in range(28)]

        def meets(profile, clauses=clauses):
            return all(any(profile.get(skill) == state for skill, state in clause) for clause in clauses)

        found = satisfiability.Dpll().satisfy(clauses)
        outcomes.add(found is None)
        if found is None:
            assert not any(meets(dict(enumerate(states))) for states in itertools.product((0, 1), repeat=6))
        else:
            assert meets(found)
    assert outcomes == {True, False}
