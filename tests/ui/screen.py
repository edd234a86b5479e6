"""The whole app without a browser: read what a page shows, and send the commands that its elements carry.

No script runs here, so gestures, typed numbers, focus and layout are for tests/browser.
"""

import json
from base64 import b64decode
from html.parser import HTMLParser
from itertools import count
from xml.etree.ElementTree import Element, SubElement

from streamlit.testing.v1 import AppTest

from noisygate.formats.model_file import dumps
from noisygate.ui.navigation import TITLES
from testbed.server import ROOT

ADDRESS = "http://127.0.0.1:8501"
_PAGES = {title: name for name, title in TITLES.items()} | {"Classes": "class"}


class Screen:
    """One tab. The `screen` fixture makes it, and has the app put each part's properties in `mounted`."""

    def __init__(self, mounted, served):
        self._mounted, self._served, self._numbers = mounted, served, count(1)

    # Getting around

    def visit(self, page="start", model_id=None):
        """As a new load of an address, which begins a new visit."""
        self._app = AppTest.from_file(str(ROOT / "elicit_app.py"), default_timeout=120)
        self._app.context = {"url": ADDRESS}
        if model_id:
            self._app.query_params["model"] = model_id
        self._app.switch_page(f"pages/{page}.py")
        return self._run()

    def open(self, model):
        return self.visit().upload("model.json", dumps(model).encode())

    def go(self, title):
        return self.send("view", page=_PAGES[title])

    def trial(self):
        """Sensitivity, with no answers marked."""
        return self.send("mark_all", right=None).go("Sensitivity")

    def send(self, do, **fields):
        toolbar = self.props["toolbar"]
        message = {"number": next(self._numbers), "model": self.model_id, "seen": toolbar["revision"]}
        self._app.session_state["toolbar"] = {
            "outbox": {
                "client": str(id(self)),
                "heard": {
                    toolbar["visit"]: max((reply["number"] for reply in toolbar["replies"]), default=0)
                },
                "messages": [message | {"command": {"do": do, **fields}}],
            }
        }
        return self._run()

    def _run(self):
        self._mounted.clear()
        self._app.run()
        assert not self._app.exception
        self.props = dict(self._mounted)
        self.page = Element("main")
        for key, props in self.props.items():
            _Markup(SubElement(self.page, "div", part=key)).feed(props.get("html", ""))
        return self

    # Doing

    def press(self, name, within=None, exact=True):
        buttons = (self.page if within is None else within).iter("button")
        [button] = (one for one in buttons if (name == _name(one) if exact else name in _name(one)))
        return self.use(button)

    def use(self, element, value=None):
        """Press a button, tick a box or leave a value in a field, as core/browser/panel.js does."""
        assert "disabled" not in element.attrib
        command = place = json.loads(element.get("data-send"))
        if "data-into" in element.attrib:
            *path, last = element.get("data-into").split(".")
            for step in path:
                place = place[step]
            place[last] = value
        return self.send(**command)

    def fields(self, label):
        labelled = (field for one in self.page.iter("label") if label in text_of(one) for field in one)
        found = (*labelled, *(one for one in self.page.iter() if label in one.get("aria-label", "")))
        return [one for one in dict.fromkeys(found) if one.tag in ("input", "select")]

    def field(self, label):
        [field] = self.fields(label)
        return field

    def type(self, label, text):
        return self.use(self.field(label), text)

    def choose(self, label, option):
        menu = self.field(label)
        [chosen] = (one for one in menu.iter("option") if text_of(one) == option)
        return self.use(menu, chosen.get("value")) if "data-send" in menu.attrib else self.use(chosen)

    def mark(self, question_label, answer):
        group = self.page.find(f".//*[@role='radiogroup'][@aria-label='{question_label}']")
        return self.use(group.find(f".//input[@aria-label='{answer}']"))

    def choose_skill(self, skill_id):
        return self.use(self.skill(skill_id))

    def upload(self, name, data):
        self._app.file_uploader[0].set_value((name, data, "application/octet-stream"))
        return self._run()

    def paste(self, table):
        self._app.text_area[0].set_value(table)
        self._app.button[0].click()
        return self._run()

    def download(self, button, exact=True):
        """The file's name and its bytes, whether it comes with a reply or from an address."""
        self._served.clear()
        replies = self.press(button, exact=exact).props["toolbar"]["replies"]
        sent = [(one["file"]["name"], b64decode(one["file"]["base64"])) for one in replies if one["file"]]
        [file] = (*sent, *self._served)
        return file

    # Looking

    @property
    def model_id(self):
        return self.props["toolbar"]["model"]

    @property
    def model(self):
        return self._app.session_state.visit.workspace.saved.model

    @property
    def toast(self):
        """What the last command was answered with."""
        return " ".join(reply["text"] for reply in self.props["toolbar"]["replies"])

    def part(self, key):
        [part] = self.page.findall(f"*[@part='{key}']")
        return part

    def text(self, key=None):
        """Of one part, or of all that are made from templates."""
        return text_of(self.page if key is None else self.part(key))

    def row(self, key, words):
        """The one line of a part's list or table that has these words."""
        [row] = (one for one in self.part(key).iter() if one.tag in ("li", "tr") and words in text_of(one))
        return row

    def skill(self, skill_id):
        return self.page.find(f".//*[@data-skill='{skill_id}']")

    def posteriors(self):
        rows = self.page.iterfind(".//*[@data-skill]")
        return {row.get("data-skill"): float(row.get("data-value")) for row in rows}

    def curves(self):
        """For each curve's name, its points as (x, y)."""
        traces = (trace for trace in self.props["chart"]["figure"]["data"] if "meta" in trace)
        return {trace["meta"]["name"]: list(zip(trace["x"], trace["y"], strict=True)) for trace in traces}


def text_of(element):
    return " ".join("".join(element.itertext()).split())


def texts(elements):
    return [text_of(element) for element in elements]


def of_class(element, name):
    return [one for one in element.iter() if name in one.get("class", "").split()]


def _name(button):
    return button.get("aria-label") or text_of(button)


class _Markup(HTMLParser):
    """Adds the elements of some HTML to `root`, but for those that are hidden."""

    def __init__(self, root):
        super().__init__()
        self._open = [root]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, {name: value or "" for name, value in attributes})
        if "hidden" not in element.attrib:
            self._open[-1].append(element)
        if tag not in ("input", "br"):
            self._open.append(element)

    def handle_endtag(self, tag):
        assert self._open.pop().tag == tag

    def handle_data(self, data):
        parent = self._open[-1]
        if len(parent):
            parent[-1].tail = (parent[-1].tail or "") + data
        else:
            parent.text = (parent.text or "") + data
