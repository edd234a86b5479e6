from itertools import chain

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from noisygate import Lambda, Prior
from noisygate.model.edits import Batch, Rename, SetNote, SetRange, apply
from noisygate.store import Store
from noisygate.ui.navigation import TITLES
from testbed.oracles import build
from testbed.server import Server
from tests.models import equations, quiz

MAIN_PART = {
    "start": "welcome",
    "draw": "editor",
    "interview": "sheet_heading",
    "learner": "posteriors",
    "sensitivity": "chart",
    "class": "class_intro",
    "review": "simulation",
    "compare": "ask_colleague",
    "update": "empty",
    "export": "exports",
    "history": "history",
}
AWKWARD = (
    "![x](y) <img src=x onerror=alert(1)> $a$ :red[x] </script> %{x} a & b età 分数 <b>**b**</b> {{x}} '\""
)
LONG = (
    "A label that goes on and on, far past what any box has room for, with Donaudampfschifffahrtsgesellschaft"
)


@pytest.mark.parametrize("page", TITLES)
def test_every_page_opens_by_deep_link_on_a_cold_server(page, new_tab, tmp_path):
    server = Server(tmp_path)
    model_id = Store(server.home).create(quiz(), "Made for a test").id
    with server:
        tab = new_tab(server).visit(f"{'' if page == 'start' else page}?model={model_id}")
        expect(tab.part(MAIN_PART[page])).to_be_visible()
        assert (tab.model_id, tab.exported()) == (model_id, quiz())
        tab.page.close()


def test_pages_with_nothing_to_show_say_what_to_do(tab):
    tab.visit("sensitivity").press("Go to Start").press("Blank model", exact=False)
    for title in ("Numbers", "Sensitivity", "Classes", "Review"):
        expect(tab.go(title).press("Go to Draw").part("editor")).to_contain_text("Start with “+ Skill”")


def tour(tab, label):
    """Every view of a model in which all names contain `label`. Yields each view's name once it is shown."""
    names = {node: f"{label} {node}" for node in ("add", "carry", "times", "q1", "q2", "q3", "q4")}
    extras = (
        SetRange(parameter=Prior("add"), range=(0.5, 0.8)),
        SetNote(parameter=Lambda("q1", "add"), note=label),
    )
    tab.open(apply(quiz(name=label, labels=names), Batch(edits=extras))).select("q1").enter(0)
    yield "canvas"
    tab.press("Matrix").cell(0, 0).click()
    yield "matrix"
    tab.go("Numbers")
    yield "quick sheet"
    tab.press("Detailed interview").press("q1", within=tab.part("outline"), exact=False).enter(95)
    yield "interview"
    tab.trial().mark(names["q1"], "right").unfold("What moved").unfold("Does it hold").unfold(
        "not what I would"
    )
    tab.page.get_by_label("The chance that I expect").fill("70")
    tab.keys.press("Enter")
    yield "learner"
    tab.press("Other numbers")
    yield "sensitivity"
    tab.press("The whole test")
    yield "overview"
    tab.go("Classes")
    yield "class, before a file"
    cell = '"' + label.replace('"', '""') + '"'
    tab.upload("class.csv", f"learner,q1,q2,{cell}\n{cell},1,0,1\nother,0,0,1\n".encode())
    yield "class"
    tab.press("Learners")
    yield "learners"
    tab.press("Calibrate to this class").press("See the numbers")
    yield "the class's numbers"
    for title in ("Review", "History", "Export", "Start"):
        tab.go(title)
        yield title
    tab.upload("table.csv", f"question,{cell},other\nq1,x,\nq2,x,x\n".encode())
    yield "preview"


def test_awkward_names_show_literally_everywhere(tab):
    for view in tour(tab, AWKWARD):
        main = tab.settle().page.get_by_test_id("stMain")
        expect(main.locator("img, .katex, script, b:text-is('**b**')")).to_have_count(0)
        assert AWKWARD in main.inner_text() or view in ("Export", "Start"), view
        expect(tab.page.get_by_label("Model name")).to_have_value(AWKWARD)
        if view == "sensitivity":
            tab.choose_skill("carry").plot_too(f"{AWKWARD} times")
            expect(tab.page.locator(".readouts span")).to_have_text(
                [f"Prior of “{AWKWARD} carry”", f"{AWKWARD} carry", f"{AWKWARD} times"]
            )
    assert "a & b età 分数" in tab.download()[0]


def results_tour(tab, label):
    """The result pages on a model with marks, prerequisites and alternatives."""
    model = equations()
    renames = [Rename(id=each.id, label=f"{label} {each.id}") for each in (*model.nodes, *model.graded)]
    tab.open(apply(model, Batch(edits=tuple(renames)))).trial().mark(f"{label} 1", "right")
    tab.choose_skill("factorise").unfold("What moved")
    yield "learner with marks"
    tab.press("Other numbers").choose("Typical learner", f"Lacks “{label} expand”")
    yield "sensitivity with marks"
    tab.press("The whole test")
    yield "overview with marks"


@pytest.mark.parametrize(("width", "height", "theme"), [(1366, 768, "light"), (820, 1180, "dark")])
def test_every_view_fits_long_labels_and_passes_axe(width, height, theme, chromium, server, new_tab):
    tab = new_tab(
        server, chromium.new_context(viewport={"width": width, "height": height}, color_scheme=theme)
    )
    overflowing = """() => [...document.querySelectorAll('.ng, [data-testid=stMain]')]
        .filter((part) => part.scrollWidth > part.clientWidth + 1)
        .map((part) => part.dataset.part ?? 'page')"""
    faults = {}
    for view in chain(results_tour(tab, LONG), tour(tab, LONG)):
        violations = Axe().run(tab.settle().page, context=".ng").response["violations"]
        serious = [each for each in violations if each["impact"] in ("serious", "critical")]
        faults[view] = [(each["id"], each["nodes"][0]["html"]) for each in serious] + tab.page.evaluate(
            overflowing
        )
    assert {view: found for view, found in faults.items() if found} == {}


def test_a_model_too_large_to_draw_whole_is_reached_by_search(tab):
    questions = {f"q{n}": ("or", 0.1, {f"s{(n + k) % 100}": 0.2 for k in range(4)}) for n in range(1500)}
    tab.open(build({f"s{n}": 0.5 for n in range(100)}, questions)).press("Canvas")
    expect(tab.page.locator(".prompt")).to_contain_text("too large to draw whole")
    tab.page.get_by_role("combobox", name="Search skills and questions").fill("q1400")
    tab.keys.press("Enter")
    expect(tab.page.locator(".node .label")).to_have_text(["q1400", "s0", "s1", "s2", "s3"])
