"""Small cases with their true answers, worked out once for all the methods."""

from functools import cache

import pytest

from testbed.oracles import EDGES, EXTREMES, any_model, brute_force, build, random_answers

_KINDS = {"ordinary": (), "zeros and ones": EDGES, "extremes": EXTREMES}
each_kind_of_number = pytest.mark.parametrize("special", _KINDS.values(), ids=_KINDS)


def _methods(quick, *others):
    """Steers the planner to each method under each kind of number. The quick run takes one kind for each."""
    cases = [
        pytest.param(method, special, id=f"{method}, {kind}", marks=() if kind == first else pytest.mark.slow)
        for method, first in quick.items()
        for kind, special in _KINDS.items()
    ]
    steered = pytest.mark.parametrize(
        ("each_exact_method", "special"), [*cases, *others], indirect=["each_exact_method"]
    )
    return lambda test: steered(pytest.mark.usefixtures("each_exact_method")(test))


every_exact_method = _methods(
    {
        "enumeration": "ordinary",
        "enumeration by halves": "extremes",
        "elimination": "ordinary",
        "sweep": "extremes",
    },
    # Which states the sweep computes again does not depend on the numbers.
    pytest.param("sweep without memory", EXTREMES, id="sweep without memory", marks=pytest.mark.slow),
)
every_planned_method = _methods({"elimination": "extremes", "sweep": "extremes"})


def partly_slow(cases, quick=1):
    """Cases for `parametrize`, of which the quick run takes the first few."""
    marks = [()] * quick + [pytest.mark.slow] * len(cases)
    return [pytest.param(case, marks=mark) for case, mark in zip(cases, marks, strict=False)]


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
