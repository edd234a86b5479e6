"""One browser tab on the app, worked as a user would work it."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qs, urlparse

from playwright.sync_api import expect

from noisygate.formats.model_file import dumps, loads
from noisygate.store import Store
from noisygate.ui.core.visit import Visit

IS_SETTLED = """() =>
    document.querySelector('[data-part=toolbar]')?.dataset.waiting === '0' &&
    document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning' &&
    !document.querySelector('[data-testid=stBidiComponentRegular]:not(:has(.ng))') &&
    !document.querySelector('.ng[aria-busy]') &&
    !document.querySelector('[data-testid=stSkeleton]') &&
    [...document.querySelectorAll('.plot')].every((plot) => plot.data)"""
# It looks on a timer: asking at every frame would make the browser draw frames that it has no need of.
_SETTLE = f"""async (patience) => {{
    const [isSettled, deadline] = [{IS_SETTLED}, Date.now() + patience];
    for (let calm = 0; calm < 3; ) {{
        calm = isSettled() ? calm + 1 : 0;
        if (!calm && Date.now() > deadline) throw new Error(`Not settled, at: ${{document.body.innerText}}`);
        await new Promise((done) => (calm ? requestAnimationFrame(done) : setTimeout(done, 15)));
    }}
}}"""
_OPEN = """async (id) => {
    document.activeElement?.blur();
    const [assets] = document.querySelector('link[href*="/core/browser/"]').href.split('/core/browser/');
    (await import(`${assets}/core/browser/outbox.js`)).send({ do: 'open', id });
}"""
_DOTS = """(dots) => dots.map((dot) => {
    const plot = document.querySelector('.plot');
    const [frame, box] = [plot.getBoundingClientRect(), dot.getBoundingClientRect()];
    const [x, y] = [+dot.dataset.x, +dot.dataset.y];
    const pixel = (axis, value) => axis._offset + axis.l2p(value);
    const across = frame.x + pixel(plot._fullLayout.xaxis, x) - (box.x + box.width / 2);
    const down = frame.y + pixel(plot._fullLayout.yaxis, y) - (box.y + box.height / 2);
    return { x, y, miss: Math.hypot(across, down) };
})"""
# On a deep link, Streamlit first tries whether the page's name is the app's base path, and gets a 404.
_BASE_PATH_PROBE = re.compile(r":\d+/\w+/_stcore/(health|host-config)$")
PATIENCE_MS = 60_000

expect.set_options(timeout=PATIENCE_MS / 2)


class Tab:
    def __init__(self, context, server):
        self.page, self.server = context.new_page(), server
        self.page.set_default_timeout(PATIENCE_MS)
        self.console, self.requests = [], []
        self.page.on("console", self._note)
        self.page.on("pageerror", lambda error: self.console.append(error.stack or str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.keys, self.mouse = self.page.keyboard, self.page.mouse

    def _note(self, line):
        if line.type in ("error", "warning") and not _BASE_PATH_PROBE.search(line.location["url"]):
            self.console.append(line.text)

    def faults(self):
        """Since the last call: complaints in the console or the log, and requests to other origins."""
        own = (self.server.url, f"blob:{self.server.url}", "data:")
        found = [
            *self.console,
            *self.server.complaints(),
            *(url for url in self.requests if not url.startswith(own)),
        ]
        self.console.clear()
        self.requests.clear()
        return found

    # Getting around

    def visit(self, path=""):
        self.page.goto(path if path.startswith("http") else f"{self.server.url}/{path}")
        return self.settle()

    def settle(self):
        """Wait until everything that was sent has been handled and drawn, and no job is awaited."""
        self.page.evaluate(_SETTLE, PATIENCE_MS)
        return self

    def link_to(self, title):
        """It is in view afterwards, even if it is in the menu."""
        toolbar = self.part("toolbar")
        link = toolbar.locator("a", has_text="noisygate" if title == "Start" else title)
        if not link.is_visible():
            toolbar.get_by_role("button", name="More pages").click()
        return link

    def go(self, title):
        link = self.link_to(title)
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        return self.settle()

    def trial(self):
        """Sensitivity, with no answers marked."""
        return self.go("Sensitivity").press("Clear")

    def unfold(self, summary):
        self.page.locator("summary", has_text=summary).click()
        return self

    def press(self, name, within=None, exact=True):
        (within or self.page).get_by_role("button", name=name, exact=exact).click()
        return self.settle()

    def home(self):
        """The start page, without loading the app again if that can be avoided: a load takes seconds."""
        has_pages = self.page.get_by_role("navigation", name="Pages").is_visible()
        return self.go("Start") if has_pages else self.visit()

    def start(self, card):
        """From an example's card, or from "Blank model"."""
        return self.home().press(card, exact=False)

    def upload(self, name, data):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        field = self.page.locator("input[type=file]")
        field.set_input_files(file)
        expect(field).to_have_count(0)
        return self.settle()

    def open(self, model):
        return self.home().upload("model.json", dumps(model).encode())

    def load(self, model):
        """Be in Draw with a new model. It goes straight into the store, which is far quicker than `open`."""
        model_id = Visit(Store(self.server.home), is_shared=False).create(model, "Made for a test")
        if not self.part("toolbar").count():
            return self.visit(f"draw?model={model_id}")
        self.page.evaluate(_OPEN, model_id)
        assert self.settle().model_id == model_id
        return self

    @property
    def model_id(self):
        return parse_qs(urlparse(self.page.url).query).get("model", [None])[0]

    def part(self, key):
        return self.page.locator(f'[data-part="{key}"]')

    @property
    def toast(self):
        return self.page.locator(".toast").last

    def download(self, button="Export JSON"):
        """The file's name and its bytes."""
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=button).click()
        self.settle()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def exported(self):
        return loads(self.download()[1])

    def saved(self):
        """The model as it is on disk. Unlike `exported`, it does not leave a field that is being typed in."""
        return Store(self.server.home).open(self.settle().model_id).model

    # The editor

    def node(self, node_id):
        return self.page.locator(f".node[data-id={json.dumps(node_id, ensure_ascii=False)}]")

    def group(self, question_id):
        """The heading over a question's marks."""
        return self.page.locator(f".group[data-id={json.dumps(question_id)}] .group-heading")

    def add(self, kind, label):
        self.page.get_by_role("button", name=f"+ {kind}").click()
        self.keys.type(label)
        self.keys.press("Enter")

    def paste(self, text):
        """Through the real clipboard, into whatever has the focus."""
        self.page.context.grant_permissions(["clipboard-write"])
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.keys.press("ControlOrMeta+v")
        return self.settle()

    def tick(self, skill_label):
        """Link or unlink a skill and the selected question."""
        self.page.get_by_role("checkbox", name=f"Needs {skill_label}", exact=True).click()
        return self.settle()

    def drag(self, start, end, steps=4):
        self.mouse.move(*start)
        self.mouse.down()
        self.mouse.move(*end, steps=steps)
        self.mouse.up()

    def link(self, one, other):
        self.drag(centre(self.node(one)), centre(self.node(other)))

    def select(self, node_id):
        frame, (x, y) = self.page.locator(".canvas").bounding_box(), centre(self.node(node_id))
        if not frame["y"] < y < frame["y"] + frame["height"]:
            middle = frame["y"] + frame["height"] / 2
            self.mouse.move(x, middle)
            self.mouse.wheel(0, y - middle)
        self.node(node_id).click()
        return self.settle()

    def select_link(self, question, skill):
        middle = """(key) => {
            const path = document.querySelector(`.canvas [data-key='${key}'] .line`);
            const along = path.getPointAtLength(path.getTotalLength() * 0.3);
            const point = along.matrixTransform(path.getScreenCTM());
            return [point.x, point.y];
        }"""
        self.mouse.click(*self.page.evaluate(middle, json.dumps([question, skill], separators=(",", ":"))))
        return self.settle()

    def cell(self, row, column):
        """In the matrix, counting from the first link's cell."""
        return self.page.locator(f"#ng-cell-{row + 2}-{column + 4}")

    # Numbers

    def control(self, index=0):
        return self.page.locator(".control").nth(index)

    def thumb_at(self, share, index=0):
        """Where on the screen a slider's thumb is when it stands at this share of its way."""
        slider = self.control(index).get_by_role("slider").first
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        return box["x"] + 10 + (box["width"] - 20) * share, box["y"] + box["height"] / 2

    def slide(self, share, index=0):
        self.drag(self.thumb_at(0.5, index), self.thumb_at(share, index))
        return self.settle()

    def number(self, index=0):
        return self.control(index).locator(".heading .number")

    def enter(self, text, index=0):
        self.number(index).fill(str(text))
        self.keys.press("Enter")
        return self.settle()

    def mark(self, question_label, answer):
        group = self.page.get_by_role("radiogroup", name=question_label, exact=True)
        group.get_by_role("radio", name=answer, exact=True).check()
        return self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(label=option)
        return self.settle()

    def choose_skill(self, skill_id):
        self.page.locator(f"[data-skill={skill_id}]").click()
        return self.settle()

    def plot_too(self, skill_label):
        return self.unfold("Plot other skills too").press(
            skill_label, within=self.page.locator("#other-skills")
        )

    def curves(self):
        """What Plotly has drawn: for each curve's name, its points as (x, y)."""
        traces = self.page.evaluate("document.querySelector('.plot').data.filter((trace) => trace.meta)")
        return {trace["meta"]["name"]: list(zip(trace["x"], trace["y"], strict=True)) for trace in traces}

    def markers(self):
        """The dots on the curves, as (x, y). Each must stand where Plotly's own axes put that point."""
        dots = self.page.locator(".dot:visible").evaluate_all(_DOTS)
        assert all(dot["miss"] < 1.5 for dot in dots), dots
        return [(dot["x"], dot["y"]) for dot in dots]

    def posteriors(self):
        rows = self.page.locator("[data-skill]").evaluate_all(
            "(rows) => rows.map((row) => ({ ...row.dataset }))"
        )
        return {row["skill"]: float(row["value"]) for row in rows}


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
