"""Models whose judgements an earlier release wrote into notes."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import noisygate as ng
from noisygate import Floor, Lambda, Leak, Prior
from noisygate.elicitation.old_notes import upgraded
from noisygate.fitting.seen_classes import class_digests, has_seen
from noisygate.model.edits import Rename, SetNote, SetValue, apply
from noisygate.model.judgements import completion
from noisygate.store import Store
from tests.models import quiz

FOLDER = Path(__file__).parents[1] / "fixtures" / "version2-notes"
HISTORY = json.loads((FOLDER / "history.json").read_text(encoding="utf-8"))
OLD = ng.load(FOLDER / "model.json")
SAID = {"add": 0.8, "carry": 0.55, "borrow": 0.6, "1": 0.75, "2": 0.5, "5a": 0.7, "5b": 0.4}


def numbers(model):
    return [setting.value for _, setting in model.settings()]


def test_an_old_file_that_is_not_edited_saves_to_the_same_bytes(tmp_path):
    ng.save(OLD, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == (FOLDER / "model.json").read_bytes()


def test_the_notes_become_fields_and_no_number_changes():
    model = upgraded(OLD)
    assert ng.Model.from_dict(model.to_dict()) == model
    assert numbers(model) == numbers(OLD)
    assert {node.id: node.share for node in model.nodes if node.share} == SAID
    assert (model.together, model.question("2").options) == (0.8, 4)
    assert (model.skill("add").share_note, model.question("1").leak_note) == ("Taught twice", "Short sum")
    assert model.skill("borrow").share_range == (0.5, 0.7)
    assert "Worked out" not in json.dumps(model.to_dict())
    sources = [model.setting(each).source for each in (Lambda("2", "add"), Floor("2"), Leak("6"))]
    assert sources == ["set", "worked out", "default"]
    voices = model.link("3", "borrow").lambda_origin.voices
    assert [(one.name, one.value) for one in voices] == [("this model", 0.13), ("Second expert", 0.12)]
    assert [model.setting(each).evidence.said for each in (Leak("4"), Lambda("4", "borrow"))] == [0.2, None]
    assert has_seen(model, class_digests(pd.DataFrame({"4": [1] * 12 + [0] * 8, "6": [1] * 6 + [0] * 14})))
    assert [entry.id for entry in completion(model).waiting] == ["6"]


def test_the_old_shares_hold_when_more_is_said():
    model = ng.elicit(OLD, {"add": 0.7})
    assert {name: ng.shares(model)[name] for name in SAID} == pytest.approx(SAID | {"add": 0.7})
    assert model.link("2", "add").lambda_ == 0.33
    assert model.question("4") == upgraded(OLD).question("4")


def test_an_old_pool_does_not_hold_a_number_still():
    table = pd.DataFrame({"3": [1] * 60})
    assert ng.fit(OLD, table).model.link("3", "borrow").lambda_ > 0.2


def test_a_line_counts_only_while_the_number_has_that_value():
    edited = upgraded(apply(OLD, SetValue(parameter=Lambda("1", "add"), value=0.5)))
    assert edited.link("1", "add").setting("lambda") == ng.model.Setting(0.5)


@pytest.mark.parametrize(
    "origin",
    [
        "pooling 700% (A) × 0, 1e+999 (B)",
        "the answers of 0 learners",
        "an overall share of 1e+400%",
        "a hunch",
    ],
)
@pytest.mark.parametrize("parameter", [Prior("add"), Leak("q1")])
def test_a_note_that_was_tampered_with_changes_no_number(origin, parameter):
    value = quiz().setting(parameter).value
    model = apply(quiz(), SetNote(parameter=parameter, note=f"Worked out as {value} from {origin}."))
    assert numbers(ng.Model.from_dict(upgraded(model).to_dict())) == numbers(quiz())


def test_a_stored_history_opens_unchanged_and_its_first_edit_changes_no_other_number(tmp_path):
    shutil.copyfile(FOLDER / "models.sqlite3", tmp_path / "models.sqlite3")
    store = Store(tmp_path)
    assert [(one.skills, one.questions) for one in store.recent()] == [(3, 6)]
    tab = store.open(HISTORY["id"])
    steps = [(step.summary, numbers(tab.model_at(step.number))) for step in reversed(tab.history())]
    assert steps == [(step["summary"], step["numbers"]) for step in HISTORY["steps"]]
    tab.apply(Rename(id="add", label="add"))
    assert tab.model == OLD
    tab.apply(Rename(id="add", label="Adding"))
    reopened = Store(tmp_path).open(tab.id)
    assert (reopened.model, numbers(reopened.model)) == (tab.model, numbers(OLD))
    assert reopened.model.question("2").share == 0.5
    reopened.undo()
    assert reopened.model == OLD
