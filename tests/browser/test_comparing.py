"""Several experts, and a class, correct one model."""

import re
from statistics import fmean

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import noisygate as ng
from noisygate.formats.model_file import dumps, loads
from noisygate.inference import draw_learners
from noisygate.model.edits import AddLink, Batch, Delete, SetGate, SetNote, SetNumber, SetValue, apply
from testbed.oracles import build, with_value
from testbed.server import Server
from tests.models import quiz

MARKUP = "<img src=x onerror=alert(1)> **b** $a$"


def row(tab, title):
    return tab.part("opinions").get_by_role("listitem").filter(has_text=title)


def ask(tab, name):
    tab.page.get_by_label("Their name").fill(name)
    return tab.download("Download their copy")


def filled_in(copy, numbers, *edits):
    gates = [SetGate(question=question.id, gate=question.gate) for question in quiz().questions]
    values = [SetValue(parameter=parameter, value=value) for parameter, value in numbers.items()]
    return apply(loads(copy), Batch(edits=(*gates, *values, *edits)))


def assert_is_sound(tab):
    violations = Axe().run(tab.page, context=".ng").response["violations"]
    assert [each["id"] for each in violations if each["impact"] in ("serious", "critical")] == []
    expect(tab.page.get_by_test_id("stMain").locator("img, .katex")).to_have_count(0)
    assert not re.search("floor|auxiliary", tab.page.get_by_test_id("stMain").inner_text(), re.IGNORECASE)


def test_three_experts_go_from_one_drawing_to_a_pooled_model(tab):
    add, carry, slip = ng.Prior("add"), ng.Prior("carry"), ng.Leak("q2")
    shared, dropped, added = ng.Lambda("q1", "add"), ng.Lambda("q2", "times"), ng.Lambda("q3", "add")
    tab.open(quiz(labels={"carry": MARKUP})).go("Compare")
    (name, for_ben), (_, for_cy) = ask(tab, "Ben"), ask(tab, "Cy")
    assert name == "Test (Ben).json"

    # Ben works in the app. He is told nothing of the first expert's numbers.
    mine = tab.page.url
    tab.home().upload(name, for_ben).select("add")
    expect(tab.number()).to_have_value("50")
    ben = filled_in(
        tab.enter(90).download()[1],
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
    tab.visit(mine).upload("reply.json", dumps(ben).encode())
    tab.press("Add or ask someone").upload("reply.json", dumps(cy).encode())
    expect(tab.part("compare_summary")).to_contain_text("All 3 models reach the same verdict")
    expect(row(tab, f"40% or 10% have “{MARKUP}”").locator(".note")).to_have_text(MARKUP)
    assert_is_sound(tab)

    # Each value stands on the exact curve.
    tab.press("λ of “add” → “q1”")
    marks = tab.page.evaluate("document.querySelector('.plot').data.filter((trace) => trace.text)")
    assert [mark["text"] for mark in marks] == ["A", "B", "C"]
    for mark, value in zip(marks, (0.2, 0.5, 0.35), strict=True):
        model = with_value(quiz(), shared, value)
        exact = [ng.infer(model, {"q1": answer}).mastery["add"] for answer in (True, False)]
        assert (mark["x"], mark["y"]) == ([value] * 2, pytest.approx(exact))

    before = tab.exported()
    tab.press("Pool to 70%", within=row(tab, "70% or 90% or 50% have “add”")).press("Pool")
    expect(tab.part("opinions").get_by_role("listitem")).to_have_count(1)
    tab.press("Keep: You", within=row(tab, "What “q4” needs"))
    expect(tab.part("compare_progress")).to_contain_text("Every difference is settled")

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
    pooled = tab.exported()
    assert {each: (setting.value, setting.range) for each, setting in pooled.settings()} == expected
    tab.trial().mark("q1", "right")
    expect(tab.page.locator(".whisker").first).to_be_visible()

    tab.go("Compare").press("Undo").press("Undo")
    assert tab.exported() == before
    expect(row(tab, "70% or 90% or 50% have “add”")).to_be_visible()


def test_a_colleagues_link_grants_nothing_over_the_model(new_tab, tmp_path):
    with Server(tmp_path, settings={"NOISYGATE_SHARED": "1"}) as server:
        me = new_tab(server).open(quiz()).go("Compare").press("Make a link for them")
        expect(me.toast).to_contain_text("name first")
        me.page.get_by_label("Their name").fill("Ben")
        me.press("Make a link for them")
        link = me.page.locator(".invitation code").inner_text()
        colleague = new_tab(server).visit(link).select("add").enter(20).go("Compare")
        assert colleague.model_id != me.model_id
        assert me.model_id not in colleague.page.content()
        expect(colleague.page.get_by_label("Another model")).to_have_count(0)
        expect(colleague.page.get_by_label("An earlier point").get_by_role("option")).to_have_count(2)

        me.page.get_by_label("A colleague’s link").fill(link)
        me.keys.press("Enter")
        me.settle().press("Take: Ben")
        assert me.exported().skill("add").prior == 0.2

        me.page.set_viewport_size({"width": 375, "height": 700})
        me.page.get_by_role("button", name="More pages").click()
        boxes = [link.bounding_box() for link in me.page.get_by_role("navigation").get_by_role("link").all()]
        assert len(boxes) == 8
        assert all(box["x"] >= 0 and box["x"] + box["width"] <= 375 for box in boxes)
        for each in (me, colleague):
            each.page.close()


def test_a_class_goes_from_its_file_to_kept_numbers_and_back(tab):
    truth = with_value(with_value(quiz(), ng.Prior("times"), 0.9), ng.Leak("q1"), 0.6)
    table = draw_learners(truth, 400, np.random.default_rng(1)).table().astype(int)
    table.index = [f"Learner {number}" for number in table.index]
    start = tab.open(quiz()).exported()
    calibrated = ng.calibrate(start, table).model
    tab.go("Classes").upload("class.csv", table.to_csv(index_label="learner").encode()).press(
        "See the numbers"
    )
    assert_is_sound(tab)
    assert tab.exported() == start

    row(tab, "Guess on “q1”").get_by_role("checkbox").uncheck()
    some = tab.settle().press("Keep these numbers, but for 1").exported()
    assert some.question("q1").leak == start.question("q1").leak != calibrated.question("q1").leak
    assert some.question("q2").leak == pytest.approx(calibrated.question("q2").leak)
    assert tab.press("Undo").exported() == start

    row(tab, "Guess on “q1”").get_by_role("checkbox").check()
    assert tab.settle().press("Keep these numbers").exported() == calibrated
    expect(tab.part("update_summary")).to_contain_text("not counted twice")
    expect(tab.part("opinions").get_by_role("listitem")).to_have_count(0)
    assert tab.press("Undo").exported() == start


def test_a_missing_link_is_suggested_and_added_with_one_click(tab):
    questions = {f"{skill}{n}": ("and", 0.05, {skill: 0.1}) for skill in "ab" for n in range(4)}
    truth = build({"a": 0.6, "b": 0.5}, questions | {"both": ("and", 0.05, {"a": 0.1, "b": 0.1})})
    table = draw_learners(truth, 300, np.random.default_rng(1)).table().astype(int)
    tab.open(apply(truth, Delete(links=(ng.Lambda("both", "b"),)))).go("Classes")
    tab.upload("class.csv", table.rename(index="L{}".format).to_csv(index_label="learner").encode()).press(
        "See the numbers"
    )
    expect(tab.part("drawing_checks")).to_contain_text("“both” seems to need “b”")
    mended = tab.press("Add the link").exported()
    assert list(mended.parameters()) == list(truth.parameters())
    expect(tab.part("drawing_checks")).to_contain_text("no clear reason to change it")
