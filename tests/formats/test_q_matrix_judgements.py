"""Shares, options, going together and the numbers' origins, in our own spreadsheet and in anyone's."""

import csv
import io
from math import exp
from pathlib import Path

import pytest

import noisygate as ng
from noisygate.formats.q_matrix import read_q_matrix
from noisygate.formats.q_matrix.cells import read_setting, setting_cell
from noisygate.formats.q_matrix.writing import write_csv, write_tsv, write_xlsx
from noisygate.model import Setting
from noisygate.model.entries import Origin, Voice
from testbed.oracles import brute_force
from tests.formats.classes import text
from tests.formats.samples import AWKWARD_NAMES, awkward_model

DRAWING = read_q_matrix("question,add,carry\nq1,x,\nq2,x,x\nq3,,x").model
SAID = {"add": 0.8, "carry": 0.5, "q1": 0.7, "q2": 0.45}
NEW_WORDS = ["share", "options", "mark order", "skill share", "skills go together", "classes", "% right"]


def elicited(shares=SAID, options=4, together=0.7):
    return ng.elicit(DRAWING, shares, options={"q2": options}, together=together)


def numbers(model):
    return {each: model.setting(each).value for each in model.parameters()}


def with_a_share(model):
    """Its numbers are all set by hand, so they stay."""
    document = model.to_dict()
    document["questions"][0]["share"] = 0.5
    return ng.Model.from_dict(document)


def without_positions(model):
    document = model.to_dict()
    for node in (*document["skills"], *document["questions"]):
        node.pop("position", None)
    return ng.Model.from_dict(document)


@pytest.mark.parametrize("write", [write_csv, write_tsv, write_xlsx])
@pytest.mark.parametrize(
    "model",
    [
        without_positions(ng.load(Path(__file__).parents[1] / "fixtures/version3/model.json")),
        elicited(),
        with_a_share(awkward_model([*NEW_WORDS, *AWKWARD_NAMES[:3]])),
        with_a_share(awkward_model(NEW_WORDS, as_skills=False)),
        awkward_model(NEW_WORDS),
        awkward_model(NEW_WORDS, as_skills=False),
    ],
    ids=range(6),
)
def test_a_model_with_judgements_reads_back_the_same(write, model):
    assert read_q_matrix(write(model)).model == model


@pytest.mark.parametrize("name", ["Ann", 'a "b") # c; said 1', "分\n\\"])
def test_an_origin_keeps_any_name(name):
    voices = (Voice(name=name, value=0.25, weight=2), Voice(name="", value=1e-07))
    setting = Setting(0.2, (0.1, 0.3), "(fitted) # no", origin=Origin(kind="pooled", voices=voices))
    assert read_setting(setting_cell(setting)) == setting


def retyped(name, heading, cell):
    rows = list(csv.reader(io.StringIO(write_csv(elicited()).decode("utf-8-sig"))))
    next(row for row in rows if row[0] == name)[rows[0].index(heading)] = cell
    return read_q_matrix(text(rows)).model


@pytest.mark.parametrize(
    ("place", "said"),
    [
        (("q1", "share", "55%"), {"shares": SAID | {"q1": 0.55}}),
        (("q3", "share", "0.3"), {"shares": SAID | {"q3": 0.3}}),
        (("skill share", "carry", "0.4"), {"shares": SAID | {"carry": 0.4}}),
        (("q2", "options", "5"), {"options": 5}),
        (("skills go together", "label", "0.3"), {"together": 0.3}),
    ],
)
def test_a_judgement_that_is_typed_over_takes_effect(place, said):
    assert numbers(retyped(*place)) == pytest.approx(numbers(elicited(**said)))
    assert numbers(retyped(*place)) != pytest.approx(numbers(elicited()))


def test_a_number_that_is_typed_over_stays_and_the_others_give_way():
    model = retyped("q1", "slip", "0.2")
    assert (model.question("q1").leak, model.question("q1").leak_origin) == (0.2, None)
    assert exp(brute_force(model, {"q1": True}).log_evidence) == pytest.approx(0.7)


def test_anyones_table_can_give_shares_and_no_numbers():
    table = "Item,% right,Options,add,carry\nq1,70%,,x,\nq2,45%,4,x,x\nq3,,,,x"
    model, notes = read_q_matrix(f"{table}\nSkill share,,,0.8,0.5\nSkills go together,0.7")
    assert numbers(model) == pytest.approx(numbers(elicited()))
    assert "worked out from what the table says" in " ".join(notes)


def test_a_share_that_cannot_be_reached_is_reported():
    notes = read_q_matrix("Item,Share,Slip,add\nq1,0.95,0.2,x").notes
    assert any(note.startswith("“q1”: 95 of 100 cannot be reached") for note in notes)


def test_the_share_of_a_question_with_marks_is_their_average():
    model = read_q_matrix("Item,Marks,Share,Mark order,add\nq1,3,0.6,any,x", role="Marks=marks").model
    assert (model.item("q1").order, ng.shares(model)["q1"]) == ("any", pytest.approx(0.6))


@pytest.mark.parametrize("cells", ["x,x\nq2,,x,x", "1,1\nq2,0,1,0", "0.9,0.8\nq2,0.7,,"])
def test_skills_may_be_called_share_and_options(cells):
    model = read_q_matrix(f"Item,add,share,options\nq1,1,{cells}", cells="importance").model
    assert [skill.id for skill in model.skills] == ["add", "share", "options"]


@pytest.mark.parametrize(
    ("place", "message"),
    [
        (("q2", "options", "1"), "column D .*must be a whole number from 2 to 26"),
        (("q1", "share", "60"), "column C .*a percentage needs its % sign"),
        (("q1", "slip", "0.1 (fitted: 9 of 3)"), "column G .*brackets"),
        (("skills go together", "label", "much"), r"row \d+: “much” is not understood"),
    ],
)
def test_a_judgement_that_makes_no_sense_names_its_place(place, message):
    with pytest.raises(ng.FormatError, match=message):
        retyped(*place)
