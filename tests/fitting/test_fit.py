"""Fitting, against brute force, calculus and known numbers."""

import math
from functools import cache
from itertools import islice, pairwise

import numpy as np
import pandas as pd
import pytest

import noisygate as ng
from noisygate.fitting import fit as fitting
from noisygate.fitting.em import squarem
from noisygate.inference import ClassLikelihood, draw_learners
from noisygate.model.edits import Batch, SetNote, SetRange, SetValue, apply
from testbed.oracles import EDGES, any_model, brute_force, build, random_answers, with_value
from testbed.workloads import (
    WORKLOADS,
    banded,
    cohort,
    scattered,
    with_ability,
    with_prerequisites,
)
from tests.inference.cases import partly_slow
from tests.models import equations

each_way_to_count = pytest.mark.parametrize(
    "method", partly_slow(["enumeration", "elimination", "enumeration by halves", "sweep"], quick=2)
)


def simulated(model, count, seed=0, blank=0.15):
    rng = np.random.default_rng(seed)
    table = draw_learners(model, count, rng).table()
    return table.mask(rng.random(table.shape) < blank)


def values_of(model):
    return np.array([setting.value for _, setting in model.settings()])


def with_values(model, values):
    edits = (
        SetValue(parameter=each, value=float(value))
        for each, value in zip(model.parameters(), values, strict=True)
    )
    return apply(model, Batch(edits=tuple(edits)))


def objective(expert, model, table, weight):
    stated, found = values_of(expert), values_of(model)
    free = (stated > 0) & (stated < 1)
    prior = stated[free] @ np.log(found[free]) + (1 - stated[free]) @ np.log1p(-found[free])
    return ng.log_likelihood(model, table).sum() + weight * prior


@pytest.mark.usefixtures("each_exact_method")
def test_the_log_likelihood_agrees_with_brute_force():
    found, expected = [], []
    for seed in range(6):
        model = any_model(seed, skills=4, special=EDGES)
        group = [random_answers(model, learner, asked=0.6) for learner in range(8)]
        found += ng.log_likelihood(model, pd.DataFrame(group, dtype=float)).tolist()
        expected += [truth.log_evidence if (truth := brute_force(model, each)) else -np.inf for each in group]
    assert found == pytest.approx(expected, abs=1e-11)
    assert 0 < found.count(-np.inf) < len(found)


def test_a_log_likelihood_that_cannot_be_exact_is_blank():
    model = WORKLOADS["tangle"]()
    table = cohort(model, 2)
    table.iloc[1, 3:] = np.nan
    assert ng.log_likelihood(model, table).isna().tolist() == [True, False]


@cache
def slopes_by_nudging(seed):
    """A model, a class, and the slopes for every third parameter. They serve every method."""
    model = any_model(seed, skills=4, questions=5)
    table, values = simulated(model, 20), values_of(model)
    nudges = 1e-6 * np.eye(len(values))[seed % 3 :: 3]
    up, down = (
        np.array([ng.log_likelihood(with_values(model, values + sign * nudge), table) for nudge in nudges])
        for sign in (1, -1)
    )
    return model, table, (up - down) / 2e-6


@each_way_to_count
def test_counts_and_slopes_are_the_derivatives_of_the_log_likelihood(method, use_method):
    use_method(method)
    for seed in range(6):
        model, table, slopes = slopes_by_nudging(seed)
        values = values_of(model)
        likelihood, weights = ClassLikelihood(model, table), np.linspace(0, 2, 20)
        successes, failures, _ = likelihood.count(values, weights)
        np.testing.assert_allclose(likelihood.slopes(values)[seed % 3 :: 3], slopes, atol=1e-6)
        np.testing.assert_allclose(
            (successes / values - failures / (1 - values))[seed % 3 :: 3], slopes @ weights, atol=1e-5
        )


@each_way_to_count
def test_no_step_lowers_the_objective(method, use_method):
    use_method(method)
    for seed in range(6):
        expert = any_model(seed, skills=4, special=EDGES * (seed % 2))
        goal = fitting.objective_for(
            expert, simulated(any_model(seed, skills=4, special=EDGES * (seed % 2)), 40, 1), 3 * (seed % 3)
        )
        plain = [goal.at(values_of(expert))]
        for _ in range(4):
            plain.append(goal.at(plain[-1].following))
        assert all(later.objective > earlier.objective for earlier, later in pairwise(plain))
        quick = [point.objective for point in islice(squarem(goal, plain[0]), 4)]
        assert quick == sorted(quick)
        assert quick[-1] > plain[-1].objective


def test_a_stride_that_overshoots_gives_way_to_a_plain_step():
    goal = fitting.objective_for(scattered(4, 10), simulated(scattered(4, 10, seed=1), 30), 0)
    points = list(islice(squarem(goal, goal.at(goal.likelihood.values)), 40))
    assert all(
        later.objective >= goal.at(point.following).objective - 1e-9 for point, later in pairwise(points)
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["enumeration", "elimination"])
@pytest.mark.parametrize("expert", [equations(), any_model(4, skills=4), any_model(3, skills=4)])
def test_no_single_change_improves_a_fit(expert, method, use_method):
    use_method(method)
    table = simulated(with_value(expert, next(expert.parameters()), 0.2), 60)
    found = ng.fit(expert, table, weight=4)
    assert found.converged
    assert found.log_likelihood == pytest.approx(ng.log_likelihood(found.model, table).sum())
    best = objective(expert, found.model, table, 4)
    for parameter, setting in found.model.settings():
        if expert.setting(parameter).value in (0, 1):
            assert setting == expert.setting(parameter)
            continue
        for factor in (0.97, 1.03):
            odds = factor * setting.value / (1 - setting.value)
            assert (
                objective(expert, with_value(found.model, parameter, odds / (1 + odds)), table, 4)
                < best + 1e-4
            )


@pytest.mark.slow
def test_a_large_class_gives_back_the_numbers_that_made_it():
    document = with_ability(with_prerequisites(scattered(5, 30, 2))).to_dict()
    truth = ng.Model.from_dict(document | {"graded": [{"id": "marks", "steps": ["q3", "q4", "q5"]}]})
    true = values_of(truth)
    start = with_values(truth, np.where(true > 0, (true + 0.5) / 2, 0))
    table = simulated(truth, 5000)
    found = ng.fit(start, table, weight=1)
    values, slopes = values_of(found.model)[true > 0], ClassLikelihood(truth, table).slopes(true)[true > 0]
    information = slopes @ slopes.T + np.diag(1 / (values * (1 - values)))
    misses, errors = values - true[true > 0], np.sqrt(np.diag(np.linalg.inv(information)))
    assert np.abs(values_of(start) - true).mean() > 0.1
    assert np.median(np.abs(misses)) < 0.02
    assert 0.6 < np.sqrt(np.mean((misses / errors) ** 2)) < 1.3
    assert ng.infer(found.model, {}).mastery == pytest.approx(ng.infer(truth, {}).mastery, abs=0.03)


@pytest.mark.slow
def test_beyond_enumeration_a_class_improves_a_rough_model():
    truth = with_ability(with_prerequisites(banded(30, 90)))
    true = values_of(truth)
    start = with_values(truth, np.where(true > 0, (true + 0.5) / 2, 0))
    found, unseen = ng.fit(start, simulated(truth, 60, blank=0)), simulated(truth, 200, seed=1, blank=0)
    rough, fitted, best = (ng.log_likelihood(model, unseen).mean() for model in (start, found.model, truth))
    assert found.converged
    assert (rough + best) / 2 < fitted < best


COIN = build({}, {"q": ("or", 0.2, {}), "unasked": ("or", 0.3, {})})
HEADS = pd.DataFrame({"q": [1] * 15 + [0] * 5})


@pytest.mark.parametrize(
    ("extra", "weight", "counts_as"),
    [
        ({}, 10, 10),
        ({}, 0, 0),
        ({"leak_is_default": True}, 10, 5),
        ({"leak_range": [0.1, 0.3]}, 10, 63),
        ({"leak_range": [0.1, 0.3]}, 0, 0),
    ],
)
def test_the_expert_counts_as_so_many_learners(extra, weight, counts_as):
    document = COIN.to_dict()
    document["questions"][0] |= extra | {"leak_note": "A hunch"}
    fitted = ng.fit(ng.Model.from_dict(document), HEADS, weight=weight).model
    setting = fitted.setting(ng.Leak("q"))
    assert setting.value == pytest.approx((15 + 0.2 * counts_as) / (20 + counts_as))
    assert (setting.source, setting.note, setting.origin.heads, setting.origin.tosses) == (
        "fitted",
        "A hunch",
        15,
        20,
    )
    assert fitted.question("unasked") == COIN.question("unasked")


def test_a_range_without_width_pins_its_number():
    pinned = apply(COIN, SetRange(parameter=ng.Leak("q"), range=(0.2, 0.2)))
    assert ng.fit(pinned, HEADS).model == pinned


def test_impossible_learners_are_named_and_left_out():
    model = build({"s": 0.5}, dict.fromkeys("ab", ("and", 0, {"s": 0})))
    table = pd.DataFrame({"a": [1, 1, 1, 0], "b": [1, 0, 1, 0]}, index=["L1", "L2", "L3", "L4"])
    found = ng.fit(model, table, weight=0)
    assert (found.impossible, found.model.skill("s").prior) == (("L2",), pytest.approx(2 / 3))
    assert found.log_likelihood == pytest.approx(2 * math.log(2 / 3) + math.log(1 / 3))


def test_it_is_deterministic_reports_progress_and_says_when_it_has_not_converged(monkeypatch):
    model, calls = scattered(5, 12), []
    table = simulated(scattered(5, 12, seed=1), 80)
    found = ng.fit(model, table, progress=lambda *call: calls.append(call))
    assert found == ng.fit(model.model_copy(), table.copy())
    assert (calls, calls[-1]) == (sorted(calls), (100, 100))
    assert len(set(calls)) > 3
    monkeypatch.setattr(fitting, "MOST_ROUNDS", 2)
    assert (found.converged, ng.fit(model, table).converged) == (True, False)


def test_with_no_learners_or_no_numbers_nothing_changes():
    assert ng.fit(equations(), pd.DataFrame()) == ng.Fit(equations(), 0.0, converged=True)
    assert ng.fit(ng.Model.blank(), pd.DataFrame(index=["L1"])).model == ng.Model.blank()


def test_a_tangled_model_is_refused_with_the_reason():
    model = WORKLOADS["tangle"]()
    with pytest.raises(ng.AnswersError, match="tie too many skills together"):
        ng.fit(model, cohort(model, 30))


@pytest.mark.parametrize("weight", [-1, math.nan, math.inf, "10"])
def test_a_bad_weight_is_refused(weight):
    with pytest.raises(ng.ModelError, match="must be a number of learners"):
        ng.fit(COIN, HEADS, weight=weight)


def test_a_note_of_the_greatest_length_is_kept():
    noted = apply(COIN, SetNote(parameter=ng.Leak("q"), note="n" * 5000))
    assert ng.fit(noted, HEADS).model.question("q").leak_note == "n" * 5000
