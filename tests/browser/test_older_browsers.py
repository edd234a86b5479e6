"""Chromium, with what older versions of Safari and Firefox lack taken away."""

import sys

import pytest
from playwright.sync_api import expect

from noisygate.store import Store
from testbed.server import ROOT, Server
from tests.browser.conftest import LAPTOP
from tests.browser.relay import forgive_connection_errors
from tests.models import quiz

# What came after Safari 16.5, Firefox 119 or Chrome 117, whether or not the app uses it today.
WITHOUT_RECENT_SCRIPT = """
for (const [owner, names] of [
    [Iterator.prototype, "drop every filter find flatMap forEach map reduce some take toArray"],
    [Set.prototype, "difference intersection isDisjointFrom isSubsetOf isSupersetOf union"],
    [Promise, "try withResolvers"],
    [Object, "groupBy"],
    [Map, "groupBy"],
    [Array, "fromAsync"],
    [RegExp, "escape"],
    [URL, "canParse parse"],
    [AbortSignal, "any"],
    [Intl, "Segmenter"],
    [Blob.prototype, "bytes"],
    [Element.prototype, "checkVisibility"],
    [HTMLElement.prototype, "popover showPopover hidePopover togglePopover"],
    [window, "Iterator Float16Array URLPattern navigation requestIdleCallback"],
]) for (const name of names.split(" ")) delete owner[name];
"""
DENYING = """{
    const supports = CSS.supports;
    CSS.supports = (...test) => !test.join().includes("%s") && supports(...test);
}"""
COLOURS = """() => [...document.querySelectorAll('.ng, .ng *')].map((each) => {
    const { color, backgroundColor, borderColor, boxShadow } = getComputedStyle(each);
    return [color, backgroundColor, borderColor, boxShadow].join(' ');
})"""


def garble_light_dark(route):
    """Chromium treats the new name as an old browser treats the real one. Scripts get the true file."""
    if route.request.resource_type != "stylesheet":
        return route.continue_()
    return route.fulfill(
        content_type="text/css", body=route.fetch().text().replace("light-dark(", "not-invented-yet(")
    )


@pytest.fixture
def older(chromium):
    context = chromium.new_context(viewport=LAPTOP)
    context.add_init_script(WITHOUT_RECENT_SCRIPT + DENYING % "light-dark")
    context.route("**/component/**/*.css", garble_light_dark)
    yield context
    context.close()


def test_an_older_browser_uploads_draws_downloads_and_opens_every_page(older, new_tab, server):
    tab = new_tab(server, older).open(quiz())
    expect(tab.page.get_by_text("too old")).to_have_count(0)
    tab.add("Skill", "On an old tablet")
    assert tab.settle().select("q1").curves()
    assert "On an old tablet" in [skill.label for skill in tab.exported().skills]
    model = tab.home().start("Fractions").model_id
    links = tab.part("toolbar").locator("nav a").all_text_contents()
    assert len(links) > 5
    for title in links:
        assert tab.go(title).model_id == model


def test_without_the_shim_that_browser_shows_nothing(older, new_tab, server):
    """So the test above does prove the shim. When this fails, Streamlit may no longer need `toArray`."""
    tab = new_tab(server, older)
    page = tab.page.request.get(server.url).text().replace("iterators.toArray", "iterators.unused")
    tab.page.route(f"{server.url}/", lambda route: route.fulfill(content_type="text/html", body=page))
    with tab.page.expect_event("pageerror") as error:
        tab.page.goto(server.url)
    assert "toArray is not a function" in error.value.message
    expect(tab.page.locator("#root")).to_be_empty()
    tab.console.clear()


def test_the_colours_without_light_dark_are_the_same_in_both_themes(older, new_tab, server):
    recent = new_tab(server).start("Fractions").go("Classes")
    old = new_tab(server, older).visit(recent.page.url)
    seen = []
    for theme, text in (("light", "rgb(28, 36, 48)"), ("dark", "rgb(232, 236, 241)")):
        for tab in (recent.visit(recent.page.url), old):
            tab.mouse.move(0, 0)
            tab.page.emulate_media(color_scheme=theme)
            expect(tab.page.get_by_test_id("stApp")).to_have_css("color", text)
            seen.append(set(tab.settle().page.evaluate(COLOURS)))
    assert seen[0] == seen[1] != seen[2] == seen[3]


def test_a_deep_link_works_on_a_cold_streamlit_run_under_a_base_path(older, new_tab, tmp_path):
    run = [sys.executable, "-m", "streamlit", "run", ROOT / "elicit_app.py", "--server.port={port}"]
    with Server(tmp_path, command=[*run, "--server.headless=true", "--server.baseUrlPath=maths"]) as server:
        stored = Store(server.home).create(quiz(), "Made for a test")
        tab = new_tab(server, older).visit(f"maths/draw?model={stored.id}")
        assert len(tab.select("q1").curves()) == 3
        expect(tab.page.get_by_test_id("stApp")).to_have_css("color", "rgb(28, 36, 48)")
        forgive_connection_errors(tab)
        tab.page.close()


@pytest.mark.parametrize(
    "lack",
    [DENYING % "selector(&)", DENYING % "subgrid", "delete Element.prototype.ariaBusy", "delete window.CSS"],
    ids=["safari", "chrome", "firefox", "ancient"],
)
def test_a_browser_that_is_too_old_gets_a_sentence(lack, new_tab, server):
    tab = new_tab(server)
    tab.page.add_init_script(lack)
    tab.page.route("**/static/js/*", lambda route: route.abort())  # It could not read them anyway.
    tab.page.goto(f"{server.url}/draw")
    expect(tab.page.get_by_text("This browser is too old for noisygate")).to_be_in_viewport()
    if lack != "delete window.CSS":  # That one stops our script too.
        expect(tab.page.locator("#root")).to_have_count(0)  # Streamlit would draw over the sentence.
    tab.page.close()
    tab.console.clear()
