"""A test of forty questions on a laptop, and pasting lists of names."""

from playwright.sync_api import expect

from noisygate import Model
from noisygate.examples import EXAMPLES
from noisygate.formats.imports import read_model
from noisygate.model.edits import Move, apply
from tests.models import quiz

MECHANICS = EXAMPLES[2].load()
_SMALLEST_TYPE = """(root) => Math.min(...[...root.querySelectorAll('span')]
    .filter((span) => span.textContent && span.offsetWidth)
    .map((span) => {
        const world = span.closest('.world');
        const zoom = world ? new DOMMatrix(getComputedStyle(world).transform).a : 1;
        return zoom * parseFloat(getComputedStyle(span).fontSize);
    }))"""
_CLIPPED = """(spans) => spans
    .filter((span) => span.scrollWidth > span.clientWidth + 2 || span.scrollHeight > span.clientHeight + 2)
    .map((span) => span.textContent)"""


def needs(model):
    return [(one.label, [model.skill(link.skill).label for link in one.links]) for one in model.questions]


def assert_skills_in_view(tab):
    frame = tab.page.locator(".canvas").bounding_box()
    boxes = [node.bounding_box() for node in tab.page.locator(".node.skill").all()]
    assert len(boxes) == 12
    assert all(frame["y"] < box["y"] < frame["y"] + frame["height"] - box["height"] for box in boxes)


def test_it_opens_legibly_in_its_own_order_and_the_skills_follow_the_scroll(tab):
    tab.load(MECHANICS)
    assert_in_order_and_legible(tab)
    assert_skills_in_view(tab)
    tab.mouse.move(400, 400)
    tab.mouse.wheel(0, 5000)
    expect(tab.node(MECHANICS.questions[-1].id)).to_be_in_viewport(ratio=1)
    assert_skills_in_view(tab)

    matrix = tab.press("Matrix").page.locator(".matrix")
    assert matrix.evaluate(_SMALLEST_TYPE) >= 11
    assert matrix.locator("th span").evaluate_all(_CLIPPED) == []
    assert matrix.locator(".scroll").evaluate("(scroll) => scroll.scrollWidth <= scroll.clientWidth")


def assert_in_order_and_legible(tab):
    tops = tab.page.locator(".node.question").evaluate_all(
        "(nodes) => nodes.map((node) => [node.getBoundingClientRect().y, node.dataset.id])"
    )
    assert [node for _, node in sorted(tops)] == [question.id for question in tab.saved().questions]
    assert tab.page.locator(".canvas").evaluate(_SMALLEST_TYPE) >= 11


def test_an_imported_test_keeps_its_order_and_a_wide_drawing_is_never_cut_off(tab):
    rows = [f"Item {7 * row % 20},{row % 2},{1 - row % 2},{int(row % 3 == 0)}" for row in range(20)]
    tab.load(read_model("\n".join(["question,a,b,c", *rows]).encode(), "test.csv").model)
    assert [one.label for one in tab.saved().questions] == [row.split(",")[0] for row in rows]
    assert_in_order_and_legible(tab)
    expect(tab.page.get_by_role("button", name="Put in the test’s order")).to_be_hidden()

    spots = {skill.id: (0.0, 54.0 * row) for row, skill in enumerate(MECHANICS.skills)}
    spots |= {one.id: (623.0 * (-1) ** row, 27.0 * row) for row, one in enumerate(MECHANICS.questions)}
    tab.load(apply(MECHANICS, Move(positions=spots)))
    for question in MECHANICS.questions[:2]:
        expect(tab.node(question.id)).to_be_in_viewport(ratio=0.99)
    assert_in_order_and_legible(tab.press("Put in the test’s order"))


def test_lists_as_people_copy_them_and_skills_by_name(tab):
    tab.load(quiz()).page.locator(".canvas").focus()
    tab.paste('• First\r\n\r\n"Two\nlines, ""quoted"""\r\n3\t- 1 + <b>2</b>\n').press("Add as questions")
    tab.keys.press("Space")
    tab.page.get_by_label("Needs skills").click()
    for text, problem in [("12", "There is no skill “12”"), ("a", "could be “add” or “carry”")]:
        tab.keys.type(f"{text}\n")
        expect(tab.toast).to_contain_text(problem)
    tab.keys.type("TIM, 1")
    expect(tab.page.get_by_role("checkbox", name="Needs times")).to_be_checked()
    tab.keys.type("\n2")
    tab.keys.press("Escape")
    tab.paste("x" * 1001).press("Add as skills")
    expect(tab.toast).to_contain_text("Nothing was added")
    assert needs(tab.exported())[4:] == [
        ("First", []),
        ('Two lines, "quoted"', ["times", "add"]),
        ("3 - 1 + <b>2</b>", []),
    ]


def test_the_enter_that_ends_a_composition_in_safari_does_not_end_the_name(tab):
    tab.load(Model.blank()).press("+ Skill")
    field = tab.page.get_by_label("Name of the skill")
    field.dispatch_event("keydown", {"key": "Enter", "keyCode": 229, "bubbles": True})
    expect(field).to_be_focused()
    tab.keys.press("Enter")
    expect(field).to_have_count(0)
