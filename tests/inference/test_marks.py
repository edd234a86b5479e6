"""Marks in any order. Brute force lists every way to earn them, and pyAgrum counts them in a node."""

import math
from functools import cache

import numpy as np
import pandas as pd
import pytest

import noisygate as ng
from noisygate import limits, timings
from noisygate.inference import (
    ClassLikelihood,
    draw_learners,
    mastery_without,
    parameter_curves,
    shares,
)
from noisygate.model.edits import AddLink, apply
from testbed.oracles import (
    EDGES,
    agrum,
    brute_force,
    marked,
    marked_model,
    profiles,
    random_answers,
    ways_to_answer,
)
from testbed.workloads import WORKLOADS, banded, learners, scattered, with_ability, with_guessing, with_marks
from tests.inference.cases import (
    every_exact_method,
    possible_cases,
    small_case,
)
from tests.inference.test_conflicts import error_from
from tests.inference.test_curves import assert_follows_brute_force, truths
from tests.inference.test_posterior import assert_agrees
from tests.inference.test_sampling import assert_covered


def two_marks(order="any"):
    return marked({"a": 0.5, "b": 0.5}, {f"q{s}": ("and", 0.1, {s: 0.2}) for s in "ab"}, order=order)


def test_one_mark_of_two_does_not_say_which():
    either = 0.5 * (0.9 * 0.46 + 0.1 * 0.54) / (2 * 0.54 * 0.46)
    assert ng.infer(two_marks(), {"q": 1}).mastery == pytest.approx({"a": either, "b": either})
    in_order = ng.infer(two_marks("fixed"), {"q": 1}).mastery
    assert in_order == pytest.approx({"a": 0.9 / 1.08, "b": 0.1 / 0.92})


@every_exact_method
def test_mastery_agrees_with_brute_force(special):
    for seed in range(45):
        model, answers, truth = small_case(seed, special, make=marked_model)
        if truth:
            assert_agrees(ng.infer(model, answers), truth)
        else:
            error_from(model, answers)


@cache
def mixed_class(seed, special):
    """Some learners have marks, and the others answers to some of the steps."""
    model = marked_model(seed, special=special)
    by_step = model.model_copy(update={"graded": ()})
    group = [random_answers(model if learner % 3 else by_step, learner, asked=0.6) for learner in range(14)]
    return model, pd.DataFrame(group, dtype=float), [brute_force(model, answers) for answers in group]


@every_exact_method
def test_a_class_with_columns_for_marks_and_for_steps(special):
    for model, table, expected in (mixed_class(seed, special) for seed in range(6)):
        mastery, logs = ng.score(model, table), ng.log_likelihood(model, table)
        for learner, truth in enumerate(expected):
            wanted = list(truth.mastery.values()) if truth else np.nan
            np.testing.assert_allclose(mastery.loc[learner], wanted, atol=1e-11)
            assert logs[learner] == pytest.approx(
                truth.log_evidence if truth else -np.inf, abs=1e-11, rel=1e-11
            )


def test_marks_and_a_step_of_them_are_refused_together():
    with pytest.raises(ng.AnswersError, match="both marks for 'q' and an answer to its step 'qb'"):
        ng.infer(two_marks(), {"q": 1, "qb": True})
    with pytest.raises(ng.AnswersError, match="learner 1: there are both marks for 'q'"):
        ng.score(two_marks(), pd.DataFrame({"q": [1, 1], "qb": [None, 1]}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [WORKLOADS["marked-exam"](), with_marks(scattered(24, 30)), with_ability(with_marks(banded(50, 90), 3))],
    ids=["exam", "course", "syllabus"],
)
def test_larger_models_agree_with_pyagrum(model, monkeypatch):
    monkeypatch.setattr("noisygate.inference.marks._GROUP_ENTRIES", 40)
    for answers in learners(model, 2):
        assert_agrees(ng.infer(model, answers), agrum(model, answers), 1e-9)


def test_marks_beside_very_wide_gates_stay_exact():
    skills = [f"s{number}" for number in range(60)]
    gates = {f"w{number}": ("or", 0.1, dict.fromkeys(skills, 0.97)) for number in range(4)}
    steps = {f"q{skill}": ("and", 0.1, {skill: 0.2}) for skill in skills[:3]}
    model, answers = (
        marked(dict.fromkeys(skills, 0.5), gates | steps, list(steps)),
        dict.fromkeys(gates, True),
    )
    ways = [ng.infer(model, answers | way) for way in ways_to_answer(model, "q", 1)]
    weights = np.exp([way.log_evidence for way in ways])
    found = ng.infer(model, answers | {"q": 1})
    assert found.log_evidence == pytest.approx(math.log(weights.sum()))
    expected = np.average([list(way.mastery.values()) for way in ways], axis=0, weights=weights)
    assert list(found.mastery.values()) == pytest.approx(expected)


@pytest.mark.usefixtures("each_exact_method")
def test_the_most_marks_are_binomial_even_where_a_double_cannot_hold_their_chance():
    model = marked({"s": 0.5}, {f"q{step}": ("or", 1e-30, {"s": 1 - 2**-53}) for step in range(limits.STEPS)})
    found = ng.infer(model, {"q": 40})
    assert found.log_evidence == pytest.approx(
        math.log(math.comb(limits.STEPS, 40) / 2) - 40 * 53 * math.log(2)
    )
    assert found.mastery == {"s": 1}


@every_exact_method
def test_every_curve_agrees_with_brute_force(special):
    for model, answers, _ in possible_cases(7, special, skills=3, questions=6, make=marked_model):
        by_skill = {skill.id: ng.sensitivity(model, answers, skill.id) for skill in model.reported_skills}
        for parameter in model.parameters():
            curves = {skill: curves[parameter] for skill, curves in by_skill.items()}
            assert_follows_brute_force(curves, model, answers, parameter)


@pytest.mark.usefixtures("each_planned_method")
def test_every_skill_for_one_parameter():
    for seed in range(6):
        model, answers, _ = small_case(seed, EDGES, skills=3, questions=6, make=marked_model)
        for parameter in model.parameters():
            if any(truths(model, tuple(answers.items()), parameter)):
                assert_follows_brute_force(
                    parameter_curves(model, answers, parameter), model, answers, parameter
                )


@pytest.mark.parametrize(
    "special", [pytest.param((), marks=pytest.mark.slow), EDGES], ids=["ordinary", "zeros and ones"]
)
@pytest.mark.usefixtures("each_exact_method")
def test_expected_counts_are_those_of_the_ways_to_earn_the_marks(special):
    for model, answers, truth in possible_cases(8, special, skills=4, questions=6, make=marked_model):
        ways = [{}]
        for answer in answers.items():
            ways = [way | more for way in ways for more in ways_to_answer(model, *answer)]
        total = math.exp(truth.log_evidence)
        weights = np.array([float(sum(weight for _, weight in profiles(model, way))) / total for way in ways])
        whole = ClassLikelihood(model, pd.DataFrame([answers], dtype=float))
        by_step = ClassLikelihood(model, pd.DataFrame(ways, dtype=float))
        found, expected = whole.count(whole.values, np.ones(1)), by_step.count(whole.values, weights)
        np.testing.assert_allclose(found[:2], expected[:2], atol=1e-9)
        is_free = (whole.values > 0) & (whole.values < 1)
        slopes = whole.slopes(whole.values)[:, 0], by_step.slopes(whole.values) @ weights
        np.testing.assert_allclose(*(each[is_free] for each in slopes), atol=1e-9)


@pytest.mark.usefixtures("each_planned_method")
def test_learners_with_marks_and_learners_with_steps_count_together_as_they_do_alone():
    model, table = with_guessing(two_marks()), pd.DataFrame({"q": [1, None, 2], "qa": [None, 0, None]})
    together, alone = (
        ClassLikelihood(model, table),
        [ClassLikelihood(model, table[n : n + 1]) for n in range(3)],
    )
    values = together.values
    np.testing.assert_allclose(
        together.slopes(values), np.hstack([one.slopes(values) for one in alone]), atol=1e-12
    )
    np.testing.assert_allclose(
        together.count(values)[:2], np.sum([one.count(values)[:2] for one in alone], axis=0)
    )


def test_fitting_to_marks_alone_finds_the_numbers_of_each_step():
    def model(lambdas):
        steps = {
            f"q{skill}": ("and", 0.1, {skill: value}) for skill, value in zip("ab", lambdas, strict=True)
        }
        plain = {f"{skill}{n}": ("and", 0.1, {skill: 0.2}) for skill in "ab" for n in range(4)}
        return marked({"a": 0.5, "b": 0.5}, steps | plain, list(steps))

    table = draw_learners(model([0.1, 0.7]), 6000, np.random.default_rng(0)).table()
    fitted = ng.fit(model([0.4, 0.4]), table).model
    assert [fitted.link(f"q{skill}", skill).lambda_ for skill in "ab"] == pytest.approx([0.1, 0.7], abs=0.05)


def test_taking_marks_back():
    for model, answers, _ in possible_cases(6, (), make=marked_model):
        for name, row in zip(answers, mastery_without(model, answers, list(answers)), strict=True):
            others = {other: answer for other, answer in answers.items() if other != name}
            assert row.tolist() == pytest.approx(list(brute_force(model, others).mastery.values()))


def test_steps_can_be_predicted_after_a_wrong_one_but_not_after_the_marks():
    assert list(ng.predict(two_marks(), {"qa": False})) == ["qb"]
    assert ng.predict(two_marks(), {"q": 0}) == {}


def test_a_score_between_two_possible_ones_can_be_impossible():
    model = marked({"s": 0.5}, dict.fromkeys(["qa", "qb"], ("and", 0, {"s": 0})))
    assert shares(model).marks["q"] == (0.5, 0, 0.5)
    assert str(error_from(model, {"q": 1})).endswith(
        "“q” with 1 mark. Check the answer, "
        "or move each number of exactly 0 or 1 in the marks of “q” a little."
    )


@pytest.mark.slow
@pytest.mark.parametrize("special", [(), (0.0, 0.0, 1.0)], ids=["ordinary", "hard links"])
def test_estimates_are_covered_by_their_errors(special, use_method):
    misses, errors, on_curves, curve_errors = [], [], [], []
    for seed in range(6):
        model = marked_model(seed, skills=10, questions=36, special=special)
        (answers,), parameter = learners(model, 1, seed), list(model.parameters())[-1 - 5 * seed]
        found = []
        for method in ("elimination", "sampling"):
            use_method(method)
            curves = dict(ng.sensitivity(model, answers, "s0")) | parameter_curves(model, answers, parameter)
            found.append((ng.infer(model, answers), curves))
        (exact, exact_curves), (estimate, curves) = found
        assert not estimate.exact
        misses += [estimate.mastery[skill] - exact.mastery[skill] for skill in exact.mastery]
        errors += estimate.standard_error.values()
        for key, curve in curves.items():
            on_curves += [curve(value) - exact_curves[key](value) for value in (0.02, 0.5, 0.98)]
            curve_errors += [curve.standard_error_at(value) for value in (0.02, 0.5, 0.98)]
    assert_covered(misses, errors, typical_error=0.02)
    assert_covered(on_curves, curve_errors, typical_error=0.05)


def test_drawn_learners_attempt_every_step():
    model, count = with_guessing(two_marks()), 40_000
    drawn = draw_learners(model, count, np.random.default_rng(0))
    table = drawn.table(["q", "qa", "qb"])
    assert (table["q"] == table["qa"] + table["qb"]).all()
    assert drawn.answers(3) == {"q": table["q"][3]}
    for marks, seen in table["q"].value_counts().items():
        expected = math.exp(brute_force(model, {"q": marks}).log_evidence)
        assert seen / count == pytest.approx(expected, abs=0.01)
    in_order = draw_learners(two_marks("fixed"), 50, np.random.default_rng(0)).table(["qa", "qb"])
    assert (in_order["qb"].isna() == (in_order["qa"] == 0)).all()


def test_shares_of_scores_that_would_take_too_long_are_simulated_and_marked(monkeypatch):
    exact = shares(two_marks())
    monkeypatch.setattr(timings, "SHARES_BUDGET", 0)
    found = shares(two_marks())
    assert (exact.exact, found.exact) == (True, False)
    assert found.marks["q"] == pytest.approx(exact.marks["q"], abs=0.015)
    assert found.reached == {"qa": 1, "qb": 1}


def test_too_many_skills_are_refused_when_a_model_is_built_or_edited():
    priors = {f"s{number}": 0.5 for number in range(limits.ANY_ORDER_SKILLS + 1)}
    steps = {f"q{skill}": ("and", 0.1, {skill: 0.2}) for skill in priors}
    refusal = "graded question q: its marks link 11 skills, and the limit for marks in any order is 10; split"
    with pytest.raises(ng.ModelError, match=refusal):
        marked(priors, steps)
    assert marked(priors, steps, order="fixed").graded
    at_limit = marked(priors, steps, list(steps)[1:])
    assert ng.infer(at_limit, {"q": 4}).log_evidence == pytest.approx(math.log(210 * 0.54**4 * 0.46**6))
    with pytest.raises(ng.ModelError, match=refusal):
        apply(at_limit, AddLink(question="qs1", skill="s0"))
