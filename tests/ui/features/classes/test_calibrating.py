"""A class's results and its numbers beside the user's, drawn without a browser."""

import re

import pandas as pd
import pytest

import noisygate as ng
from noisygate import Lambda, timings
from noisygate.fitting.calibration import FEWEST_LEARNERS
from noisygate.model import Share
from noisygate.model.edits import AddSkill, SetValue
from noisygate.ui.core import opinions
from noisygate.ui.core.opinions import key_of
from noisygate.ui.features.classes import calibrated_numbers, teaching
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.classes.updating import Updating
from noisygate.ui.features.sensitivity import learner
from testbed.oracles import build
from tests.fitting.test_calibration import case, values
from tests.ui.features.compare.test_comparison import load_class
from tests.ui.user import User

ONE = case("numbers set by hand", 0)
TABLE = ONE.table[:30].rename(index=lambda row: f"L{row}")


def teacher(folder, model=ONE.model, table=TABLE):
    user = User(folder, model)
    load_class(user, table)
    return user, user.visit.workspace


def show_results(workspace):
    teaching.show_heading(workspace)
    teaching.show_skills(workspace)
    teaching.show_groups(workspace)
    return Classroom.of(workspace).summary().mastery


def show_update(user):
    workspace = user.visit.workspace
    state, table = Updating.of(workspace), calibrated_numbers.class_table(workspace)
    calibrated_numbers.show_summary(workspace, state)
    opinions.show_curve(workspace, calibrated_numbers.show_proposals(workspace, state))
    calibrated_numbers.show_drawing_checks(workspace, state, table)
    return state


def test_results_are_calibrated_from_the_start_and_the_model_stays(page, tmp_path):
    user, workspace = teacher(tmp_path)
    calibrated = ng.score(ng.calibrate(ONE.model, TABLE).model, TABLE)
    assert show_results(workspace) == pytest.approx(calibrated.to_numpy())
    assert "Calibrated to this class" in page["class_summary"]
    user.do("try_learner", row=3)
    learner.show_skills(workspace)
    assert re.search(rf"s4 \d+% → {calibrated['s4'].iloc[3]:.0%}", page["posteriors"])
    user.do("look_at_class", is_calibrated=False)
    assert show_results(workspace) == pytest.approx(ng.score(ONE.model, TABLE).to_numpy())
    assert "your numbers as they are" in page["class_summary"]
    assert user.saved.undo_summary is None


@pytest.mark.parametrize(("model", "is_calibrated"), [(ONE.model, False), (ONE.drawing, True)])
def test_a_very_small_class_is_calibrated_only_where_numbers_are_missing(model, is_calibrated, tmp_path):
    _, workspace = teacher(tmp_path, model, TABLE[: FEWEST_LEARNERS - 1])
    assert Classroom.of(workspace).is_calibrated() == is_calibrated
    _, workspace = teacher(tmp_path, model, TABLE[:FEWEST_LEARNERS])
    assert Classroom.of(workspace).is_calibrated()


def test_a_drawing_gets_results_and_what_has_no_evidence_gets_none(page, tmp_path):
    user, workspace = teacher(tmp_path, ONE.drawing, pd.concat([TABLE, pd.DataFrame(index=["Away"])]))
    user.saved.apply(AddSkill(id="graphs"))
    show_results(workspace)
    assert not re.search("Still to be given|rough guide", page["class_summary"])
    assert "Absent: Away." in page["class_summary"]
    assert "Not tested: “graphs”" in page["class_skills"]
    assert "Away" not in page["class_groups"]


def test_a_reversed_question_is_named_with_the_results(page, tmp_path):
    show_results(teacher(tmp_path, table=TABLE.assign(q2=1 - TABLE["q2"]))[1])
    assert re.findall("Strong learners get “(\\w+)” wrong", page["class_summary"]) == ["q2"]


def test_keeping_is_one_step_that_changes_no_result_and_counts_the_class_once(page, tmp_path):
    user, workspace = teacher(tmp_path)
    before, state = show_results(workspace), show_update(user)
    first = state.offer.proposals[0]
    assert f"You said {100 * first.own.value:.0f}, the class had " in page["opinions"][:200]
    assert re.search(r"\d+ learners change group.* L\d+ “s\d”: \w+ → \w+", page["update_summary"])
    assert user.do("keep_calibrated") == []
    assert len(user.saved.history()) == 2
    assert show_results(workspace) == pytest.approx(before)
    show_update(user)
    assert "not counted twice" in page["update_summary"]
    user.do("undo")
    assert "The model has changed" in user.do("keep_calibrated")[0]
    assert user.saved.model == user.saved.model_at(1)


def test_a_lambda_that_was_set_by_hand_has_a_curve_and_any_row_can_be_left(page, tmp_path, monkeypatch):
    monkeypatch.setattr(opinions, "_ROWS_ON_A_PAGE", 100)
    user, workspace = teacher(tmp_path)
    link = next(one.judged for one in show_update(user).offer.proposals if isinstance(one.judged, Lambda))
    assert f"The chance of “{link.skill}” after one answer, to “{link.question}”" in page["chart"]
    for row in (link, Share("q1")):
        user.do("tick_proposal", row=key_of(row))
    show_update(user)
    assert "Keep these numbers, but for 2" in page["update_summary"]
    user.do("keep_calibrated")
    kept = user.saved.model
    assert (values(kept)[link], kept.question("q1").share) == (
        values(ONE.model)[link],
        ONE.model.question("q1").share,
    )
    assert show_results(workspace) == pytest.approx(ng.score(kept, TABLE).to_numpy())


def test_a_step_that_was_left_out_and_an_impossible_learner_are_told(page, tmp_path, monkeypatch):
    monkeypatch.setattr(timings, "CALIBRATION_BUDGET", 0)
    strict = build({"a": 0.5}, {"q1": ("and", 0, {"a": 0}), "q2": ("and", 0.1, {"a": 0})})
    user, _ = teacher(tmp_path, strict, pd.DataFrame({"q1": [1, 0], "q2": [0, 1]}, index=["Ada", "Bo"]))
    user.saved.apply(SetValue(parameter=ng.Prior("a"), value=0.9))
    show_update(user)
    for words in ("Only the overall shares were calibrated", "no chance: “Bo”."):
        assert words in page["update_summary"]
    assert "at least 15 learners" in page["drawing_checks"]
