"""Fixtures that steer the planner, so that every method meets the same small cases."""

import pytest

from noisygate import timings
from noisygate.inference import planner
from noisygate.inference.exact import enumeration_plan, sweep
from noisygate.inference.sampling import annealing


@pytest.fixture
def use_method(monkeypatch):
    def use(name):
        monkeypatch.undo()
        enumeration_plan.plan_enumeration.cache_clear()
        if name.startswith("enumeration"):
            monkeypatch.setattr(timings, "ENUMERATION_PER_PROFILE", 1e-15)
            monkeypatch.setattr(timings, "ENUMERATION_PER_PRODUCT", 0)
        else:
            monkeypatch.setattr(enumeration_plan, "MOST_PROFILES", 0)
        if name == "enumeration by halves":
            monkeypatch.setattr(enumeration_plan, "FLAT_ENTRIES", 0)
        if name == "elimination":
            monkeypatch.setattr(planner, "plan_conditioned", lambda *_: None)
        if name.startswith("sweep"):
            monkeypatch.setattr(planner, "plan_elimination", lambda *_: None)
        if name == "sweep without memory":
            monkeypatch.setattr(sweep, "KEPT_ENTRIES", 1)
        if name == "sampling":
            monkeypatch.setattr(timings, "EXACT_BUDGET", 0)
            monkeypatch.setattr(annealing, "_CHAINS_PER_ISLAND", (4, 16))

    yield use
    enumeration_plan.plan_enumeration.cache_clear()


@pytest.fixture(
    params=["enumeration", "enumeration by halves", "elimination", "sweep", "sweep without memory"]
)
def each_exact_method(request, use_method):
    use_method(request.param)


@pytest.fixture(params=["elimination", "sweep"])
def each_planned_method(request, use_method):
    use_method(request.param)
