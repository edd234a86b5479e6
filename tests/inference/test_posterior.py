import gc
import math
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import noisygate as ng
from noisygate import limits
from noisygate.inference import is_exact, mastery_under
from noisygate.inference.arrays import arrays_of
from noisygate.inference.posterior import prepare
from testbed.oracles import EDGES, Truth, agrum, brute_force, build, random_model, rich_model, with_value
from testbed.workloads import (
    WORKLOADS,
    banded,
    learners,
    scattered,
    wide,
    with_ability,
    with_guessing,
    with_prerequisites,
)
from tests.inference.cases import (
    every_exact_method,
    one_question,
    small_case,
)
from tests.models import chain, equations


def assert_agrees(result, truth, tolerance=1e-11):
    assert result.exact
    assert result.mastery == pytest.approx(truth.mastery, abs=tolerance)
    assert result.log_evidence == pytest.approx(truth.log_evidence, abs=tolerance, rel=tolerance)
    assert result.standard_error == dict.fromkeys(truth.mastery, 0)


@every_exact_method
def test_agrees_with_brute_force(special):
    for seed in range(120):
        model, answers, truth = small_case(seed, special)
        if truth:
            assert_agrees(ng.infer(model, answers), truth)
        else:
            with pytest.raises(ng.ImpossibleAnswersError):
                ng.infer(model, answers)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [
        scattered(15, 60, 5),
        scattered(26, 80),
        scattered(60, 40, 3),
        banded(60, 250),
        wide(15, 8),
        WORKLOADS["choice"](),
        WORKLOADS["able-exam"](),
        with_ability(with_prerequisites(banded(50, 200))),
        with_ability(with_guessing(wide(15, 6))),
        rich_model(1, skills=30, questions=40),
    ],
    ids=[
        "exam",
        "course",
        "many components",
        "curriculum",
        "wide",
        "choice",
        "able-exam",
        "syllabus",
        "able-wide",
        "rich",
    ],
)
def test_agrees_with_pyagrum(model):
    for answers in learners(model, 2):
        assert_agrees(ng.infer(model, answers), agrum(model, answers), 1e-9)


@pytest.mark.parametrize(("prior", "lambda_", "leak"), [(0.5, 0.99, 0.1), (1e-4, 0.9, 0.0), (0.5, 0.01, 0.0)])
def test_very_wide_gates_agree_with_a_sum_over_how_many_skills_are_held(prior, lambda_, leak):
    skills, couplings = [f"s{number}" for number in range(150)], 9
    gate = ("or", leak, dict.fromkeys(skills, lambda_))
    model = build(dict.fromkeys(skills, prior), {f"q{number}": gate for number in range(couplings)})
    weights = [
        math.comb(150, held) * prior**held * (1 - prior) ** (150 - held)
        * (1 - (1 - leak) * lambda_**held) ** couplings
        for held in range(151)
    ]  # fmt: skip
    result = ng.infer(model, {question.id: True for question in model.questions})
    assert result.exact
    assert result.log_evidence == pytest.approx(math.log(sum(weights)), abs=1e-10)
    assert list(result.mastery.values()) == pytest.approx(
        [np.average(range(151), weights=weights) / 150] * 150
    )


def test_wide_gates_with_a_general_ability_are_a_mixture_of_two_independent_models():
    able = with_ability(with_guessing(wide(120, 9)))
    (answers,), parts = learners(able, 1), []
    for has_ability in (False, True):
        document = able.to_dict()
        del document["skills"][0]
        for skill in document["skills"]:
            skill["prior"] *= 1 if has_ability else skill["links"][0]["lambda"]
            del skill["links"]
        parts.append(ng.infer(ng.Model.from_dict(document), answers))
    weights = np.exp([part.log_evidence for part in parts])
    mastery = np.average([list(part.mastery.values()) for part in parts], axis=0, weights=weights)
    truth = Truth(dict(zip(parts[0].mastery, mastery, strict=True)), math.log(weights.mean()))
    assert_agrees(ng.infer(able, answers), truth)


@pytest.mark.slow
@pytest.mark.parametrize("auxiliary", [False, True])
def test_a_chain_through_every_skill(auxiliary):
    model, everything = chain(limits.SKILLS, prior=0.9999, auxiliary=auxiliary), 0.9999**limits.SKILLS
    result = ng.infer(model, {"q": True})
    evidence = everything + (1 - everything) * 0.2
    assert result.log_evidence == pytest.approx(math.log(0.9 * evidence))
    assert result.mastery["s0"] == pytest.approx(1 - 0.0001 * 0.2 / evidence, abs=1e-12)


def test_an_auxiliary_skill_without_an_answer_below_it_costs_nothing():
    gates = [plan.exact[0].component.gates for _, plan in (prepare(equations(), {"2": k}) for k in (0, 1))]
    assert [4 in each for each in gates] == [False, True]


@pytest.mark.parametrize("marks", [3, -1, 0.5, True, np.True_, "1", None, math.nan])
def test_marks_out_of_range_are_refused(marks):
    with pytest.raises(ng.AnswersError, match=r"answer to '2' is .* a whole number of marks from 0 to 2"):
        ng.infer(equations(), {"2": marks})


def test_marks_cannot_stand_beside_an_answer_to_a_step():
    with pytest.raises(ng.AnswersError, match="both marks for '2' and an answer to its step '2b'"):
        ng.infer(equations(), {"2b": True, "2": 0})
    assert ng.infer(equations(), {"2": np.float64(1)}) == ng.infer(equations(), {"2a": True, "2b": False})


def test_an_auxiliary_skill_is_in_no_result():
    for query in (partial(ng.sensitivity, skill="ability"), partial(ng.bounds, skills=["ability"])):
        with pytest.raises(ng.ModelError, match="ability is auxiliary"):
            query(equations(), {})


@pytest.mark.usefixtures("each_exact_method")
def test_opposing_evidence_cancels():
    questions = {f"{gate}{n}": (gate, 0.1, {"s": 0.05}) for gate in ("or", "and") for n in range(500)}
    answers = {name: name.startswith("and") for name in questions}
    result = ng.infer(build({"s": 0.3}, questions), answers)
    assert result.mastery["s"] == pytest.approx(0.3, abs=1e-10)
    assert result.log_evidence == pytest.approx(1000 * math.log(0.9) + 500 * math.log(0.05))


@pytest.mark.parametrize("method", ["enumeration", "elimination"])
def test_hundreds_of_couplings_in_one_table_do_not_underflow(method, use_method):
    use_method(method)
    links = {"a": 1 - 2**-7, "b": 1 - 2**-6}
    questions = {f"{gate}{n}": (gate, 2**-10, links) for gate in ("or", "and") for n in range(250)}
    model, answers = build({"a": 0.25, "b": 0.5}, questions), {name: "or" in name for name in questions}
    truth = brute_force(model, answers)
    assert truth.log_evidence < -2000
    assert_agrees(ng.infer(model, answers), truth)


@pytest.mark.usefixtures("each_exact_method")
def test_answers_that_need_several_vanishing_priors():
    priors = {"a": 1e-300, "b": 3e-300, "c": 1e-300, "d": 1e-300, "e": 0.5}
    pairs = {"p": "ab", "q": "cd", "r": "ae"}
    model = build(priors, {name: ("or", 0, dict.fromkeys(pair, 0.5)) for name, pair in pairs.items()})
    answers = dict.fromkeys(pairs, True)
    assert_agrees(ng.infer(model, answers), brute_force(model, answers))


@pytest.mark.usefixtures("each_exact_method")
def test_a_folded_weight_too_small_for_a_double_still_counts():
    against = dict.fromkeys("vw", ("or", 0.5, {"a": 1e-200}))
    needs = {"p": ("or", 0, {"a": 0.5, "b": 0.5}), "q": ("or", 1e-100, {"a": 0.5, "c": 0.5})}
    model = build({"a": 0.5, "b": 1e-300, "c": 0}, against | needs)
    answers = dict.fromkeys(against, False) | dict.fromkeys(needs, True)
    assert_agrees(ng.infer(model, answers), brute_force(model, answers))


@pytest.mark.usefixtures("each_exact_method")
def test_an_auxiliary_skill_that_all_but_never_fails_is_not_summed_into_nothing():
    model = equations()
    for parameter in (ng.Prior("ability"), ng.Prior("expand"), ng.Prior("factorise"), ng.Prior("formula")):
        model = with_value(model, parameter, 1)
    for skill in ("factorise", "formula"):
        model = with_value(model, ng.Lambda("method", skill), 1e-300)
    model = with_value(model, ng.Leak("2b"), 0)
    assert_agrees(ng.infer(model, {"2": 1}), brute_force(model, {"2": 1}))


@pytest.mark.usefixtures("each_exact_method")
def test_links_that_barely_matter_keep_their_digits():
    model = one_question("or", [0.5, 0.5], [1 - 2**-52, 1 - 2**-50])
    assert_agrees(ng.infer(model, {"q": True}), brute_force(model, {"q": True}))


def test_untested_skills_keep_their_priors_to_the_last_digit():
    model = random_model(3, skills=8)
    assert ng.infer(model, {}).mastery == {skill.id: skill.prior for skill in model.skills}


@pytest.mark.usefixtures("each_exact_method")
def test_models_without_skills_or_questions():
    assert ng.infer(ng.Model.blank(), {}) == ng.Result({}, 0.0, True, {})
    assert ng.infer(build({"s": 0.3}, {}), {}).mastery == {"s": 0.3}
    assert ng.infer(build({}, {"q": ("or", 0.25, {})}), {"q": True}).log_evidence == pytest.approx(
        math.log(0.25)
    )


@pytest.mark.parametrize("right", [True, np.True_, 1, np.int8(1), 1.0, Fraction(1)])
def test_ways_to_say_right(right):
    model = one_question("or", [0.5], [0.2], 0.1)
    assert ng.infer(model, {"q": right}) == ng.infer(model, {"q": True})


@pytest.mark.parametrize("answer", ["yes", "1", 2, -1, 0.5, math.nan, None, [1], np.array([1, 0])])
def test_other_answers_are_refused(answer):
    with pytest.raises(ng.AnswersError, match=r"(?s)the answer to 'q' is .* must be True \(right\)"):
        ng.infer(one_question("or", [0.5], [0.2]), {"q": answer})


def test_an_unknown_question_gets_a_hint():
    with pytest.raises(ng.AnswersError, match=r"no question 'Q' \(did you mean 'q'"):
        ng.infer(one_question("or", [0.5], [0.2]), {"Q": True})


@pytest.mark.usefixtures("each_planned_method")
def test_many_settings_at_once_agree_with_brute_force():
    impossible = 0
    for seed in range(8):
        model, answers, _ = small_case(seed, EDGES, skills=4, questions=5)
        parameters = list(model.parameters())[seed % 3 :: 4]
        settings = np.random.default_rng(seed).choice([0, 0.3, 0.8, 1], (14, len(parameters)))
        for setting, row in zip(settings, mastery_under(model, answers, parameters, settings), strict=True):
            changed = model
            for parameter, value in zip(parameters, setting, strict=True):
                changed = with_value(changed, parameter, value)
            truth = brute_force(changed, answers)
            impossible += truth is None
            np.testing.assert_allclose(row, list(truth.mastery.values()) if truth else np.nan, atol=1e-12)
    assert 10 < impossible < 100


def test_settings_in_several_chunks_keep_their_order():
    model, priors = one_question("or", [0.5], [0.2]), np.linspace(0, 1, 150_000)
    mastery = mastery_under(model, {"q": False}, [ng.Prior("s0")], priors[:, None])
    np.testing.assert_allclose(mastery[:, 0], 0.2 * priors / (0.2 * priors + 1 - priors), atol=1e-12)


@pytest.mark.parametrize(
    ("parameter", "value", "message"),
    [
        (ng.Prior("s0"), 1.5, "is 1.5, and must be"),
        (ng.Leak("q"), math.nan, "is nan"),
        (ng.Prior("x"), 0, "no skill"),
    ],
)
def test_bad_settings_are_refused(parameter, value, message):
    with pytest.raises(ng.ModelError, match=message):
        mastery_under(one_question("or", [0.5], [0.2]), {}, [parameter], [[value]])


def test_the_cache_lets_go_of_a_model():
    model = scattered(20, 10)
    assert is_exact(model, {})
    arrays = weakref.ref(arrays_of(model))
    del model
    gc.collect()
    assert arrays() is None


def test_threads_get_the_same_results():
    models = [scattered(6 + seed, 30, seed=seed) for seed in range(10)]
    work = [(model, answers) for model in models for answers in learners(model, 6)]
    with threadpool_limits(2), ThreadPoolExecutor(6) as pool:
        before = threadpool_info()
        together = list(pool.map(lambda job: ng.infer(*job), work))
        assert threadpool_info() == before
    assert together == [ng.infer(model.model_copy(), answers) for model, answers in work]


@pytest.mark.slow
def test_importing_the_package_leaves_out_heavy_libraries():
    code = "import sys, noisygate; print({'pandas', 'streamlit', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
