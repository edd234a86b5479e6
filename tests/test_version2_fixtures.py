"""What version 2 wrote must open for ever."""

import json
import shutil
from pathlib import Path

import noisygate as ng
from noisygate.model import Graded, Link, Question, Skill
from noisygate.store import Store
from tests.test_version3_fixtures import NEW_KEYS

VERSION_2 = Path(__file__).parent / "fixtures" / "version2"
FILE = VERSION_2 / "model.json"
HISTORY = json.loads((VERSION_2 / "history.json").read_text(encoding="utf-8"))


def test_the_file_uses_every_key():
    document = json.loads(FILE.read_text(encoding="utf-8"))
    entries = {
        ng.Model: [document],
        Skill: document["skills"],
        Question: document["questions"],
        Link: [link for skill in document["skills"] for link in skill.get("links", [])],
        Graded: document["graded"],
    }
    for kind, written in entries.items():
        keys = {field.alias or name for name, field in kind.model_fields.items()}
        assert set().union(*written) == keys - set(NEW_KEYS.split()) | (
            {"name"} if kind is ng.Model else set()
        )


def test_the_file_opens_whole_and_saves_to_the_same_bytes(tmp_path):
    model = ng.load(FILE)
    assert model.to_dict() == json.loads(FILE.read_text(encoding="utf-8"))
    ng.save(model, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == FILE.read_bytes()


def test_the_database_opens_with_its_whole_history(tmp_path):
    shutil.copyfile(VERSION_2 / "models.sqlite3", tmp_path / "models.sqlite3")
    tab, steps = Store(tmp_path).open(HISTORY["id"]), HISTORY["steps"]
    assert [(step.summary, step.time.isoformat()) for step in reversed(tab.history())] == [
        (step["summary"], step["time"]) for step in steps
    ]
    assert [tab.model_at(number).to_dict() for number in range(1, len(steps) + 1)] == [
        step["model"] for step in steps
    ]
    assert (tab.model, tab.redo_summary) == (ng.load(FILE), steps[-1]["summary"])

    tab.restore(1)
    ng.save(Store(tmp_path).open(tab.id).model, tmp_path / "first.json")
    assert (tmp_path / "first.json").read_bytes() == (VERSION_2.parent / "version1/model.json").read_bytes()
