from itertools import product
from math import log2, prod

import numpy as np
import pytest

import noisygate as ng
from testbed.oracles import build
from tests.models import equations


def entropy(chances):
    return -sum(chance * log2(chance) for chance in chances if chance)


@pytest.mark.parametrize("seed", range(10))
def test_it_asks_what_is_most_informative_until_the_rule_says_stop(seed):
    rng = np.random.default_rng(seed)
    priors = dict(zip("abc", rng.uniform(0.2, 0.8, 3).tolist(), strict=True))
    needs = {f"q{n}": {str(s): rng.uniform(0, 0.8) for s in rng.choice([*priors], 2)} for n in range(9)}
    model = build(priors, {name: ("and", 0.1, links) for name, links in needs.items()})
    profiles = [dict(zip(priors, has, strict=True)) for has in product((0, 1), repeat=3)]
    weights = np.array([prod(priors[s] if has[s] else 1 - priors[s] for s in has) for has in profiles])
    right = {
        name: np.array([0.9 * prod(1 if has[s] else links[s] for s in links) for has in profiles])
        for name, links in needs.items()
    }
    answers = {}
    while True:
        bits = {
            name: entropy([weights @ p, 1 - weights @ p]) - weights @ [entropy([x, 1 - x]) for x in p]
            for name, p in right.items()
            if name not in answers
        }
        is_sure = all(abs(weights @ [has[s] for has in profiles] - 0.5) >= 0.4 for s in priors)
        best = None if is_sure or max(bits.values(), default=0) < 0.02 else max(bits, key=bits.get)
        assert ng.next_question(model, answers) == best
        if best is None:
            break
        answers[best] = bool(rng.random() < right[best][seed % 8])
        weights *= right[best] if answers[best] else 1 - right[best]
        weights /= weights.sum()
    assert answers


@pytest.mark.parametrize("order", ["fixed", "any"])
def test_a_graded_question_is_asked_whole_or_from_where_it_was_left(order):
    model = equations(order)
    first, second = model.item("2").steps
    assert ng.next_question(model, {"1": True}) == "2"
    assert ng.next_question(model, {"1": True, first: True}) == second
    assert ng.next_question(model, {"1": True, "2": 1}) is None
