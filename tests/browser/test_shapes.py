"""Prerequisites, levels, alternatives and marks on the canvas."""

from playwright.sync_api import expect

from testbed.tab import centre
from tests.models import quiz


def linked(node):
    return [link.skill for link in node.links]


def test_prerequisites_are_drawn_refused_in_a_cycle_and_tidied_in_order(tab):
    tab.load(quiz()).link("times", "carry")
    tab.select("carry")
    for key in ("l", "ArrowUp", "Enter"):
        tab.keys.press(key)
    tab.link("add", "times")
    expect(tab.page.locator(".toast.warning")).to_contain_text("“times” → “carry” → “add” → “times”")
    expect(tab.page.locator(".canvas .prerequisite")).to_have_count(2)
    expect(tab.settle().node("carry").locator(".badge")).to_have_text("40%")

    tab.select("carry").press("Add a level").keys.press("Enter")
    model = tab.press("Tidy").saved()
    assert [(skill.label, linked(skill)) for skill in model.skills] == [
        ("add", ["carry"]),
        ("carry", ["times"]),
        ("carry, level 2", ["carry"]),
        ("times", []),
    ]
    assert model.link("s4", "carry").lambda_ == 0
    heights = {skill.id: centre(tab.node(skill.id))[1] for skill in model.skills}
    assert heights["times"] < heights["carry"] < min(heights["add"], heights["s4"])


def test_alternatives_are_made_shared_and_dissolved(tab):
    tab.load(quiz()).select("q2").tick("add").press("Either of…")
    for skill in ("carry", "times"):
        tab.page.get_by_role("checkbox", name=skill, exact=True).check()
    tab.press("Make alternatives").link("either1", "q3")
    model = tab.saved()
    assert [linked(model.node(node)) for node in ("either1", "q2", "q3")] == [
        ["carry", "times"],
        ["add", "either1"],
        ["times", "either1"],
    ]
    model = tab.select("either1").press("Dissolve").saved()
    assert (model.version, linked(model.question("q3"))) == (1, ["times", "carry"])

    tab.select("q3")
    for skill in ("carry", "times"):
        tab.node(skill).click(modifiers=["Shift"])
    tab.keys.press("e")
    expect(tab.page.locator(".node.junction")).to_have_count(1)
    assert tab.settle().tick("carry or times").saved().version == 1
