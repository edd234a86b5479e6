"""Every view with awkward names in it, on a laptop and on a tablet in the dark theme."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from noisygate import Lambda, Prior
from noisygate.formats.model_file import dumps
from noisygate.model.edits import Batch, Rename, RenameModel, SetNote, SetRange, apply
from testbed.oracles import with_value
from tests.browser.conftest import LAPTOP
from tests.models import equations, quiz

AWKWARD = (
    "![x](y) <img src=x onerror=alert(1)> $a$ :red[x] </script> %{x} a & b età 分数 <b>**b**</b> {{x}} '\""
    " and Donaudampfschifffahrtsgesellschaft"
)
NAMES = {node: f"{AWKWARD} {node}" for node in ("add", "carry", "times", "q1", "q2", "q3", "q4")}
MODEL = apply(
    quiz(name=AWKWARD, labels=NAMES),
    Batch(
        edits=(
            SetRange(parameter=Prior("add"), range=(0.5, 0.8)),
            SetNote(parameter=Lambda("q1", "add"), note=AWKWARD),
        )
    ),
)
CELL = '"' + AWKWARD.replace('"', '""') + '"'

# Each with its colour of text, which shows that the theme has changed.
SCREENS = [
    (LAPTOP, "light", "rgb(28, 36, 48)"),
    ({"width": 820, "height": 1180}, "dark", "rgb(232, 236, 241)"),
]
# Axe's other rules look only at the markup, which is the same on both screens.
RULES_ON_LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"]
_FAULTS = """async (runOnly) => {
    const { violations } = await axe.run('.ng', { resultTypes: ['violations'], ...(runOnly && { runOnly }) });
    const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
    const overflowing = [...document.querySelectorAll('.ng, [data-testid=stMain]')]
        .filter((part) => part.scrollWidth > part.clientWidth + 1);
    return [
        ...serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        ...overflowing.map((part) => `too wide: ${part.dataset.part ?? 'page'}`),
    ];
}"""


def drawing_and_numbers(tab):
    """Each tour yields a view's name once it is shown."""
    tab.load(MODEL).select("q1").enter(0)
    yield "canvas"
    tab.press("Matrix").cell(0, 0).click()
    yield "matrix"
    tab.go("Numbers")
    yield "quick sheet"
    tab.press("Detailed interview").press("q1", within=tab.part("outline"), exact=False).enter(95)
    yield "interview"
    assert "a & b età 分数" in tab.download()[0]


def sensitivity(tab):
    tab.load(MODEL).trial().mark(NAMES["q1"], "right").choose_skill("add")
    tab.unfold("What moved").unfold("Does it hold").unfold("not what I would")
    tab.page.get_by_label("The chance that I expect").fill("70")
    tab.keys.press("Enter")
    yield "learner"
    tab.press("Other numbers").choose_skill("carry").plot_too(NAMES["times"])
    readouts = [f"Prior of “{NAMES['carry']}”", NAMES["carry"], NAMES["times"]]
    expect(tab.page.locator(".readouts span")).to_have_text(readouts)
    yield "every number"
    tab.press("The whole test")
    yield "overview"


def sensitivity_with_marks(tab):
    model = equations()
    renames = [Rename(id=each.id, label=f"{AWKWARD} {each.id}") for each in (*model.nodes, *model.graded)]
    tab.load(apply(model, Batch(edits=(RenameModel(name=AWKWARD), *renames))))
    tab.trial().mark(f"{AWKWARD} 1", "right").choose_skill("factorise").unfold("What moved")
    yield "learner"
    tab.press("Other numbers").choose("Typical learner", f"Lacks “{AWKWARD} expand”")
    yield "every number"
    tab.press("The whole test")
    yield "overview"


def classes(tab):
    tab.load(MODEL).go("Classes")
    yield "before a file"
    tab.upload("class.csv", f"learner,q1,q2,{CELL}\n{CELL},1,0,1\nother,0,0,1\n".encode())
    yield "what to teach"
    tab.press("Learners")
    yield "learners"
    tab.press("Calibrate to this class").press("See the numbers")
    yield "the class's numbers"


def the_other_pages(tab):
    tab.load(MODEL).select("add").enter(60)
    for title in ("Review", "History"):
        tab.go(title)
        yield title
    tab.go("Compare").upload("colleague.json", dumps(with_value(MODEL, Lambda("q1", "add"), 0.6)).encode())
    yield "Compare"
    for title in ("Export", "Start"):
        tab.go(title)
        yield title
    tab.upload("table.csv", f"question,{CELL},other\nq1,x,\nq2,x,x\n".encode())
    yield "preview"
    tab.press("Cancel")


@pytest.mark.parametrize(
    "tour", [drawing_and_numbers, sensitivity, sensitivity_with_marks, classes, the_other_pages]
)
def test_names_show_literally_fit_and_pass_axe(tour, tab):
    page, faults, (screen, other_screen) = tab.page, {}, SCREENS
    for view in tour(tab):
        main = tab.settle().page.get_by_test_id("stMain")
        assert main.locator("img, .katex, script, b:text-is('**b**')").count() == 0, view
        assert AWKWARD in main.inner_text() or view in ("Export", "Start"), view
        assert page.locator(".model-name").input_value() == AWKWARD
        if not page.evaluate("'axe' in window"):
            page.evaluate(Axe().axe_script)
        faults[view, screen[1]] = page.evaluate(_FAULTS, None)

        # The tour goes on with this screen, which saves changing back.
        screen, other_screen = other_screen, screen
        size, theme, text_colour = screen
        page.set_viewport_size(size)
        page.emulate_media(color_scheme=theme)
        expect(page.get_by_test_id("stApp")).to_have_css("color", text_colour)
        faults[view, theme] = tab.settle().page.evaluate(_FAULTS, RULES_ON_LOOKS)
    assert {place: found for place, found in faults.items() if found} == {}


def test_every_page_is_in_reach_on_a_phone(tab):
    tab.load(quiz()).page.set_viewport_size({"width": 375, "height": 700})
    tab.press("More pages", exact=False)
    boxes = [link.bounding_box() for link in tab.page.get_by_role("navigation").get_by_role("link").all()]
    assert len(boxes) == 8
    assert all(box["x"] >= 0 and box["x"] + box["width"] <= 375 for box in boxes)
    tab.keys.press("Escape")
