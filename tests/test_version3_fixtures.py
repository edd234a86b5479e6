"""What version 3 wrote must open for ever, and travel whole."""

import json
import shutil
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import noisygate as ng
from noisygate.formats.exports import EXPORTS
from noisygate.formats.imports import read_model
from noisygate.formats.schema import model_schema
from noisygate.report import render
from noisygate.store import Store

FOLDER = Path(__file__).parent / "fixtures" / "version3"
TEXT = (FOLDER / "model.json").read_text(encoding="utf-8")
MODEL = ng.load(FOLDER / "model.json")
NEW_KEYS = """together together_origin classes share share_range share_note share_origin options order
    prior_origin leak_origin floor_origin lambda_origin kind voices name value weight heads tosses said"""


def test_the_file_uses_every_new_key_and_saves_to_the_same_bytes(tmp_path):
    assert [key for key in NEW_KEYS.split() if f'"{key}":' not in TEXT] == []
    Draft202012Validator(model_schema()).validate(json.loads(TEXT))
    ng.save(MODEL, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text(encoding="utf-8") == TEXT


def test_the_database_opens(tmp_path):
    shutil.copyfile(FOLDER / "models.sqlite3", tmp_path / "models.sqlite3")
    (listed,) = Store(tmp_path).recent()
    assert Store(tmp_path).open(listed.id).model == MODEL


@pytest.mark.parametrize("export", [one for one in EXPORTS if one.ending == ".xdsl"], ids=lambda one: one.key)
def test_an_export_that_is_read_again_holds_what_was_said(export):
    model = read_model(export.write(MODEL), f"again{export.ending}").model
    unplaced = {
        key: tuple(one.model_copy(update={"position": None}) for one in getattr(model, key))
        for key in ("skills", "questions")
    }
    assert model.model_copy(update=unplaced) == MODEL


def test_the_report_shows_what_was_said():
    page = render(MODEL)
    assert all(words in page for words in ("Pooled from 75% (expert 1)", "Short sum", "worked out"))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"options": 4', '"options": 1', "options is 1, and must be from 2 to 26"),
        ('"options": 4', '"options": "4"', "must be a whole number"),
        ('"kind": "pooled"', '"kind": "guessed"', r'_origin, kind is "guessed", and must be'),
        ('"kind": "pooled"', '"kind": "pooled", "voice": 1', "'voice' is unknown .did you mean 'voices'"),
        ('"kind": "pooled"', '"kind": "pooled", "heads": 2', "cannot have more than its 0 tosses"),
        ('"weight": 1.0', '"weight": 0', "weight is 0, and must be above 0"),
        ('"voices": [', '"voices": [3, ', "a voice must be an object"),
        ('"classes": [', '"classes": [3, ', "a class is 3, and must be text"),
        ('"order": "any"', '"order": "all"', "must be 'fixed' or 'any'"),
        ('"id": "ability",', '"id": "ability", "share_note": "n",', "is given without a share"),
    ],
)
def test_a_fault_in_a_new_key_is_explained(old, new, reason):
    assert old in TEXT
    with pytest.raises(ng.ModelError, match=reason):
        ng.Model.from_dict(json.loads(TEXT.replace(old, new, 1)))
