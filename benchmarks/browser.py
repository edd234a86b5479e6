"""How quickly the app loads, answers a click and follows a slider: python -m benchmarks.browser"""

import statistics
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from math import inf
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.clicks import MOST_SECONDS, round_of
from benchmarks.figures import Row, publish, shown, timed, titled
from noisygate.examples import EXAMPLES
from testbed.server import Server, launch_chromium
from testbed.tab import Tab
from testbed.workloads import WORKLOADS, scattered

DRAG_SECONDS = 2
COMMITS = 9
LEARNERS = 30

# Counts the frames in which the chart's marker stands somewhere new, and those with no curve at all.
_WATCH_FRAMES = """() => {
    const frames = (window.watched = { moved: 0, blank: 0, isOn: true });
    let last;
    (function look() {
        const place = document.querySelector('.upright').style.left;
        frames.moved += place !== last;
        frames.blank += !document.querySelector('.plot .js-line');
        last = place;
        if (frames.isOn) requestAnimationFrame(look);
    })();
}"""

# From the release to the frame after the last change that Python's answer makes to the page.
_WATCH_COMMIT = """() => {
    const commit = (window.commit = {});
    addEventListener('pointerup', () => { commit.start = performance.now(); }, { once: true, capture: true });
    window.changes?.disconnect();
    window.changes = new MutationObserver((records) => {
        if (!records.some(({ target }) => target.closest?.('.ng'))) return;
        requestAnimationFrame(() => { commit.end = performance.now(); });
    });
    window.changes.observe(document.body, { subtree: true, childList: true, attributes: true });
}"""


def drag_rate(tab: Any) -> tuple[float, int]:
    """Updates a second, and blank frames, while the thumb is dragged to and fro."""
    tab.mouse.move(*tab.thumb_at(0.5))
    tab.mouse.down()
    ends = [tab.thumb_at(0.05), tab.thumb_at(0.95)]
    tab.page.evaluate(_WATCH_FRAMES)
    start = time.perf_counter()
    while time.perf_counter() - start < DRAG_SECONDS:
        for end in ends:
            tab.mouse.move(*end, steps=45)
    seconds, moved = time.perf_counter() - start, tab.page.evaluate("watched.moved")
    tab.mouse.up()
    tab.settle()
    return moved / seconds, tab.page.evaluate("(watched.isOn = false, watched.blank)")


def commit_milliseconds(tab: Any) -> list[float]:
    times = []
    for index in range(COMMITS):
        tab.page.evaluate(_WATCH_COMMIT)
        tab.slide(0.1 + 0.05 * index)
        times.append(tab.page.evaluate("commit.end - commit.start"))
    return times


@contextmanager
def _new_tab() -> Iterator[Any]:
    """With an empty cache, on a server that has only just started."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        context = launch_chromium(playwright).new_context(viewport={"width": 1366, "height": 768})
        with Server(folder) as server:
            yield Tab(context, server)


def first_page() -> Iterator[Row]:
    yield "until", "time"
    with tempfile.TemporaryDirectory() as folder:
        seconds, server = timed(Server(folder).start)
        server.kill()
    yield "`noisygate app` listens", shown(seconds)
    with _new_tab() as tab:
        yield "a new server's first visitor has the start page", shown(timed(tab.visit)[0])
        yield "an example is on the canvas", shown(timed(lambda: tab.start(EXAMPLES[0].title))[0])
        yield "that page has been loaded again", shown(timed(lambda: tab.visit(tab.page.url))[0])


def clicks() -> Iterator[Row]:
    groups = {
        "the examples": [example.load() for example in EXAMPLES],
        **{titled(name, model := WORKLOADS[name]()): [model] for name in ("rubric", "tangle")},
    }
    yield "model", "median", "slowest", f"results that take over {MOST_SECONDS} s"
    with _new_tab() as tab:
        # The first use of a page also loads its code, which is no model's doing.
        list(round_of(tab, EXAMPLES[0].load(), LEARNERS))
        for group, models in groups.items():
            slowest, late = defaultdict[str, float](float), dict[str, None]()
            for name, wait in chain.from_iterable(round_of(tab, model, LEARNERS) for model in models):
                slowest[name] = max(slowest[name], wait.answer)
                late |= {name: None} if wait.result == inf else {}
            worst = max(slowest, key=slowest.__getitem__)
            median = statistics.median(slowest.values())
            yield group, shown(median), f"{shown(slowest[worst])} ({worst})", "; ".join(late) or "none"


def sliders() -> Iterator[Row]:
    yield "model", "page", "updates a second", "blank frames", "commit, median", "commit, slowest"
    with _new_tab() as tab:
        for name, model in {"2 × 2 example": EXAMPLES[0].load(), "30 × 200": scattered(30, 200)}.items():
            tab.open(model).press("Canvas").press("Fit").select(model.questions[0].id)
            tab.page.locator(".chips button").last.click()
            yield name, "Draw, canvas", *_slide(tab.settle())
            yield name, "Draw, matrix", *_slide(tab.press("Matrix"))
            tab.trial()
            for index, each in enumerate(model.questions[:40]):
                group = tab.page.get_by_role("radiogroup", name=each.label, exact=True)
                group.locator(".wrong input" if index % 3 else ".right input").dispatch_event("click")
            yield (
                name,
                f"Sensitivity, {min(40, len(model.questions))} answers",
                *_slide(tab.settle()),
            )


def _slide(tab: Any) -> Row:
    (rate, blank), times = drag_rate(tab), commit_milliseconds(tab)
    return f"{rate:.0f}", str(blank), f"{statistics.median(times):.0f} ms", f"{max(times):.0f} ms"


if __name__ == "__main__":
    publish("performance.md", [first_page, clicks, sliders], sys.argv[1:])
