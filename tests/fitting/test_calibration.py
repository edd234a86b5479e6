"""Calibration, on classes whose truth is not the expert's model."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import noisygate as ng
from noisygate import Floor, Lambda, Leak, timings
from noisygate.elicitation.working_out import revise
from noisygate.fitting import calibration
from noisygate.fitting.proposals import keeping, proposals
from noisygate.formats.model_file import dumps, loads
from noisygate.inference import draw_learners
from noisygate.model import Share, Together
from noisygate.model.edits import AddLink, AddQuestion, Batch, Delete, SetRange, SetSteps, SetValue
from noisygate.model.judgements import completion, options_of
from testbed import classes
from testbed.oracles import build, rich_model
from testbed.workloads import cohort
from tests.elicitation.population import drawn
from tests.inference.cases import partly_slow
from tests.models import equations

case = cache(classes.case)


def values(model):
    return {each: setting.value for each, setting in model.settings()}


def calibrated(model, *tables):
    """Through a file each time, which must hold all the evidence."""
    for table in tables:
        model = loads(dumps(ng.calibrate(model, table).model))
    return model


@pytest.fixture
def shares_only(monkeypatch):
    monkeypatch.setattr(timings, "CALIBRATION_BUDGET", 0)


@pytest.mark.slow
@pytest.mark.parametrize("kind", classes.KINDS)
def test_verdicts_get_truer_and_a_drawing_alone_beats_the_teachers_numbers(kind):
    cases = [case(kind, seed) for seed in range(6)]

    def judged(model_for):
        found = [ng.score(model_for(one), one.table[:30])[one.has.columns] for one in cases]
        return classes.verdicts(np.concatenate(found), np.concatenate([one.has[:30] for one in cases]))

    own = judged(lambda one: one.model)
    with_numbers = judged(lambda one: ng.calibrate(one.model, one.table[:30]).model)
    without = judged(lambda one: ng.calibrate(one.drawing, one.table[:30]).model)
    assert max(with_numbers.brier, without.brier) < own.brier
    assert with_numbers.claimed - with_numbers.upheld < 0.06
    assert with_numbers.given > 0.75


def test_the_shares_are_those_of_the_recipe(shares_only):
    model = drawn({"a": [], "b": [], "idle": []}, {"p": ["a"], "q": ["a", "b"]})
    model = ng.elicit(model, {"a": 0.8, "p": 0.8, "q": 0.8}, options={"q": 4})
    table = pd.DataFrame({"p": [1] * 18 + [0] * 11, "q": [1] * 10 + [0] * 19})
    found = ng.calibrate(model, table)
    level = (18 + 10 + 2 * 0.8) / (2 * 30)
    p, q = ((right + 6 * level) / 35 for right in (18, 10))
    able = (q - q / 2) / (1 - q / 2)
    wanted = {"a": (level + (p + able) / 2) / 2, "b": able, "idle": 0.5, "p": p, "q": q}
    assert ng.shares(found.model) == pytest.approx(wanted)
    assert (found.shares_only, found.model.together, found.model.question("q").floor) == (
        True,
        0.8,
        pytest.approx(q / 2),
    )
    assert found.log_likelihood == pytest.approx(ng.log_likelihood(found.model, table).sum())


def two_marks(order):
    return revise(
        drawn({"a": [], "b": []}, {"p": ["a"], "q": ["b"]}), SetSteps(id="m", steps=("p", "q"), order=order)
    )


def log_odds(chance):
    return np.log(chance / (1 - chance))


def test_a_later_mark_counts_everyone_and_its_skill_only_those_who_reach_it(shares_only):
    found = calibrated(two_marks("fixed"), pd.DataFrame({"m": [0] * 15 + [1] * 3 + [2] * 12}))
    first, second = found.questions
    assert [(one.share_origin.heads, one.share_origin.tosses) for one in found.questions] == [
        (15, 30),
        (12, 30),
    ]
    assert ng.shares(found)["b"] == pytest.approx(second.share / first.share)


def test_a_total_is_shared_among_marks_in_any_order_as_the_expert_expected(shares_only):
    model = ng.elicit(two_marks("any"), {"p": 0.8, "q": 0.4})
    found = calibrated(model, pd.DataFrame({"m": [0] * 12 + [1] * 12 + [2] * 6}))
    first, second = (one.share_origin.heads for one in found.questions)
    assert first + second == pytest.approx(24)
    assert log_odds(first / 30) - log_odds(second / 30) == pytest.approx(
        log_odds(0.8) - log_odds(0.4), abs=1e-5
    )


def test_a_class_moves_numbers_only_so_far_though_an_expert_can_move_them_further(shares_only):
    model = drawn({"a": []}, {"all": ["a"], "half": ["a"]})
    found = calibrated(model, pd.DataFrame({"all": [1] * 3000, "half": [0, 1] * 1500}))
    assert log_odds(0.1) - log_odds(found.question("all").leak) == pytest.approx(4)
    said = ng.elicit(model, {"a": ng.shares(found)["a"], "all": 0.999})
    assert log_odds(0.1) - log_odds(said.question("all").leak) > 4.5


def test_what_the_expert_fixed_stays():
    one = case("prerequisites", 0)
    fixed = {Lambda("s2", "s0"): 0.0, Leak("q1"): 0.0, ng.Prior("s1"): 1.0, Floor("q4"): 0.2, Together(): 0.3}
    model = revise(one.drawing, Batch(edits=tuple(SetValue(parameter=k, value=v) for k, v in fixed.items())))
    after = calibrated(ng.elicit(model, options={"q0": 4}), one.table[:60])
    assert after.together == fixed.pop(Together())
    assert {each: after.setting(each).value for each in fixed} == fixed
    assert [options_of(after.question(name)) for name in ("q0", "q4")] == [4, 5]


def test_a_number_set_by_hand_moves_only_in_the_last_step(monkeypatch):
    one, link = case("numbers set by hand", 0), Lambda("q0", "s0")
    said = one.model.setting(link).value
    moved = calibrated(one.model, one.table[:100]).setting(link)
    assert (moved.value != said, moved.evidence.said) == (True, said)
    monkeypatch.setattr(timings, "CALIBRATION_BUDGET", 0)
    assert calibrated(one.model, one.table[:100]).setting(link) == one.model.setting(link)


def test_a_narrow_range_holds_a_share_and_that_of_a_pool_does_not(shares_only):
    model = ng.elicit(drawn({"a": []}, {"p": ["a"], "q": ["a"]}), {"p": 0.8, "q": 0.4})
    table = pd.DataFrame({"p": [1] * 12 + [0] * 18, "q": [1] * 24 + [0] * 6})
    sure = revise(model, SetRange(parameter=Share("p"), range=(0.79, 0.81)))
    pooled = ng.pool([ng.elicit(model, {"p": share}) for share in (0.79, 0.81)])
    found = [ng.shares(calibrated(each, table))["p"] for each in (model, pooled, sure)]
    assert found == pytest.approx([(12 + 6 * 0.8) / 36] * 2 + [0.8], abs=0.003)


@pytest.mark.parametrize("kind", partly_slow(["marks in any order", "plain", "numbers set by hand"]))
def test_classes_add_up_and_each_counts_once(kind):
    one = case(kind, 0)
    first, second = one.table[:30], one.table[30:60]
    in_turn, at_once, last = (
        calibrated(one.model, *each) for each in ([first, second], [one.table[:60]], [second])
    )

    def distance(model):
        return np.mean([abs(value - values(at_once)[each]) for each, value in values(model).items()])

    assert distance(in_turn) < distance(last) / 2
    absent = pd.DataFrame(np.nan, index=["absent"], columns=first.columns)
    for again in (first, pd.concat([first.iloc[::-1, ::-1], absent]), second):
        assert values(calibrated(in_turn, again)) == pytest.approx(values(in_turn), abs=1e-9)


def test_a_class_is_known_after_one_question_changes():
    one = case("plain", 0)
    table = one.table[:30]
    model = calibrated(one.model, table)
    longer = revise(model, Batch(edits=(AddQuestion(id="new"), AddLink(question="new", skill="s0"))))
    for changed, answers in [
        (model, table.assign(q0=1 - table["q0"])),
        (revise(model, Delete(nodes=("q0",))), table.drop(columns="q0")),
        (longer, table.assign(new=table["q0"])),
    ]:
        after = calibrated(changed, answers)
        assert after.question("q5") == model.question("q5")
    assert after.question("new").share_origin.tosses == 30


@pytest.mark.slow
@pytest.mark.parametrize("method", [ng.calibrate, ng.fit])
def test_ten_learners_hardly_move_what_thousands_have_settled(method):
    one = case("plain", 1)
    large = method(one.model, one.table[:3000]).model
    after = calibrated(large, 1 - one.table[3000:3010])
    on_questions = (each for each in large.parameters() if each.node in one.table)
    assert max(abs(after.setting(each).value - large.setting(each).value) for each in on_questions) < 0.03


def test_how_many_have_a_skill_comes_partly_from_the_class_at_hand():
    one = case("plain", 1)
    large = calibrated(one.model, one.table[:3000])
    weak = one.table[3000:][one.has[3000:].sum(axis=1) <= 1][:30]
    before, after = (
        np.mean([ng.shares(each)[skill] for skill in one.has]) for each in (large, calibrated(large, weak))
    )
    assert after < (before + one.has.loc[weak.index].to_numpy().mean()) / 2


def test_a_very_large_class_is_sampled_for_the_last_step_alone(monkeypatch):
    monkeypatch.setattr(calibration, "_MOST_FITTED", 50)
    one = case("plain", 0)
    found = ng.calibrate(one.model, one.table[:200])
    assert (
        found.model.question("q0").share_origin.tosses,
        found.model.skill("ability").prior_origin.tosses,
    ) == (
        200,
        50,
    )
    assert found.log_likelihood == pytest.approx(ng.log_likelihood(found.model, one.table[:200]).sum())


@pytest.mark.parametrize("seed", partly_slow(range(15), quick=6))
def test_any_model_and_any_class_give_a_valid_model(seed):
    model, rng = rich_model(seed, special=(0.0, 1.0)), np.random.default_rng(seed)
    table = draw_learners(model, [1, 3, 25][seed % 3], rng).table()
    table = table.apply(lambda column: rng.permutation(column))
    table = table.mask(rng.random(table.shape) < 0.2)
    found = ng.calibrate(model, table)
    assert ng.Model.from_dict(found.model.to_dict()) == found.model
    assert found.impossible == tuple(table.index[ng.log_likelihood(found.model, table) == -np.inf])
    certain = {
        each: value for each, value in values(model).items() if value in (0, 1) and each.key != "prior"
    }
    assert {each: values(found.model)[each] for each in certain} == certain


@pytest.mark.parametrize("answer", [0, 1])
def test_one_learner_drives_no_number_to_a_certainty(answer):
    one = case("plain", 0)
    for model in (one.model, one.drawing):
        found = values(calibrated(model, one.table[:1] * 0 + answer)).values()
        assert 0.001 < min(found) < max(found) < 0.9999


def test_a_class_without_answers_changes_nothing_and_a_wrong_table_is_refused():
    model = build({"a": 0.5}, {"q": ("and", 0.1, {"a": 0.2})})
    assert ng.calibrate(model, pd.DataFrame({"q": [None, None]}, dtype=float)).model == model
    with pytest.raises(ng.AnswersError, match="column 'r'"):
        ng.calibrate(model, pd.DataFrame({"r": [1]}))


def offered(model, table):
    after = ng.calibrate(model, table).model
    return after, proposals(model, after, table, ng.score(after, table))


@pytest.mark.parametrize("is_fitted", [True, False])
@pytest.mark.parametrize("kind", partly_slow(["drawing", "ability by hand", *classes.KINDS], quick=3))
def test_keeping_everything_gives_the_calibrated_model_and_leaves_nothing_to_propose(
    kind, is_fitted, request
):
    if not is_fitted:
        request.getfixturevalue("shares_only")
    one = case(kind if kind in classes.KINDS else "plain", 0)
    model, table = one.drawing if kind == "drawing" else one.model, one.table[:30]
    if kind == "ability by hand":
        model, table = equations(), cohort(equations(), 30)
    after, _ = offered(model, table)
    kept = revise(model, keeping(model, after, [], "Kept"))
    assert values(kept) == pytest.approx(values(after), abs=1e-9)
    assert (offered(kept, table)[1], completion(kept).waiting) == ([], [])


def test_there_is_a_row_for_each_thing_that_was_said_and_each_can_be_left():
    one, link = case("numbers set by hand", 0), Lambda("q0", "s0")
    table = one.table[:100]
    after, rows = offered(one.model, table)
    shares = {row.judged.node: row for row in rows if isinstance(row.judged, Share)}
    assert set(shares) == {*one.has, *table}
    assert (shares["q1"].own.value, shares["q1"].observed) == (
        one.model.question("q1").share,
        table["q1"].mean(),
    )
    assert [row.surprise for row in rows] == sorted((row.surprise for row in rows), reverse=True)
    assert link in [row.judged for row in rows]
    for left in ([Share("q1"), Share("s1"), link], [Together(), Share("q1"), Share("s1"), link]):
        kept = revise(one.model, keeping(one.model, after, left, "Kept"))
        now = ng.shares(kept)
        assert [now[name] for name in ("q1", "s1")] == pytest.approx(
            [shares[name].own.value for name in ("q1", "s1")]
        )
        assert now["s2"] == pytest.approx(ng.shares(after)["s2"])
        assert (kept.setting(link), kept.setting(Leak("q2"))) == (
            one.model.setting(link),
            after.setting(Leak("q2")),
        )
        assert kept.together == (None if Together() in left else 0.8)


def test_a_new_share_releases_a_fitted_question_and_a_new_share_for_its_skill_does_not():
    one = case("plain", 0)
    model = calibrated(one.model, one.table[:30])
    assert ng.elicit(model, {"s0": 0.3}).question("q0") == model.question("q0")
    again = ng.elicit(model, {"q0": 0.35})
    assert (ng.shares(again)["q0"], again.setting(Leak("q0")).source) == (pytest.approx(0.35), "worked out")
