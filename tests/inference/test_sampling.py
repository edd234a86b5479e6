"""Estimates must lie as near the exact results as their standard errors say."""

import random

import numpy as np
import pytest

import noisygate as ng
from noisygate.inference import is_exact, mastery_under, parameter_curves
from noisygate.inference.sampling import annealing
from noisygate.inference.sampling.annealing import Islands
from testbed.oracles import brute_force, build, rich_model, with_value
from testbed.workloads import learners, scattered, with_ability
from tests.inference.cases import all_fired, one_question

# The range of the λs, and the leak.
each_difficulty = pytest.mark.parametrize(
    ("lambdas", "leak"),
    [
        ((0.05, 0.7), 0.1),
        *(pytest.param(*each, marks=pytest.mark.slow) for each in [((0, 0.01), 0.001), ((0, 0), 0)]),
    ],
    ids=["mild", "near 0", "at 0"],
)


def coupled_case(seed, lambdas, leak):
    """Only fired answers are kept, since the others would settle most skills before any sampling."""
    rng = random.Random(seed)
    priors = {f"s{number}": rng.uniform(0.2, 0.8) for number in range(14)}
    scopes = [rng.sample(list(priors), rng.randint(2, 4)) for _ in range(40)]
    gates = [(rng.choice(["or", "and"]), leak, {s: rng.uniform(*lambdas) for s in scope}) for scope in scopes]
    model = build(priors, {f"q{number}": gate for number, gate in enumerate(gates)})
    return model, dict(learners(model, 1, seed)[0].items() & all_fired(model).items())


def linked_case(seed, special):
    model = rich_model(seed, skills=12, questions=30, special=special)
    model = with_ability(model) if seed % 2 else model
    return model, learners(model, 1, seed)[0]


def assert_covered(misses, errors, typical_error):
    misses, errors = np.abs(misses), np.array(errors)
    assert np.mean(misses <= 2 * errors + 1e-9) >= 0.9
    assert np.all(misses <= 4.5 * errors + 1e-9)
    assert 0 < np.median(errors) < typical_error


@pytest.fixture
def both_ways(use_method):
    def run(query, *arguments):
        use_method("elimination")
        exact = query(*arguments)
        use_method("sampling")
        return exact, query(*arguments)

    return run


@each_difficulty
def test_mastery_is_covered(lambdas, leak, both_ways):
    misses, errors = [], []
    for seed in range(8):
        exact, estimate = both_ways(ng.infer, *coupled_case(seed, lambdas, leak))
        assert (exact.exact, estimate.exact, estimate.log_evidence) == (True, False, None)
        misses += [estimate.mastery[skill] - exact.mastery[skill] for skill in exact.mastery]
        errors += estimate.standard_error.values()
    assert_covered(misses, errors, typical_error=0.02)


@pytest.mark.slow
@each_difficulty
@pytest.mark.parametrize("query", ["every parameter", "every skill"])
def test_curves_are_covered(query, lambdas, leak, both_ways):
    misses, errors = [], []
    for seed in range(6):
        model, answers = coupled_case(seed, lambdas, leak)
        if query == "every parameter":
            exact, estimate = both_ways(ng.sensitivity, model, answers, "s1")
        else:
            exact, estimate = both_ways(parameter_curves, model, answers, list(model.parameters())[9 * seed])
        for key, curve in estimate.items():
            assert not curve.exact
            assert set(exact[key].gaps) <= set(curve.gaps)
            for value in {0.0, 0.02, 0.5, 1.0} - set(curve.gaps):
                misses.append(curve(value) - exact[key](value))
                errors.append(curve.standard_error_at(value))
    assert_covered(misses, errors, typical_error=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("special", [(), (0.0, 0.0, 1.0)], ids=["ordinary", "hard links"])
def test_linked_skills_and_floors_are_covered(special, both_ways):
    misses, errors, on_curves, curve_errors = [], [], [], []
    for seed in range(4):
        model, answers = linked_case(seed, special)
        exact, estimate = both_ways(ng.infer, model, answers)
        assert not estimate.exact
        misses += [estimate.mastery[skill] - exact.mastery[skill] for skill in exact.mastery]
        errors += estimate.standard_error.values()
        for query, subject in (
            (ng.sensitivity, "s0"),
            (parameter_curves, list(model.parameters())[3 * seed]),
        ):
            exact, estimate = both_ways(query, model, answers, subject)
            for key, curve in estimate.items():
                for value in {0.02, 0.5, 0.98}:
                    on_curves.append(curve(value) - exact[key](value))
                    curve_errors.append(curve.standard_error_at(value))
    assert_covered(misses, errors, typical_error=0.02)
    assert_covered(on_curves, curve_errors, typical_error=0.05)


@pytest.mark.slow
def test_answers_that_only_rare_skills_explain_get_a_wide_error(both_ways):
    worst = []
    for seed in range(25):
        rng = random.Random(seed)
        priors = {f"s{number}": 10 ** rng.uniform(-20, -1) for number in range(12)}
        links = [{skill: rng.uniform(0, 0.7) for skill in rng.sample(list(priors), 3)} for _ in range(20)]
        model = build(priors, {f"q{number}": ("or", 1e-6, each) for number, each in enumerate(links)})
        exact, found = both_ways(ng.infer, model, all_fired(model))
        worst += [abs(found.mastery[s] - exact.mastery[s]) / (found.standard_error[s] + 1e-9) for s in priors]
    assert 1 < max(worst) < 4.5


def test_the_error_grows_when_one_stray_island_holds_the_evidence():
    means = np.array([0.9] + [0.1] * 15)
    even, stuck = (Islands.of(np.array([lead] + [0.0] * 15), 64).mean_and_error(means)[1] for lead in (0, 20))
    assert even == pytest.approx(np.sqrt(means.var() / 13), rel=1e-3)
    assert stuck == 0.5


def test_two_profiles_with_no_path_between_them_get_their_true_weights(use_method):
    use_method("sampling")
    # Neighbours must differ, so no single skill can change.
    gates = {
        f"{gate}{n}": (gate, 0, {f"s{n}": 0, f"s{n + 1}": 0}) for gate in ("or", "and") for n in range(7)
    }
    model = build({f"s{n}": 0.56 if n % 2 else 0.5 for n in range(8)}, gates)
    result, truth = ng.infer(model, all_fired(model)), brute_force(model, all_fired(model))
    assert abs(result.mastery["s0"] - truth.mastery["s0"]) < 3 * result.standard_error["s0"] < 0.3


def test_chains_that_never_reach_a_possible_profile_admit_to_knowing_nothing(use_method):
    use_method("sampling")
    against = {f"no{n}": ("or", 0, {"a": 1e-300, "b": 1e-300}) for n in range(2)}
    model = build({"a": 0.5, "b": 0.5}, against | {"yes": ("or", 0, {"a": 0.5, "b": 0.5})})
    result = ng.infer(model, {"no0": False, "no1": False, "yes": True})
    assert result.standard_error == {"a": 0.5, "b": 0.5}


def test_an_estimated_curve_passes_through_the_estimate(use_method):
    use_method("sampling")
    model, answers = coupled_case(0, (0.05, 0.7), 0.1)
    result = ng.infer(model, answers)
    assert result == ng.infer(model.model_copy(), answers)
    assert mastery_under(model, answers, [], [[]])[0].tolist() == list(result.mastery.values())
    for parameter, curve in ng.sensitivity(model, answers, "s1").items():
        assert curve(model.setting(parameter).value) == pytest.approx(result.mastery["s1"], abs=1e-9)
        assert result.standard_error["s1"] - 1e-9 <= curve.standard_error < 2 * result.standard_error["s1"]


@pytest.mark.parametrize("skill", ["s0", "s1"])
def test_a_curve_admits_to_not_having_seen_a_state_without_weight(skill, use_method):
    use_method("sampling")
    model = one_question("or", [0.0, 0.5, 0.5], [0.1, 0.5, 0.5], leak=0.1)
    curve = ng.sensitivity(model, {"q": True}, skill)[ng.Prior("s0")]
    assert (curve.gaps, curve.standard_error_at(0.5)) == ((), 0.5)
    assert curve.standard_error < 0.05
    assert skill == "s1" or curve.reach == (0, 1)


def test_a_curve_admits_to_not_having_seen_a_quiet_gate(use_method):
    use_method("sampling")
    model = with_value(one_question("and", [0.5, 0.5], [0.1, 0.5], leak=1.0), ng.Floor("q"), 0.25)
    assert ng.sensitivity(model, {"q": True}, "s0")[ng.Leak("q")].standard_error_at(0.5) == 0.5


@pytest.mark.slow
def test_only_the_tangled_part_of_a_model_is_estimated(monkeypatch):
    document = scattered(45, 250, 6).to_dict()
    apart = one_question("or", [0.3, 0.6], [0.2, 0.4], leak=0.1)
    document["skills"] += [{"id": name, "prior": prior} for name, prior in (("a", 0.3), ("b", 0.6))]
    links = [{"skill": "a", "lambda": 0.2}, {"skill": "b", "lambda": 0.4}]
    document["questions"].append({"id": "q", "gate": "or", "leak": 0.1, "links": links})
    model = ng.Model.from_dict(document)
    answers, truth = all_fired(model), brute_force(apart, {"q": True}).mastery["s0"]
    assert not is_exact(model, answers)
    result = ng.infer(model, answers)
    assert (result.mastery["a"], result.standard_error["a"]) == pytest.approx((truth, 0), abs=1e-12)
    assert 0 < result.standard_error["s0"] < 0.01
    monkeypatch.setattr(annealing, "_CHAINS_PER_ISLAND", (1, 1))  # However rough, they must not move "a".
    curves = ng.sensitivity(model, answers, "a")
    assert curves[ng.Prior("s0")].reach == pytest.approx((truth, truth))
    assert curves[ng.Prior("a")](0.3) == pytest.approx(truth)
