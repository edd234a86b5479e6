import numpy as np
import pandas as pd
import pytest

import noisygate as ng
from noisygate.inference.exact import chunks
from testbed.oracles import any_model, brute_force, build, random_answers
from testbed.workloads import cohort, scattered
from tests.inference.cases import every_exact_method
from tests.models import equations

MODEL = build({"s": 0.5, "t": 0.5}, {"a": ("and", 0, {"s": 0}), "b": ("and", 0, {"s": 0, "t": 1})})


def answers_in(row):
    return {question: bool(mark) for question, mark in row.dropna().items()}


@every_exact_method
def test_agrees_with_brute_force(special):
    for seed in range(6):
        model = any_model(seed, skills=4, special=special)
        group = [random_answers(model, learner, asked=0.6) for learner in range(14)]
        scores = ng.score_in_detail(model, pd.DataFrame(group, dtype=float))
        for learner, answers in enumerate(group):
            truth = brute_force(model, answers)
            assert scores.status[learner] == ("exact" if truth else "impossible")
            expected = list(truth.mastery.values()) if truth else np.nan
            np.testing.assert_allclose(scores.mastery.loc[learner], expected, atol=1e-11)
            np.testing.assert_array_equal(scores.standard_error.loc[learner], 0 if truth else np.nan)


@pytest.mark.slow
@pytest.mark.parametrize(
    "model",
    [scattered(6, 20), scattered(14, 40), scattered(40, 130)],
    ids=["small", "together", "one by one"],
)
def test_chunks_keep_their_order_and_report_progress(model, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_ENTRIES", 20_000)
    table = cohort(model, 50)
    table = table.mask(np.random.default_rng(0).random(table.shape) < 0.3).iloc[:, :0:-1]
    calls = []
    mastery = ng.score(model, table, progress=lambda *call: calls.append(call))
    assert len(calls) > 1
    assert calls == sorted(set(calls))
    assert calls[-1] == (50, 50)
    expected = pd.DataFrame([ng.infer(model, answers_in(row)).mastery for _, row in table.iterrows()])
    pd.testing.assert_frame_equal(mastery, expected, rtol=0, atol=1e-11)


def test_impossible_learners_are_flagged_and_labels_may_repeat():
    table = pd.DataFrame({"a": [1, 1, 0], "b": [1, 0, 0]}, index=pd.Index(["L1", "L2", "L1"], name="pupil"))
    mastery = ng.score(MODEL, table)
    pd.testing.assert_frame_equal(
        mastery, pd.DataFrame({"s": [1, np.nan, 0], "t": [0.5, np.nan, 0.5]}, index=table.index)
    )
    assert mastery.attrs == {"impossible": ["L2"], "estimates": []}


def test_estimates_are_flagged(use_method):
    use_method("sampling")
    table = pd.DataFrame({"b": [1, 0]}, index=["folded", "coupled"])
    scores = ng.score_in_detail(MODEL, table)
    assert scores.status.tolist() == ["exact", "estimate"]
    assert (scores.standard_error > 0).all(axis=1).tolist() == [False, True]
    assert ng.score(MODEL, table).attrs["estimates"] == ["coupled"]


@pytest.mark.parametrize("dtype", [float, "float32", "Float64", "Int8", "boolean", object, "category"])
def test_kinds_of_column_with_blanks(dtype):
    table = pd.DataFrame({"a": pd.Series([1, 0, None], dtype=dtype)})
    assert ng.score(MODEL, table)["s"].tolist() == [1, 0, 0.5]


@pytest.mark.parametrize("dtype", [bool, int, "uint8"])
def test_kinds_of_column_without_blanks(dtype):
    assert ng.score(MODEL, pd.DataFrame({"a": [1, 0]}, dtype=dtype))["s"].tolist() == [1, 0]


@pytest.mark.usefixtures("each_exact_method")
def test_empty_tables():
    assert ng.score(MODEL, pd.DataFrame()).columns.tolist() == ["s", "t"]
    assert ng.score(MODEL, pd.DataFrame(columns=["a"])).shape == (0, 2)
    np.testing.assert_allclose(ng.score(MODEL, pd.DataFrame(index=["L1"])), [[0.5, 0.5]])
    assert ng.score(ng.Model.blank(), pd.DataFrame(index=["L1"])).shape == (1, 0)


@pytest.mark.parametrize("cell", [2, 0.5, -1, np.inf, "1", "yes", [1]])
def test_a_bad_cell_is_located(cell):
    table = pd.DataFrame({"a": [1, 0], "b": [1, cell]}, index=["L1", "L2"])
    with pytest.raises(ng.AnswersError, match=r"learner 'L2', question 'b': the answer is .* must be 1"):
        ng.score(MODEL, table)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["a", "B"], "column 'B': .*did you mean 'b'"),
        (["a", 7], "column 7"),
        (["a", "a"], "'a' appears twice"),
    ],
)
def test_a_bad_column_is_named(columns, message):
    with pytest.raises(ng.AnswersError, match=message):
        ng.score(MODEL, pd.DataFrame([[1, 1]], columns=columns))


@pytest.mark.parametrize("cell", [3, 0.5, -1, True, "1"])
def test_bad_marks_are_located(cell):
    table = pd.DataFrame({"2": pd.Series([2, cell], dtype=object)}).set_axis(["L1", "L2"])
    with pytest.raises(ng.AnswersError, match=r"learner 'L2', question '2': .* marks from 0 to 2"):
        ng.score(equations(), table)


def test_a_learner_has_marks_or_answers_to_steps_but_not_both():
    table = pd.DataFrame({"2": [1, None], "2a": [None, 1], "2b": [None, 0]}, index=["L1", "L2"])
    np.testing.assert_array_equal(*ng.score(equations(), table).to_numpy())
    with pytest.raises(ng.AnswersError, match="learner 'L1': there are both marks for '2' and an answer"):
        ng.score(equations(), table.fillna({"2b": 0}))
