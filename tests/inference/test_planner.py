import tracemalloc

import pytest

import noisygate as ng
from noisygate import timings
from noisygate.inference import is_exact
from noisygate.inference.arrays import arrays_of
from noisygate.inference.exact.elimination import MinDegree, MinFill, greedy_order
from noisygate.inference.posterior import prepare
from testbed.oracles import build
from testbed.workloads import banded, scattered, wide, with_ability
from tests.inference.cases import all_fired


def plan_for(model):
    return prepare(model, all_fired(model))[1]


@pytest.mark.parametrize(
    ("model", "methods"),
    [
        (banded(40, 300), ["Elimination"]),
        (wide(200, 12), ["Sweep"]),
        (wide(3000, 1), ["Sweep"]),
        (wide(12, 60), ["Elimination"]),
        (with_ability(wide(200, 12)), ["Conditioned"]),
        (with_ability(banded(40, 300)), ["Elimination"]),
    ],
)
def test_the_method_suits_the_shape(model, methods):
    plan = plan_for(model)
    assert [type(method).__name__ for method in plan.exact] == methods
    assert not plan.sampled


@pytest.mark.parametrize(
    "model", [scattered(100, 600, 6), scattered(26, 900, 6), wide(200, 24), wide(22, 60)]
)
def test_what_would_not_fit_is_found_out_without_allocating_it(model):
    tracemalloc.start()
    exact = is_exact(model, all_fired(model))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert not exact
    assert peak < 10e6


def test_minimum_fill_finds_smaller_tables_than_minimum_degree():
    models = (scattered(34, 60, seed=seed) for seed in range(8))
    graphs = [[scope for scope in arrays_of(model).scopes if len(scope) > 1] for model in models]
    fewest, least = (sum(greedy_order(kind(each))[1] for each in graphs) for kind in (MinDegree, MinFill))
    assert least < 0.9 * fewest


def test_components_share_one_budget():
    gates = {
        f"q{part}-{number}": ("or", 0.1, {f"s{part}-{skill}": 0.9 for skill in range(60)})
        for part in range(8)
        for number in range(18)
    }
    plan = plan_for(build({skill: 0.5 for _, _, links in gates.values() for skill in links}, gates))
    assert plan.exact
    assert plan.sampled
    assert sum(method.cost.case_seconds for method in plan.exact) <= timings.EXACT_BUDGET


@pytest.mark.slow
@pytest.mark.parametrize("model", [scattered(24, 70), wide(16, 24), wide(60, 14)])
def test_the_estimate_of_memory_holds(model):
    entries = max(method.cost.case_entries for method in plan_for(model).exact)
    tracemalloc.start()
    ng.sensitivity(model, all_fired(model), "s1")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2 * 8 * entries
