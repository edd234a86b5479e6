"""Small cases with their true answers, worked out once for all the methods."""

from functools import cache

import pytest

from testbed.oracles import EDGES, EXTREMES, any_model, brute_force, build, random_answers

each_kind_of_number = pytest.mark.parametrize(
    "special", [(), EDGES, EXTREMES], ids=["ordinary", "zeros and ones", "extremes"]
)


@cache
def small_case(seed, special, skills=5, questions=7, make=any_model):
    model = make(seed, skills=skills, questions=questions, special=special)
    answers = random_answers(model, seed)
    return model, answers, brute_force(model, answers)


def possible_cases(count, special, **size):
    cases = (small_case(seed, special, **size) for seed in range(100 * count))
    possible = (case for case in cases if case[2])
    return [next(possible) for _ in range(count)]


def all_fired(model):
    """The answers that couple the most skills."""
    return {question.id: not question.distinguished_answer for question in model.questions}


def one_question(gate, priors, lambdas, leak=0.0):
    names = [f"s{number}" for number in range(len(priors))]
    links = dict(zip(names, lambdas, strict=True))
    return build(dict(zip(names, priors, strict=True)), {"q": (gate, leak, links)})
