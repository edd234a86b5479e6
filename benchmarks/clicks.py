"""A round of every page in Chromium: how soon each click is answered, and how soon its result is there."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

import numpy as np
from playwright.sync_api import TimeoutError as StillWorkingError

from noisygate import Model
from noisygate.formats.model_file import dumps
from noisygate.inference import draw_learners
from noisygate.model.edits import Batch, SetValue, apply
from testbed.tab import IS_SETTLED

MOST_SECONDS = 2
"""Work that takes longer is cancelled, so that the whole round stays short."""

_IS_CALM = "clicked.calm > 4"
_CAN_CANCEL = "!!document.querySelector('.waiting-bar:not([hidden]) button:not([hidden])')"
# Looks at every frame after the click. A page that is settled can stir again, so the last time counts.
_WATCH = f"""() => {{
    const seen = (window.clicked = {{ calm: 0 }});
    function look() {{
        if (window.clicked !== seen) return;
        const [now, isSettled] = [performance.now() - seen.start, ({IS_SETTLED})()];
        if (document.querySelector('.ng[aria-busy]')) seen.working ??= now;
        seen.calm = isSettled ? seen.calm + 1 : 0;
        if (seen.calm === 1) seen.result = now;
        requestAnimationFrame(look);
    }}
    for (const type of ['pointerup', 'change', 'keydown']) addEventListener(type, (event) => {{
        if (seen.start) return;
        seen.start = event.timeStamp;
        requestAnimationFrame(look);
    }}, {{ once: true, capture: true }});
}}"""


class Wait(NamedTuple):
    """In seconds."""

    answer: float
    """Until the server has sent the result, or said that a job is at work on it."""
    result: float


def waited(tab: Any, click: Callable[[], object]) -> Wait:
    tab.page.evaluate(_WATCH)
    click()
    is_done = _settles(tab)
    seen = tab.page.evaluate("clicked")
    result = seen["result"] / 1000 if is_done else inf
    while not is_done:
        tab.page.locator(".waiting-bar button").dispatch_event("click")
        is_done = _settles(tab)
    return Wait(min(seen.get("working", inf) / 1000, result), result)


def _settles(tab: Any) -> bool:
    """False if there is a job to cancel instead."""
    with suppress(StillWorkingError):
        tab.page.wait_for_function(_IS_CALM, timeout=1000 * MOST_SECONDS)
    outcome = tab.page.wait_for_function(f"{_IS_CALM} ? 'done' : {_CAN_CANCEL} && 'working'")
    return bool(outcome.json_value() == "done")


def round_of(tab: Any, model: Model, learners: int) -> Iterator[tuple[str, Wait]]:
    """A click is left out where the work before it was cancelled, so that there is nothing to click."""
    page = tab.page

    def go(title: str) -> tuple[str, Wait]:
        return f"Open {title}", waited(tab, tab.link_to(title).click)

    def press(name: str, selector: str) -> Iterator[tuple[str, Wait]]:
        if page.locator(selector).count():
            yield name, waited(tab, page.locator(selector).first.click)

    def enter(name: str, field: Any, text: str) -> tuple[str, Wait]:
        field.fill(text)
        return name, waited(tab, lambda: tab.keys.press("Enter"))

    def bring(name: str, file_name: str, data: bytes) -> tuple[str, Wait]:
        file = {"name": file_name, "mimeType": "application/octet-stream", "buffer": data}
        field = page.locator("input[type=file]")
        return name, waited(tab, lambda: (field.set_input_files(file), field.wait_for(state="detached")))

    tab.open(model)
    yield go("Numbers")
    yield enter("Give a share", tab.part("skill_sheet").locator("input").first, "55")
    yield go("Sensitivity")
    learner = page.get_by_role("combobox", name="Typical learner")
    yield "Try a strong learner", waited(tab, lambda: learner.select_option(label="A strong learner"))
    yield from press("Change an answer", "[data-part=answers] [type=radio]:not(:checked)")
    yield from press("Choose a skill", "[data-skill][aria-current=false]")
    yield from press("Rank every number", "button[data-send*=shows_every_number]")
    yield go("Review")
    yield go("Export")
    yield from press("Download the report", "button[data-send*=report]")
    tab.go("Compare")
    yield bring("Bring a colleague's file", "colleague.json", dumps(_colleague(model)).encode())
    yield from press("Take a colleague's number", ".lane button[data-send*=take]")
    tab.go("Classes")
    yield bring(f"Bring a class of {learners}", "class.csv", _class_file(model, learners))
    yield from press("List its learners", "button[data-send*=look_at_class][data-send*=learners]")
    yield from press("See its numbers", ".calibration button[data-send*=update]")
    yield from press("Keep them", "button[data-send*=keep_calibrated]")
    yield go("History")
    yield go("Draw")
    tab.press("Canvas").press("Fit")
    yield "Select a question", waited(tab, lambda: tab.select(model.questions[0].id))
    yield enter("Change its number", tab.number(), "12")
    yield from press("Undo", "button[aria-label=Undo]")


def _colleague(model: Model) -> Model:
    """Who differs on one number in five, apart from those that are exactly 0."""
    numbers = [(parameter, setting.value) for parameter, setting in model.settings() if setting.value][::5]
    return apply(
        model, Batch(edits=tuple(SetValue(parameter=one, value=0.8 * value) for one, value in numbers))
    )


def _class_file(model: Model, learners: int) -> bytes:
    table = draw_learners(model, learners, np.random.default_rng(0)).table().astype(int)
    return table.set_axis([f"Learner {number}" for number in table.index]).to_csv(index_label="name").encode()
