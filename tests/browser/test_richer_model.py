"""One of everything in format version 2, built with the mouse. Only the names are typed.

It is `equations()` of tests/models.py, except that "Skills go together" links every skill to the
general ability, the formula included, and works out those λs and priors from one strength and the shares.
"""

import pytest

from noisygate import Model
from testbed.oracles import brute_force
from tests.models import equations

NAMES = {"s1": "expand", "s2": "factorise", "s3": "formula", "either1": "method"}
NAMES |= {"q1": "1", "q2": "2", "q2a": "2a", "q2b": "2b", "ability": "ability"}


def build_it(tab):
    tab.load(Model.blank())
    for skill in ("expand", "factorise", "formula"):
        tab.add("Skill", skill)
    for question in ("1", "Solve x(x + 4) = 12"):
        tab.add("Question", question)
    for skill, child in [("s1", "s2"), ("s1", "q1"), ("s1", "q2")]:
        tab.link(skill, child)
    tab.select("q2").keys.type("m2\n")
    tab.choose("Order of the marks", "each builds on the one before").press("Tell the marks apart")
    tab.select("q2b").tick("expand").tick("factorise").tick("formula")
    tab.press("Either of…").press("Make alternatives")

    for node, value in [("s1", 0.68), ("s2", 0.64), ("q2a", 0.05), ("q2b", 0.1), ("q1", 0.05)]:
        tab.select(node).slide(value)
    tab.choose("Kind of question", "4 options").select("s1")
    for child, skill, value in [
        ("s2", "s1", 0),
        ("q1", "s1", 0.1),
        ("q2a", "s1", 0.1),
        ("q2b", "either1", 0),
        ("either1", "s2", 0.3),
        ("either1", "s3", 0.1),
    ]:
        tab.select_link(child, skill).slide(value)
    tab.go("Numbers").press("As in a real class").go("Draw")


def numbers_of(model, node, names):
    """Without those that the general ability changes."""
    lambdas = {
        names.get(link.skill, link.skill): link.lambda_ for link in node.links if link.skill != "ability"
    }
    return node.gate, lambdas, (node.leak, node.floor) if node in model.questions else node.auxiliary


def test_it_is_saved_as_it_was_built(tab):
    build_it(tab)
    model, wanted = tab.saved(), equations()
    assert {NAMES[node.id]: numbers_of(model, node, NAMES) for node in model.nodes} == {
        node.id: numbers_of(wanted, node, {}) for node in wanted.nodes
    }
    assert [(each.label, each.steps) for each in model.graded] == [("Solve x(x + 4) = 12", ("q2a", "q2b"))]
    assert [child.id for child in model.children("ability")] == ["s1", "s2", "s3"]
    assert brute_force(model, {}).mastery == pytest.approx({"s1": 0.68, "s2": 0.68 * 0.64, "s3": 0.5})
    assert (tab.page.locator(".node").count(), tab.page.locator(".canvas .line").count()) == (7, 6)
