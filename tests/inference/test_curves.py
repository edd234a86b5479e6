import math
import pickle
from functools import cache

import pytest

import noisygate as ng
from noisygate.inference import Curve, arithmetic, parameter_curves
from testbed.oracles import EDGES, brute_force, build, with_value
from testbed.workloads import learners, scattered, wide
from tests.inference.cases import (
    every_exact_method,
    every_planned_method,
    one_question,
    possible_cases,
    small_case,
)

VALUES = (0.0, 1e-200, 0.37, 1 - 1e-9, 1.0)


@cache
def truths(model, answers, parameter):
    return [brute_force(with_value(model, parameter, value), dict(answers)) for value in VALUES]


def assert_follows_brute_force(curves, model, answers, parameter):
    for value, truth in zip(VALUES, truths(model, tuple(answers.items()), parameter), strict=True):
        for skill, curve in curves.items():
            assert curve.exact
            assert all(0 <= end < math.inf for end in curve.ends)
            assert (value in curve.gaps) == (truth is None)
            if truth:
                assert abs(curve(value) - truth.mastery[skill]) <= 1e-10
                j0, j1, e0, e1 = curve.ends
                as_in_a_browser = ((1 - value) * j0 + value * j1) / ((1 - value) * e0 + value * e1)
                assert abs(as_in_a_browser - truth.mastery[skill]) <= 1e-10


@every_exact_method
def test_every_parameter_for_one_skill(special):
    for model, answers, _ in possible_cases(12, special, skills=4, questions=5):
        by_skill = {skill.id: ng.sensitivity(model, answers, skill.id) for skill in model.reported_skills}
        for parameter in model.parameters():
            curves = {skill: curves[parameter] for skill, curves in by_skill.items()}
            assert_follows_brute_force(curves, model, answers, parameter)


@every_planned_method
def test_every_skill_for_one_parameter(special):
    for seed in range(10):
        model, answers, _ = small_case(seed, special, skills=4, questions=5)
        for parameter in model.parameters():
            if any(truths(model, tuple(answers.items()), parameter)):
                curves = parameter_curves(model, answers, parameter)
                assert_follows_brute_force(curves, model, answers, parameter)
            else:
                with pytest.raises(ng.ImpossibleAnswersError):
                    parameter_curves(model, answers, parameter)


@pytest.mark.slow
@pytest.mark.parametrize("model", [scattered(24, 80), scattered(40, 30, 3), wide(40, 14)])
def test_larger_models_agree_with_fresh_inference(model):
    answers = learners(model, 1)[0]
    curves = ng.sensitivity(model, answers, "s1")
    for parameter in list(curves)[:: len(curves) // 12]:
        fresh = ng.infer(with_value(model, parameter, 0.999), answers).mastery["s1"]
        assert curves[parameter](0.999) == pytest.approx(fresh, abs=1e-11)
        assert parameter_curves(model, answers, parameter)["s1"](0.999) == pytest.approx(fresh, abs=1e-11)


@pytest.mark.usefixtures("each_exact_method")
def test_an_end_too_unlikely_for_a_double_is_not_a_gap():
    priors = {"key": 0.5} | dict.fromkeys("abc", 1e-300)
    model = build(priors, {f"q{skill}": ("or", 0, {"key": 0.5, skill: 0.5}) for skill in "abc"})
    answers = {question.id: True for question in model.questions}
    curve = ng.sensitivity(model, answers, "a")[ng.Prior("key")]
    assert curve.gaps == ()
    assert (curve(0), curve(1e-300)) == pytest.approx((1, 0), abs=1e-12)


@pytest.mark.parametrize("leak", [0, 0.1])
def test_vanishing_priors_do_not_send_the_sweep_into_logs(leak, use_method, monkeypatch):
    use_method("sweep")
    gate = ("or", leak, {"a": 0.5, "b": 0.6, "c": 0.9})
    model, answers = (
        build(dict.fromkeys("abc", 1e-300), dict.fromkeys("pqr", gate)),
        dict.fromkeys("pqr", True),
    )
    monkeypatch.setattr(arithmetic, "LOGS", None)
    curves = ng.sensitivity(model, answers, "a")
    for parameter in model.parameters():
        assert_follows_brute_force({"a": curves[parameter]}, model, answers, parameter)


def test_values_can_be_overridden():
    model, answers, _ = small_case(1, ())
    overrides = dict(zip(list(model.parameters())[::5], (0.9, 0.0, 0.2), strict=False))
    changed = model
    for parameter, value in overrides.items():
        changed = with_value(changed, parameter, value)
    assert ng.sensitivity(model, answers, "s0", values=overrides) == ng.sensitivity(changed, answers, "s0")


def test_the_curves_are_a_mapping_that_can_be_pickled():
    model, answers, _ = small_case(2, ())
    curves = ng.sensitivity(model, answers, "s0")
    assert list(curves) == list(model.parameters())
    assert len(curves) == len(list(curves))
    assert all(key not in curves for key in (ng.Prior("x"), ng.Leak("s0"), ng.Lambda("q0", "x"), "s0"))
    assert pickle.loads(pickle.dumps(curves)) == curves


def test_sensitivity_refuses_what_inference_refuses():
    with pytest.raises(ng.ModelError, match="no skill 'x'"):
        ng.sensitivity(one_question("or", [0.5], [0.2]), {}, "x")
    cases = [small_case(seed, EDGES) for seed in range(40)]
    for model, answers, _ in [case for case in cases if case[2] is None]:
        with pytest.raises(ng.ImpossibleAnswersError):
            ng.sensitivity(model, answers, "s0")


def test_a_gap_is_explained():
    model = one_question("or", [0.0], [0.2], leak=0.1)
    curve = ng.sensitivity(model, {"q": True}, "s0")[ng.Leak("q")]
    with pytest.raises(
        ng.ImpossibleAnswersError, match=r"with the guess on “q” at 0\. .*“q” right"
    ) as caught:
        curve(0)
    assert caught.value.conflict == {"q": True}


@pytest.mark.parametrize("ends", [(0.1, 0.9, 0.8, 1.0), (0.7, 0.001, 1.0, 0.002), (1e-9, 0.3, 1e-9, 1.0)])
def test_a_curve_inverts_and_has_its_four_numbers(ends):
    curve = Curve(ends)
    for value in (0.0, 1e-9, 0.3, 0.999, 1.0):
        assert curve(curve.solve(curve(value))) == pytest.approx(curve(value), abs=1e-13)
        assert (curve.a * value + curve.b) / (curve.c * value + curve.d) == pytest.approx(curve(value))
    assert (curve.solve(curve(0)), curve.solve(curve(1))) == (0, 1)
    lowest, highest = curve.reach
    assert [lowest, highest] == sorted([curve(0), curve(1)])
    assert [curve.solve(target) for target in (lowest - 1e-9, highest + 1e-9, math.nan)] == [None] * 3


def test_a_curve_with_a_gap_is_flat_right_up_to_it():
    curve = Curve((0.0, 0.3, 0.0, 1.0))
    assert (curve.gaps, curve.reach, curve(5e-324)) == ((0.0,), (0.3, 0.3), 0.3)
    assert (curve.solve(0.3), curve.solve(0.4)) == (0.5, None)
    with pytest.raises(ng.ImpossibleAnswersError):
        curve(0)


@pytest.mark.parametrize("value", [-0.1, 1.1, math.nan])
def test_a_curve_refuses_values_that_are_not_chances(value):
    with pytest.raises(ng.ModelError, match="between 0 and 1"):
        Curve((0.1, 0.9, 1.0, 1.0))(value)
