"""Several experts correct one model."""

import re
from statistics import fmean

import pytest

import noisygate as ng
from noisygate.formats.model_file import dumps, loads
from noisygate.model.edits import AddLink, Batch, Delete, SetGate, SetNote, SetNumber, SetValue, apply
from testbed.oracles import with_value
from tests.models import quiz
from tests.ui.screen import ADDRESS, of_class, texts

MARKUP = "<img src=x onerror=alert(1)> **b** $a$"


def row(screen, title):
    return screen.row("opinions", title)


def ask(screen, name):
    return screen.type("Their name", name).download("Download their copy")


def prior_of_add(screen, value):
    """Select it and set it. Gives the value that it had."""
    [control] = screen.send("view", changes={"selected": {"skill": "add"}}).props["controls"]["controls"]
    screen.send("edit", edit={"op": "set_value", "parameter": control["parameter"], "value": value})
    return control["value"]


def filled_in(copy, numbers, *edits):
    gates = [SetGate(question=question.id, gate=question.gate) for question in quiz().questions]
    values = [SetValue(parameter=parameter, value=value) for parameter, value in numbers.items()]
    return apply(loads(copy), Batch(edits=(*gates, *values, *edits)))


def test_three_experts_go_from_one_drawing_to_a_pooled_model(screen):
    add, carry, slip = ng.Prior("add"), ng.Prior("carry"), ng.Leak("q2")
    shared, dropped, added = ng.Lambda("q1", "add"), ng.Lambda("q2", "times"), ng.Lambda("q3", "add")
    screen.open(quiz(labels={"carry": MARKUP})).go("Compare")
    (name, for_ben), (_, for_cy) = ask(screen, "Ben"), ask(screen, "Cy")
    assert name == "Test (Ben).json"

    # Ben works in the app. He is told nothing of the first expert's numbers.
    mine = screen.model_id
    assert prior_of_add(screen.visit().upload(name, for_ben), 0.9) == 0.5
    ben = filled_in(
        dumps(screen.model).encode(),
        {carry: 0.1, slip: 0.2, shared: 0.5},
        Delete(links=(dropped,)),
        SetNote(parameter=carry, note=MARKUP),
        SetGate(question="q4", gate="and"),
    )
    cy = filled_in(
        for_cy,
        {add: 0.5, dropped: 0.35},
        SetNumber(parameter=shared, value=0.35, range=(0.05, 0.4)),
        AddLink(question="q3", skill="add"),
        SetValue(parameter=added, value=0.4),
    )
    screen.visit("compare", mine).upload("reply.json", dumps(ben).encode())
    screen.press("Add or ask someone").upload("reply.json", dumps(cy).encode())
    assert "All 3 models reach the same verdict" in screen.text("compare_summary")
    assert texts(of_class(row(screen, f"40% or 10% have “{MARKUP}”"), "note")) == [MARKUP]
    assert not re.search("floor|auxiliary", screen.text(), re.IGNORECASE)

    # Each value stands on the exact curve.
    screen.press("λ of “add” → “q1”")
    marks = [trace for trace in screen.props["chart"]["figure"]["data"] if "text" in trace]
    assert [mark["text"] for mark in marks] == ["A", "B", "C"]
    for mark, value in zip(marks, (0.2, 0.5, 0.35), strict=True):
        model = with_value(quiz(), shared, value)
        exact = [ng.infer(model, {"q1": answer}).mastery["add"] for answer in (True, False)]
        assert (mark["x"], mark["y"]) == ([value] * 2, pytest.approx(exact))

    before = screen.model
    screen.press("Pool to 70%", within=row(screen, "70% or 90% or 50% have “add”")).press("Pool")
    assert len(screen.part("opinions").findall(".//li")) == 1
    screen.press("Keep: You", within=row(screen, "What “q4” needs"))
    assert "Every difference is settled" in screen.text("compare_progress")

    given = {
        add: [0.7, 0.9, 0.5],
        carry: [0.4, 0.1],
        slip: [0.05, 0.2],
        shared: [0.2, 0.5, 0.35],
        dropped: [0.15, 1, 0.35],
        added: [1, 1, 0.4],
    }
    expected = {each: (setting.value, setting.range) for each, setting in quiz().settings()}
    expected |= {each: (pytest.approx(fmean(said)), (min(said), max(said))) for each, said in given.items()}
    expected[shared] = (expected[shared][0], (0.05, 0.5))
    pooled = screen.model
    assert {each: (setting.value, setting.range) for each, setting in pooled.settings()} == expected
    assert of_class(screen.trial().mark("q1", "right").page, "whisker")

    assert screen.go("Compare").send("undo").send("undo").model == before
    assert "70% or 90% or 50% have “add”" in screen.text("opinions")


def test_a_colleagues_link_grants_nothing_over_the_model(new_screen, monkeypatch):
    monkeypatch.setenv("NOISYGATE_SHARED", "1")
    me = new_screen().open(quiz()).go("Compare")
    assert "name first" in me.press("Make a link for them").toast
    [link] = texts(me.type("Their name", "Ben").press("Make a link for them").page.iter("code"))
    colleague = new_screen().visit("draw", link.removeprefix(f"{ADDRESS}/draw?model="))
    prior_of_add(colleague, 0.2)
    assert colleague.go("Compare").model_id != me.model_id
    assert me.model_id not in str(colleague.props)
    assert colleague.fields("Another model") == []
    assert len(colleague.field("An earlier point")) == 2

    assert me.type("A colleague’s link", link).press("Take: Ben").model.skill("add").prior == 0.2


def test_the_ranking_stays_while_rows_are_settled_and_not_after_another_edit(screen):
    def measures():
        return {
            row.get("id"): texts(of_class(row[0], "figure")) for row in screen.part("opinions").iter("li")
        }

    ben = with_value(with_value(quiz(), ng.Prior("add"), 0.1), ng.Leak("q1"), 0.6)
    screen.open(quiz()).go("Compare").upload("Ben.json", dumps(ben).encode())
    before = measures()
    screen.press("Take: Ben", within=row(screen, "have “add”"))
    [(key, measure)] = measures().items()
    assert measure == before[key]
    screen.send("edit", edit={"op": "set_value", "parameter": {"skill": "add"}, "value": 0.11})
    assert measures()[key] != measure
