"""Planted faults are found and mended. benchmarks/suggestions.py measures how often."""

import re
from functools import cache

import numpy as np
import pytest

import noisygate as ng
from noisygate.elicitation.working_out import revise
from noisygate.fitting.diagnosis import FEWEST_LEARNERS, diagnose
from noisygate.inference import draw_learners
from noisygate.model.edits import Delete, apply
from testbed.faults import FAULTS, SOUND, is_found
from testbed.oracles import build, with_value
from tests.inference.cases import partly_slow
from tests.models import equations


@cache
def planted(name):
    case = FAULTS[name](seed=1, size=500)
    return case, diagnose(case.model, case.table)


@pytest.mark.parametrize("name", partly_slow([*reversed(FAULTS)], quick=2))
def test_a_planted_fault_is_the_one_suggestion_and_its_edit_mends_it(name):
    case, (found,) = planted(name)
    assert is_found(case, [found])
    mended = revise(case.model, found.edit)
    assert not is_found(case, diagnose(mended, case.table))
    before, after = (ng.log_likelihood(model, case.table).sum() for model in (case.model, mended))
    assert after > before + 5


@pytest.mark.slow
@pytest.mark.parametrize("name", SOUND)
def test_a_sound_drawing_gets_no_suggestion(name):
    calls = []
    for size in (30, 300):
        model, table, *_ = SOUND[name](seed=2, size=size)
        assert diagnose(model, table, progress=lambda *call: calls.append(call)) == []
    assert calls == [(done, 5) for done in range(1, 6)] * 2


def test_the_evidence_for_a_wrong_key_counts_real_answers():
    case, (found,) = planted("a test with a wrong key")
    _, stronger, weaker, _ = map(int, re.findall(r"\d+", found.message))
    assert stronger < weaker == case.table["q0"].sum() - stronger


def test_a_link_is_not_called_needless_where_some_answers_are_impossible_without_it():
    rows = {"sure": ("or", 0.0, {"a": 0.3}), **{f"q{n}": ("and", 0.1, {"a": 0.2}) for n in range(4)}}
    model = build({"a": 0.5}, rows)
    table = draw_learners(
        with_value(model, ng.Lambda("sure", "a"), 0.95), 300, np.random.default_rng(0)
    ).table()
    assert 0 < table["sure"].sum() < 20
    assert diagnose(model, table) == []


def test_marks_junctions_and_blanks_are_checked_too():
    rng = np.random.default_rng(0)
    table = draw_learners(equations(), 3000, rng).table()
    table = table.mask(rng.random(table.shape) < 0.1)
    assert diagnose(equations(), table) == []
    assert diagnose(apply(equations(), Delete(nodes=("ability",))), table.head(FEWEST_LEARNERS - 1)) == []
