import copy
import json
import math
from typing import get_args

import pytest

from noisygate import Model, ModelError
from noisygate.model import edits
from noisygate.model.words import describe

ADD = {"id": "add", "label": "Adding", "prior": 0.7, "prior_range": [0.6, 0.8], "prior_note": "Taught first"}
HALVE = {"id": "halve", "label": "Halving", "prior": 0.5, "prior_is_default": True}
ADD_LINK = {"skill": "add", "lambda": 0.3}
UNCONFIRMED = ADD_LINK | {"lambda_is_default": True}
HALVE_LINK = {"skill": "halve", "lambda": 0.2, "lambda_is_default": True}
MEAN = {"id": "mean", "label": "Mean", "gate": "and", "leak": 0.1, "links": [ADD_LINK, HALVE_LINK]}
SUM = {"id": "sum", "label": "Sum", "gate": "or", "gate_is_default": True, "leak": 0.0, "links": [ADD_LINK]}
JUNCTION = {
    "id": "j",
    "label": "Adding or Halving",
    "auxiliary": True,
    "gate": "or",
    "prior": 0,
    "links": [UNCONFIRMED | {"lambda": 0}, HALVE_LINK | {"lambda": 0}],
}
DOCUMENT = {
    "format": "noisygate",
    "version": 1,
    "name": "Quiz",
    "skills": [ADD, HALVE],
    "questions": [MEAN, SUM],
}
MODEL = Model.from_dict(copy.deepcopy(DOCUMENT))
MEAN_HALVE = {"question": "mean", "skill": "halve"}


def changed(entry, **changes):
    """None removes a key."""
    return {key: value for key, value in (entry | changes).items() if value is not None}


def message(op, **fields):
    return {"op": op, **fields}


# What a browser sends, the parts of the document that then differ, and the line in the history.
CASES = [
    (
        message("add_skill", id="new", label="Doubling", position=[1, 2]),
        {"skills": [ADD, HALVE, changed(HALVE, id="new", label="Doubling", position=[1, 2])]},
        "Added the skill “Doubling”",
    ),
    (
        message("add_question", id="new"),
        {
            "questions": [
                MEAN,
                SUM,
                changed(SUM, id="new", label=None, gate="and", leak=0.1, leak_is_default=True, links=[]),
            ]
        },
        "Added the question “new”",
    ),
    (
        message("add_link", question="sum", skill="halve"),
        {"questions": [MEAN, changed(SUM, links=[ADD_LINK, HALVE_LINK])]},
        "Linked “Halving” → “Sum”",
    ),
    (
        message("set_steps", id="both", steps=["sum", "mean"]),
        {"version": 2, "graded": [{"id": "both", "steps": ["sum", "mean"]}]},
        "Made “both” worth 2 marks",
    ),
    (
        message("set_marks", question="sum", marks=2),
        {
            "version": 3,
            "questions": [MEAN, *(changed(SUM, id=step, label=None) for step in ("suma", "sumb"))],
            "graded": [{"id": "sum", "label": "Sum", "steps": ["suma", "sumb"], "order": "any"}],
        },
        "Made “Sum” worth 2 marks",
    ),
    (
        message(
            "batch",
            edits=[message("set_steps", id="whole", steps=["sum"]), message("tell_apart", question="whole")],
            summary="Told apart",
        ),
        {"version": 2, "graded": [{"id": "whole", "steps": ["sum"]}]},
        "Told apart",
    ),
    (
        message("add_either", id="j", question="mean", skills=["add", "halve"]),
        {
            "version": 2,
            "skills": [ADD, HALVE, JUNCTION],
            "questions": [changed(MEAN, links=[{"skill": "j", "lambda": 0.06}]), SUM],
        },
        "Made “Mean” need either “Adding or Halving”",
    ),
    (
        message(
            "batch",
            edits=[
                message("add_either", id="j", question="mean", skills=["add", "halve"]),
                message("dissolve", id="j"),
            ],
        ),
        {
            "questions": [
                changed(MEAN, links=[link | {"lambda": 0.244949} for link in (ADD_LINK, {"skill": "halve"})]),
                SUM,
            ]
        },
        "Made 2 changes at once",
    ),
    (
        message("delete", nodes=["add"]),
        {"skills": [HALVE], "questions": [changed(MEAN, links=[HALVE_LINK]), changed(SUM, links=[])]},
        "Deleted “Adding”",
    ),
    (message("delete", nodes=["mean", "mean"]), {"questions": [SUM]}, "Deleted “Mean”"),
    (
        message("delete", links=[MEAN_HALVE]),
        {"questions": [changed(MEAN, links=[ADD_LINK]), SUM]},
        "Deleted the link “Halving” → “Mean”",
    ),
    (
        message("delete", nodes=["halve", "mean", "sum"], links=[MEAN_HALVE]),
        {"skills": [ADD], "questions": []},
        "Deleted 1 skill, 2 questions, 1 link",
    ),
    (message("delete"), {}, "Deleted nothing"),
    (
        message("move", positions={"add": [-3.5, 4]}),
        {"skills": [changed(ADD, position=[-3.5, 4]), HALVE]},
        "Moved “Adding”",
    ),
    (
        message("move", positions={"add": [0, 0], "sum": [1, 1]}),
        {
            "skills": [changed(ADD, position=[0, 0]), HALVE],
            "questions": [MEAN, changed(SUM, position=[1, 1])],
        },
        "Moved 2 skills and questions",
    ),
    (
        message("rename", id="add", label="$a$ & 分数"),
        {"skills": [changed(ADD, label="$a$ & 分数"), HALVE]},
        "Renamed “Adding” to “$a$ & 分数”",
    ),
    (
        message("rename", id="sum", label="  "),
        {"questions": [MEAN, changed(SUM, label=None)]},
        "Renamed “Sum” to “sum”",
    ),
    (message("rename_model", name="Test"), {"name": "Test"}, "Renamed the model to “Test”"),
    (
        message("set_gate", question="sum", gate="and"),
        {
            "version": 2,
            "questions": [
                MEAN,
                changed(SUM, gate="and", gate_is_default=None, leak=0.1, leak_is_default=True, floor=0),
            ],
        },
        "Set “Sum” to AND: every skill is needed",
    ),
    (
        message("set_gate", question="mean", gate="or"),
        {
            "version": 2,
            "questions": [changed(MEAN, gate="or", leak_is_default=True, floor=0.1), SUM],
        },
        "Set “Mean” to OR: any one skill will do",
    ),
    (
        message("set_gate", question="sum", gate="or"),
        {"questions": [MEAN, changed(SUM, gate_is_default=None)]},
        "Set “Sum” to OR: any one skill will do",
    ),
    (
        message("set_number", parameter={"skill": "add"}, value=0.2, is_default=True),
        {
            "skills": [
                changed(ADD, prior=0.2, prior_range=None, prior_note=None, prior_is_default=True),
                HALVE,
            ]
        },
        "Changed the prior of “Adding” from 70% to 20%",
    ),
    (
        message(
            "set_number", parameter={"question": "mean", "floor": True}, value=0.25, range=[0, 1], note="n"
        ),
        {"version": 2, "questions": [changed(MEAN, floor=0.25, floor_range=[0, 1], floor_note="n"), SUM]},
        "Set the guess on “Mean” to 25%",
    ),
    (
        message("set_options", question="sum", options=4),
        {"version": 3, "questions": [MEAN, changed(SUM, options=4, leak=0.1, leak_is_default=True)]},
        "Made “Sum” multiple choice with 4 options",
    ),
    (
        message("set_value", parameter={"node": "sum"}, value=0.6),
        {"version": 3, "questions": [MEAN, changed(SUM, share=0.6)]},
        "Set the share who get “Sum” right to 60%",
    ),
    (
        message("set_value", parameter={}, value=0.8),
        {"version": 3, "together": 0.8},
        "Set the strength with which skills go together to 80%",
    ),
    (message("count_class", digests=["a1"]), {"version": 3, "classes": ["a1"]}, "Counted a class"),
    (
        message("unset", parameter={"question": "sum", "skill": "add"}),
        {"questions": [MEAN, changed(SUM, links=[HALVE_LINK | {"skill": "add"}])]},
        "Took back the λ of “Adding” → “Sum”",
    ),
    (message("unset", parameter={"question": "sum", "floor": True}), {}, "Removed the slip on “Sum”"),
    (
        message("set_value", parameter={"skill": "add"}, value=1),
        {"skills": [changed(ADD, prior=1, prior_range=[0.6, 1]), HALVE]},
        "Changed the prior of “Adding” from 70% to 100%, and stretched its range to fit",
    ),
    (
        message("set_value", parameter={"skill": "add"}, value=0.70000001),
        {"skills": [changed(ADD, prior=0.70000001), HALVE]},
        "Changed the prior of “Adding” from 70% to 70.000001%",
    ),
    (
        message("set_value", parameter={"skill": "halve"}, value=0.5),
        {"skills": [ADD, changed(HALVE, prior_is_default=None)]},
        "Confirmed the prior of “Halving” at 50%",
    ),
    (
        message("set_value", parameter={"question": "mean"}, value=0),
        {"questions": [changed(MEAN, leak=0), SUM]},
        "Changed the slip on “Mean” from 10% to 0%",
    ),
    (
        message("set_value", parameter=MEAN_HALVE, value=0.4),
        {"questions": [changed(MEAN, links=[ADD_LINK, {"skill": "halve", "lambda": 0.4}]), SUM]},
        "Changed the λ of “Halving” → “Mean” from 0.2 to 0.4",
    ),
    (
        message("set_range", parameter={"question": "sum"}, range=[0, 0.25]),
        {"questions": [MEAN, changed(SUM, leak_range=[0, 0.25])]},
        "Gave the guess on “Sum” the range 0% to 25%",
    ),
    (
        message("set_range", parameter={"skill": "add"}, range=None),
        {"skills": [changed(ADD, prior_range=None), HALVE]},
        "Removed the range from the prior of “Adding”",
    ),
    (
        message("set_note", parameter=MEAN_HALVE, note="Why"),
        {"questions": [changed(MEAN, links=[ADD_LINK, changed(HALVE_LINK, lambda_note="Why")]), SUM]},
        "Wrote a note on the λ of “Halving” → “Mean”",
    ),
    (
        message("set_note", parameter={"skill": "add"}, note=""),
        {"skills": [changed(ADD, prior_note=None), HALVE]},
        "Removed the note from the prior of “Adding”",
    ),
    (
        message("batch", edits=[message("add_skill", id="new"), message("delete", nodes=["new", "sum"])]),
        {"questions": [MEAN]},
        "Made 2 changes at once",
    ),
    (message("batch", edits=[message("delete", nodes=["sum"])]), {"questions": [MEAN]}, "Deleted “Sum”"),
    (message("batch", edits=[message("rename_model", name="A")], summary="Tidied"), {"name": "A"}, "Tidied"),
]


@pytest.mark.parametrize(("sent", "differences", "summary"), CASES, ids=[case[2] for case in CASES])
def test_an_edit_changes_what_it_says_and_nothing_else(sent, differences, summary):
    edit = edits.parse_edit(sent)
    after = edits.apply(MODEL, edit)
    assert after.to_dict() == DOCUMENT | differences
    assert describe(edit, MODEL, after) == summary
    assert MODEL.to_dict() == DOCUMENT
    assert edits.parse_edit(json.loads(edit.model_dump_json())) == edit


def test_every_kind_of_edit_has_a_case():
    messages = [part for sent, _, _ in CASES for part in (sent, *sent.get("edits", ()))]
    assert {type(edits.parse_edit(sent)) for sent in messages} == set(get_args(edits.Edit))


def test_untouched_entries_are_shared():
    after = edits.apply(MODEL, edits.Delete(nodes=("halve",)))
    assert after.skill("add") is MODEL.skill("add")
    assert after.question("sum") is MODEL.question("sum")


@pytest.mark.parametrize(
    ("sent", "reason"),
    [
        (message("add_skill", id="sum"), "the id 'sum' is already taken"),
        (message("add_skill", id=" "), "skill number 3: id is blank"),
        (message("add_question", id="q" * 100_000), "id has 100,000 characters, and the limit is 200"),
        (message("add_question", id="\ud800"), "id is .*, and must be valid Unicode"),
        (message("add_link", question="sum", skill="add"), "“Adding” is already linked to “Sum”"),
        (message("add_link", question="add", skill="add"), "build on itself: “Adding” → “Adding”"),
        (message("add_link", question="sum", skill="mean"), "“Mean” is a question, not a skill"),
        (message("delete", nodes=["gone"]), "no skill or question 'gone'"),
        (message("delete", nodes=["x" * 100_000]), "no skill or question 'xxx"),
        (message("delete", links=[{"question": "sum", "skill": "halve"}]), "“Sum” has no link to “Halving”"),
        (message("move", positions={"add": [math.inf, 0]}), "skill add: .* a point on the canvas"),
        (message("rename", id="add", label="x" * 1001), "skill add: label has 1,001 characters"),
        (message("rename_model", name="x" * 1001), "name has 1,001 characters"),
        (message("unset", parameter={"question": "add", "floor": True}), "is a skill, not a question"),
        (message("set_value", parameter={"skill": "add"}, value=math.nan), "skill add: prior is NaN"),
        (
            message("set_value", parameter=MEAN_HALVE, value=1.4),
            "question mean, link to 'halve': lambda is 1.4",
        ),
        (message("set_range", parameter={"skill": "add"}, range=[0.1, 0.2]), "must contain the value 0.7"),
        (message("set_range", parameter={"skill": "add"}, range=[0.9, 0.1]), "lower end first"),
        (message("set_note", parameter={"question": "sum"}, note="x" * 5001), "leak_note has 5,001"),
        (message("batch", edits=[message("delete", nodes=["sum"])] * 2), "no skill or question 'sum'"),
    ],
)
def test_an_invalid_edit_is_refused_with_a_short_reason(sent, reason):
    with pytest.raises(ModelError, match=reason) as refusal:
        edits.apply(MODEL, edits.parse_edit(sent))
    assert len(str(refusal.value).encode()) < 400


@pytest.mark.parametrize(
    "sent",
    [
        None,
        "delete",
        {},
        message("explode"),
        message("rename", id="add"),
        message("rename", id="add", label=7),
        message("rename", id="add", label="A", colour="red"),
        message("set_gate", question="sum", gate="xor"),
        message("set_value", parameter={"skill": "add"}, value="0.5"),
        message("set_value", parameter={"skill": "add"}, value=True),
        message("set_value", parameter={"skill": "add", "other": 1}, value=0.5),
        message("move", positions={"add": [1]}),
        message("batch", edits=[message("batch", edits=[])]),
    ],
)
def test_a_malformed_message_is_refused(sent):
    with pytest.raises(ModelError, match="the edit was not understood"):
        edits.parse_edit(sent)
