"""Overall shares and draws, against brute force."""

import math

import numpy as np
import pytest

from noisygate import timings
from noisygate.inference import (
    chance_of,
    draw_learners,
    full_table,
    part_bearing_on,
    shares,
    skill_shares,
)
from testbed.oracles import any_model, brute_force, chance_right, marked_model, profiles, rich_model
from testbed.workloads import wide, with_ability, with_guessing
from tests.inference.cases import each_kind_of_number, partly_slow
from tests.models import equations


def chance(model, answers):
    return float(sum(weight for _, weight in profiles(model, answers)))


@each_kind_of_number
@pytest.mark.parametrize("method", partly_slow(["enumeration", "enumeration by halves", "elimination"]))
def test_shares(special, method, use_method):
    use_method(method)
    for seed in range(13):
        model = (any_model if seed < 9 else marked_model)(seed, skills=4, special=special)
        found = shares(model)
        assert found.exact
        assert found.skills == pytest.approx(brute_force(model, {}).mastery, abs=1e-12)
        for question in model.questions:
            whole = model.graded_with(question.id)
            is_later = whole and whole.order == "fixed"
            before = dict.fromkeys(whole.steps[: whole.steps.index(question.id)] if is_later else (), True)
            expected = chance(model, before), chance(model, before | {question.id: True})
            assert (found.reached[question.id], found.right[question.id]) == pytest.approx(
                expected, abs=1e-12
            )
        for whole in model.graded:
            expected = [chance(model, {whole.id: marks}) for marks in range(len(whole.steps) + 1)]
            assert found.marks[whole.id] == pytest.approx(expected, abs=1e-12)


def test_shares_of_wide_gates_with_a_general_ability_are_exact():
    model = with_ability(with_guessing(wide(150, 30)))
    by_ability = [{each.id: chance_of(each, {"ability": has}) for each in model.skills[1:]} for has in (0, 1)]
    expected = {each.id: np.mean([chance_of(each, has) for has in by_ability]) for each in model.questions}
    assert shares(model).exact
    assert shares(model).right == pytest.approx(expected)


def test_shares_that_would_take_too_long_are_simulated_and_marked(monkeypatch):
    exact = shares(equations())
    monkeypatch.setattr(timings, "SHARES_BUDGET", 0)
    found = shares(equations())
    assert not found.exact
    assert found.right == pytest.approx(exact.right, abs=0.015)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["enumeration by halves", "elimination"])
def test_conditional_shares_and_parts(seed, method, use_method):
    use_method(method)
    model, names, expected = rich_model(seed), ["s3", "s0", "s2"], np.zeros((2, 2, 2))
    for has, weight in profiles(model, {}):
        expected[tuple(int(has[name]) for name in names)] += weight
    given = skill_shares(model, {"s3": True, "s2": False}).mastery["s0"]
    assert given == pytest.approx(expected[1, 1, 0] / expected[1, :, 0].sum())
    assert shares(part_bearing_on(model, ["q1"])).right["q1"] == pytest.approx(shares(model).right["q1"])


def test_a_part_holds_only_what_it_needs():
    assert [node.id for node in part_bearing_on(equations(), ["1"]).nodes] == ["ability", "expand", "1"]


def test_drawn_learners_follow_the_model():
    model, count = equations(), 40_000
    table = draw_learners(model, count, np.random.default_rng(0)).table()
    for (right, marks), seen in table.value_counts().items():
        expected = chance(model, {"1": bool(right), "2": int(marks)})
        assert seen / count == pytest.approx(expected, abs=4 * math.sqrt(expected / count))
    assert len(table.value_counts()) == 6


@each_kind_of_number
def test_a_gate_gives_its_chance_for_each_profile_singly_and_as_a_table(special):
    for node in (node for seed in range(6) for node in rich_model(seed, special=special).nodes):
        for (*held, outcome), in_table in np.ndenumerate(full_table(node)):
            has = {link.skill: bool(one) for link, one in zip(node.links, held, strict=True)}
            yes = chance_right(node, has)
            expected = float(yes if outcome else 1 - yes)
            assert chance_of(node, has, bool(outcome)) == pytest.approx(expected, rel=1e-12, abs=1e-300)
            assert in_table == pytest.approx(expected, abs=5e-16)
