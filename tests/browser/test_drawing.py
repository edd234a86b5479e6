import pytest
from playwright.sync_api import expect

from noisygate import Model
from noisygate.examples import EXAMPLES
from noisygate.formats.model_file import loads
from testbed.tab import centre
from tests.models import quiz


def links_of(model):
    return {(question.id, link.skill) for question in model.questions for link in question.links}


def test_the_multiplication_net_drawn_by_mouse_agrees_with_the_papers_formulas(tab):
    tab.load(Model.blank())
    for kind, label in [
        ("Skill", "Finger"),
        ("Skill", "Long"),
        ("Question", "3 × 4"),
        ("Question", "13 × 14"),
    ]:
        tab.add(kind, label)
    for skill, question in [("s1", "q1"), ("s2", "q1"), ("s2", "q2")]:
        tab.link(skill, question)
    tab.select("s1").slide(0.7)
    tab.select("s2").slide(0.4)
    tab.select("q2").press("OR any one skill will do").slide(0)
    tab.select("q1").press("OR any one skill will do").slide(0.1)
    tab.select_link("q2", "s2").slide(0.3)
    tab.select_link("q1", "s2").slide(0.1)
    tab.select_link("q1", "s1").slide(0.25)

    prior, no_guess, other = 0.7, 1 - 0.1, 1 - 0.4 * (1 - 0.1)

    def after_wrong(noise):
        return prior * noise / (prior * noise + 1 - prior)

    def after_right(noise):
        return (prior - no_guess * prior * noise * other) / (1 - no_guess * (1 - prior * (1 - noise)) * other)

    curves = tab.curves()
    for name, formula in [("If right", after_right), ("If wrong", after_wrong), ("Prior", lambda _: prior)]:
        assert len(curves[name]) > 100
        assert [y for _, y in curves[name]] == pytest.approx([formula(x) for x, _ in curves[name]], abs=1e-12)
    assert tab.markers() == [
        (0.25, pytest.approx(after_right(0.25))),
        (0.25, pytest.approx(after_wrong(0.25))),
    ]

    model = tab.exported()
    assert [(skill.label, skill.prior) for skill in model.skills] == [("Finger", 0.7), ("Long", 0.4)]
    assert [(each.label, each.gate, each.leak) for each in model.questions] == [
        ("3 × 4", "or", 0.1),
        ("13 × 14", "or", 0),
    ]
    lambdas = {(each.id, link.skill): link.lambda_ for each in model.questions for link in each.links}
    assert lambdas == {("q1", "s1"): 0.25, ("q1", "s2"): 0.1, ("q2", "s2"): 0.3}


def test_canvas_slider_and_curve_fit_a_laptop_screen_together(tab):
    widest = max(tab.load(EXAMPLES[2].load()).saved().questions, key=lambda question: len(question.links))
    tab.select(widest.id)
    for height in (768, 650):  # The whole screen, and less the browser's own bars.
        tab.page.set_viewport_size({"width": 1366, "height": height})
        for part in (".canvas", ".control", ".plot"):
            expect(tab.settle().page.locator(part)).to_be_in_viewport(ratio=1)


def test_a_link_that_is_not_allowed_is_refused_with_the_reason(tab):
    tab.load(quiz())
    before = tab.saved()
    for one, other, reason in [
        ("q1", "q2", "Two questions cannot be linked"),
        ("q1", "add", "already linked"),
    ]:
        tab.link(one, other)
        expect(tab.toast).to_contain_text(reason)
    assert tab.saved() == before


def test_move_rename_link_from_a_dot_add_on_the_spot_and_delete(tab):
    tab.load(quiz())
    before = tab.saved()
    x, y = centre(tab.node("add"))
    tab.drag((x, y), (x, y - 150))
    assert centre(tab.node("add")) == pytest.approx((x, y - 150), abs=1.5)
    tab.node("carry").dblclick()
    tab.keys.type("Carrying\n")
    tab.drag(centre(tab.node("add").locator(".port.right")), centre(tab.node("q3")))
    tab.select("q4").press("Delete")
    tab.select_link("q1", "carry").keys.press("Backspace")
    tab.mouse.dblclick(300, 650)
    tab.press("Add a question here").keys.type("New one\n")
    assert centre(tab.node("q4")) == pytest.approx((300, 650), abs=1.5)

    after = tab.saved()
    assert after.skill("add").position[1] < before.skill("add").position[1] - 100
    assert (after.skill("carry").label, after.question("q4").label) == ("Carrying", "New one")
    assert links_of(after) == {
        ("q1", "add"),
        ("q2", "carry"),
        ("q2", "times"),
        ("q3", "times"),
        ("q3", "add"),
    }


def test_a_box_selects_several_which_then_move_together(tab):
    tab.load(quiz())
    skills = {skill: centre(tab.node(skill)) for skill in ("add", "carry", "times")}
    x = skills["add"][0]
    tab.keys.down("Shift")
    tab.drag((x - 30, 130), (x + 30, 720))
    tab.keys.up("Shift")
    tab.drag(skills["add"], (x - 20, skills["add"][1] + 10))
    for skill, (left, top) in skills.items():
        assert centre(tab.node(skill)) == pytest.approx((left - 20, top + 10), abs=1.5)


def test_edits_and_changes_of_page_leave_positions_and_zoom_alone(tab):
    tab.load(quiz())
    fitted = tab.node("q1").bounding_box()
    tab.drag((400, 150), (430, 170))
    tab.keys.down("Control")
    tab.mouse.wheel(0, 200)
    tab.keys.up("Control")
    tab.settle()
    moved = tab.node("q1").bounding_box()
    assert moved["width"] < fitted["width"] * 0.9
    tab.link("add", "q3")
    tab.settle().slide(0.6)
    tab.add("Skill", "Another")
    tab.press("Undo").press("Undo").go("History").go("Draw")
    assert tab.node("q1").bounding_box() == moved
    assert tab.press("Fit").node("q1").bounding_box() == pytest.approx(fitted)


def test_tidy_puts_a_stray_node_back_in_its_column(tab):
    before = tab.load(quiz()).press("Tidy").saved()
    tab.drag(centre(tab.node("q2")), (150, 680))
    assert tab.saved() != before
    assert tab.press("Tidy").saved() == before


def test_the_drawing_shows_importance_gate_and_prior(tab):
    tab.load(quiz())
    widths = tab.page.locator(".canvas .line").evaluate_all(
        "(lines) => lines.map((line) => +line.getAttribute('stroke-width'))"
    )
    lambdas = [link.lambda_ for question in quiz().questions for link in question.links]
    assert sorted(range(7), key=widths.__getitem__) == sorted(range(7), key=lambdas.__getitem__, reverse=True)
    expect(tab.page.locator(".node .badge")).to_have_text(["70%", "40%", "55%", "OR", "AND", "", "OR"])


def test_no_edit_of_a_burst_is_lost(tab):
    tab.load(Model.blank()).page.locator(".canvas").focus()
    tab.keys.type("".join(f"sa{n}\nqb{n}\n" for n in range(15)))
    model = tab.exported()
    assert [skill.label for skill in model.skills] == [f"a{n}" for n in range(15)]
    assert [question.label for question in model.questions] == [f"b{n}" for n in range(15)]


def test_the_keyboard_does_all_that_the_mouse_does(tab):
    tab.load(Model.blank()).page.locator(".canvas").focus()
    tab.keys.type("sFinger\nsLong\nqEasy\nqHard\n")

    def press(*keys):
        for key in keys:
            tab.keys.press(key)

    press("l", "ArrowLeft", "Enter")
    press("ArrowUp", "l", "ArrowLeft", "Enter")
    press("ArrowDown", "l", "ArrowLeft", "ArrowUp", "Enter")
    assert links_of(tab.saved()) == {("q2", "s2"), ("q1", "s1"), ("q2", "s1")}

    tab.page.locator(".canvas").focus()
    press("/")
    tab.keys.type("har\n")
    press("k", "k", "Delete", "/")
    tab.keys.type("long\n")
    press("Control+ArrowDown", "F2")
    tab.keys.type("Long multiplication\n")
    before = tab.node("s1").bounding_box()
    press("Alt+ArrowRight", "-")
    assert tab.node("s1").bounding_box()["width"] < before["width"]
    model = tab.saved()
    assert links_of(model) == {("q2", "s2"), ("q1", "s1")}
    assert model.skill("s2").label == "Long multiplication"
    assert model.skill("s2").position[1] == model.question("q2").position[1] + 20


def test_an_exported_file_opens_to_the_same_model_with_its_positions(tab):
    tab.load(quiz())
    tab.drag(centre(tab.node("q2")), (700, 680))
    tab.select("add").press("Not sure? Give a range").press("Add a note").keys.type("Last year's class")
    name, data = tab.download()
    assert (name, loads(data).skill("add").prior_note) == ("Test.json", "Last year's class")
    first = tab.model_id
    tab.go("Start").upload(name, data)
    assert tab.model_id != first
    assert tab.download()[1] == data
