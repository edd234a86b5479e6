import math
from collections import Counter
from functools import cache

import numpy as np
import pytest

import noisygate as ng
from noisygate import timings
from noisygate.inference import prediction
from noisygate.model import Graded
from noisygate.model.edits import AddLink, apply
from testbed.oracles import brute_force, marked_model, profiles, random_answers, random_model
from testbed.workloads import learners, scattered
from tests.inference.cases import (
    every_exact_method,
    one_question,
    possible_cases,
)
from tests.models import equations


def entropy(weights):
    total = sum(weights)
    shares = [float(weight / total) for weight in weights if weight]
    return -sum(share * math.log2(share) for share in shares if share)


def by_definition(model, answers, outcomes):
    """Each outcome's chance, and how far the entropy of the reported skills is expected to fall.

    An outcome is a list of further answers, of which any one makes it so.
    """

    def weights(*ways):
        by_profile = Counter()
        for has, chance in (pair for more in ways for pair in profiles(model, answers | more)):
            by_profile[tuple(has[skill.id] for skill in model.skills if not skill.auxiliary)] += chance
        return list(by_profile.values())

    now, after = weights({}), [weights(*ways) for ways in outcomes]
    chances = [float(sum(each) / sum(now)) for each in after]
    return chances, entropy(now) - sum(
        chance * entropy(each) for chance, each in zip(chances, after, strict=True)
    )


def open_outcomes(model, answers):
    for item in (item for item in model.items if item.id not in answers):
        if isinstance(item, Graded):
            scores = [{item.id: marks} for marks in range(len(item.steps) + 1)]
            yield item.id, [[score] for score in scores]
            for marks, step in enumerate(item.steps, 1):
                alone = [[{step: False}], [{step: True}]]
                yield step, alone if item.order == "any" else [scores[:marks], scores[marks:]]
        else:
            yield item.id, [[{item.id: False}], [{item.id: True}]]


@cache
def truths(model, answers):
    return {
        name: by_definition(model, dict(answers), ways) for name, ways in open_outcomes(model, dict(answers))
    }


@every_exact_method
def test_agrees_with_the_definition(special):
    cases = [(model, tuple(given.items())[:3]) for model, given, _ in possible_cases(18, special)]
    for model, given, _ in possible_cases(12, special, make=marked_model):
        cases.append((model, tuple(given.items())[:2]))
    for model, answers in cases:
        predictions, expected = ng.predict(model, dict(answers)), truths(model, answers)
        assert list(predictions) == list(expected)
        for name, found in predictions.items():
            chances, information = expected[name]
            assert found.exact
            assert (found.chance_right, found.information) == pytest.approx(
                (chances[-1], information), abs=1e-10
            )
            is_graded = isinstance(model.item(name), Graded)
            assert found.chance_of_marks == pytest.approx(chances if is_graded else (), abs=1e-10)


def test_steps_are_predicted_only_while_they_can_be_reached():
    model = equations()
    assert list(ng.predict(model, {})) == ["1", "2", "2a", "2b"]
    assert list(ng.predict(model, {"2": 0})) == list(ng.predict(model, {"2a": False})) == ["1"]
    both, first = (brute_force(model, answers).log_evidence for answers in ({"2": 2}, {"2a": True}))
    assert ng.predict(model, {"2a": True})["2b"].chance_right == pytest.approx(math.exp(both - first))


def test_too_many_shared_auxiliary_skills_give_a_bound_that_is_marked(monkeypatch):
    model = apply(equations(), AddLink(question="1", skill="method"))
    exact = ng.predict(model, {"1": True})["2"]
    monkeypatch.setattr(prediction, "MOST_SHARED", 0)
    found = ng.predict(model, {"1": True})["2"]
    assert (exact.exact, found.exact) == (True, False)
    assert found.chance_of_marks == pytest.approx(exact.chance_of_marks)
    assert 0 < found.information - exact.information <= found.information_error


@pytest.mark.parametrize("marks", range(3))
def test_marks_in_any_order_tell_of_an_auxiliary_skill_only_with_all_their_steps(marks):
    document = equations("any").to_dict()
    document["questions"][0]["links"] = [{"skill": "method", "lambda": 0.1}]
    document["skills"][1]["links"] = []
    model = ng.Model.from_dict(document)
    chances, information = by_definition(model, {"2": marks}, [[{"1": False}], [{"1": True}]])
    found = ng.predict(model, {"2": marks})["1"]
    assert (found.chance_right, found.information) == pytest.approx((chances[1], information), abs=1e-10)


def test_a_perfect_question_on_an_even_skill_gives_one_bit():
    assert ng.predict(one_question("and", [0.5], [0.0]), {}) == {"q": ng.Prediction(0.5, 1.0, exact=True)}


def test_estimates_are_covered_by_their_errors(monkeypatch):
    model = scattered(14, 90)
    answers = dict(list(learners(model, 1)[0].items())[:25])
    exact = ng.predict(model, answers)
    monkeypatch.setattr(timings, "PREDICTION_BUDGET", 0)
    estimates = ng.predict(model, answers)
    assert not any(estimate.exact for estimate in estimates.values())
    for field in ("chance_right", "information"):
        misses = np.array([getattr(estimates[q], field) - getattr(exact[q], field) for q in exact])
        errors = np.array([getattr(estimate, f"{field}_error") for estimate in estimates.values()])
        assert np.mean(abs(misses) < 2 * errors) >= 0.9
        assert errors.max() < 0.01


def test_a_very_wide_gate_is_estimated():
    found = ng.predict(one_question("or", [0.5] * 300, [0.99] * 300, leak=0.1), {})["q"]
    assert not found.exact
    assert found.chance_right == pytest.approx(1 - 0.9 * 0.995**300, abs=3 * found.chance_right_error)


def test_a_question_without_links_is_exact_whatever_else_is_sampled(use_method, monkeypatch):
    use_method("sampling")
    monkeypatch.setattr(timings, "PREDICTION_BUDGET", 0)
    model = random_model(0, questions=30)
    predictions = ng.predict(model, random_answers(model, 0, asked=0.4))
    assert {found.exact for found in predictions.values()} == {True, False}
    assert all(found.exact == (not model.question(q).links) for q, found in predictions.items())


def test_impossible_answers_are_refused():
    with pytest.raises(ng.ImpossibleAnswersError):
        ng.predict(one_question("or", [0.0], [0.2]), {"q": True})
