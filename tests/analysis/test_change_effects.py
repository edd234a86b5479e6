import itertools
import math

import numpy as np
import pandas as pd
import pytest

from noisygate import Lambda, Leak, Prior, timings
from noisygate.analysis import change_effects
from noisygate.analysis.agreement import agreement, contest
from noisygate.analysis.change_effects import effects_of
from noisygate.elicitation.changes import with_values
from noisygate.inference import draw_learners
from noisygate.model import steps_of
from testbed.oracles import brute_force, with_value
from testbed.workloads import banded, scattered
from tests.models import equations, quiz


def every_learner(*models):
    """The chance of each set of answers under the first model, and what each model concludes from it."""
    items = models[0].items
    for marks in itertools.product(*(range(len(steps_of(item)) + 1) for item in items)):
        truths = [
            brute_force(model, dict(zip((item.id for item in items), marks, strict=True))) for model in models
        ]
        yield math.exp(truths[0].log_evidence), np.array([list(truth.mastery.values()) for truth in truths])


def moved(model):
    values = {
        each: setting.value + (0.3 if setting.value < 0.6 else -0.3) for each, setting in model.settings()
    }
    return values, [[with_values(model.node(each.node), {each: value})] for each, value in values.items()]


@pytest.mark.parametrize("model", [quiz(), equations()], ids=["version 1", "version 2"])
def test_effects_are_those_over_all_possible_learners(model):
    values, changes = moved(model)
    for (parameter, value), effect in zip(values.items(), effects_of(model, changes), strict=True):
        learners = every_learner(model, with_value(model, parameter, value))
        exact = sum(chance * np.abs(before - after).max() for chance, (before, after) in learners)
        assert (effect.shift, effect.is_rough) == (pytest.approx(exact, rel=0.15), False), parameter


@pytest.mark.slow
def test_rough_effects_rank_nearly_as_full_ones_do(monkeypatch):
    model, found = scattered(8, 16), []
    for budget in (0, 1e6):
        monkeypatch.setattr(timings, "INFLUENCE_BUDGET", budget)
        effects = effects_of(model, moved(model)[1])
        assert {effect.is_rough for effect in effects} == {not budget}
        found.append(pd.Series([effect.shift for effect in effects]))
    assert found[0].rank().corr(found[1].rank()) > 0.9


@pytest.mark.slow
def test_a_larger_model_is_not_scored_more_often(monkeypatch):
    calls, score = [], change_effects.score
    monkeypatch.setattr(
        change_effects, "score", lambda *given: calls.append(len(given[0].nodes)) or score(*given)
    )
    monkeypatch.setattr(timings, "INFLUENCE_BUDGET", 0.2)
    monkeypatch.setattr(timings, "SIMULATION_BUDGET", 0.2)
    for model in (banded(8, 20), banded(80, 200)):
        effects_of(model, moved(model)[1])
    assert 0 < calls.count(280) * 280 <= 2 * calls.count(28) * 28


def test_agreement_is_that_over_all_possible_learners():
    models = [quiz(), with_value(quiz(), Prior("add"), 0.05), with_value(quiz(), Lambda("q2", "carry"), 1)]
    same = opposite = 0
    for chance, mastery in every_learner(*models):
        verdicts = (mastery >= 0.7).astype(int) - (mastery <= 0.3)
        same += chance * (np.ptp(verdicts, axis=0) == 0).mean()
        opposite += chance * (np.ptp(verdicts, axis=0) == 2).mean()
    found = agreement(models, 0.7)
    assert abs(found.same - same) < 2 * found.margin < 0.03
    assert found.opposite == pytest.approx(opposite, abs=0.02)
    assert agreement([quiz(), quiz()], 0.8).same == 1
    assert agreement([quiz(), equations()], 0.8) is None


def test_a_class_names_the_best_model_only_when_it_can_tell():
    table = draw_learners(quiz(), 300, np.random.default_rng(0)).table()
    far, near = (with_value(quiz(), Leak("q1"), value) for value in (0.9, 0.11))
    found = contest([far, quiz()], table)
    assert (found.order, found.is_clear, found.learners) == ([1, 0], True, 300)
    assert not contest([near, quiz()], table).is_clear
    assert not contest([far, quiz()], table[:10]).is_clear
    assert contest([quiz(), quiz()], table).is_tied
    certain = contest([quiz(), with_value(quiz(), Leak("q1"), 1)], table)
    assert (certain.impossible, certain.learners) == ([0, (table.q1 == 0).sum()], table.q1.sum())
