"""A user without a browser: the commands that they send, and the text that they see."""

from html.parser import HTMLParser
from itertools import count

from noisygate.formats.model_file import dumps
from noisygate.model.edits import RenameModel
from noisygate.store import Store
from noisygate.ui import inbox
from noisygate.ui.core.visit import Visit
from noisygate.ui.features.compare.commands import add_file
from noisygate.ui.features.compare.state import Comparing
from tests.elicitation.test_pooling import edited


def outbox(model_id, *commands, first=1):
    numbered = enumerate(commands, first)
    return {
        "client": "tab",
        "messages": [{"number": n, "model": model_id, "seen": None, "command": c} for n, c in numbered],
    }


class User:
    def __init__(self, folder, model, **others):
        self.visit, self.numbers = Visit(Store(folder), is_shared=False), count(1)
        self.visit.arrive("compare", self.visit.create(model, "Made for a test"))
        self.saved = self.visit.workspace.saved
        self.state = Comparing.of(self.visit.workspace)
        for name, other in others.items():
            add_file(self.state, f"{name}.json", dumps(edited(other, RenameModel(name=name))).encode())

    def do(self, command, **fields):
        """Gives the warnings that it brought."""
        self.visit.replies.clear()
        inbox.receive(self.visit, outbox(self.saved.id, {"do": command, **fields}, first=next(self.numbers)))
        return [reply.text for reply in self.visit.replies if reply.is_warning]

    @property
    def open(self):
        found = self.state.comparison(self.saved.model).differences(self.state.borrowed)
        return [getattr(one, "parameter", one.node) for one in found if not self.state.is_settled(one)]


class FirstSight(HTMLParser):
    """The text of a part, without what is folded away or meant for screen readers."""

    def __init__(self, html):
        super().__init__()
        self.text, self.buttons, self._open = "", [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        is_hidden = (tag == "details" and "open" not in given) or tag == "option"
        is_hidden |= "hidden" in given or "for-screen-readers" in given.get("class", "")
        if tag == "button" and self._is_shown:
            self.buttons.append(given.get("class", ""))
        if tag not in ("input", "br"):
            self._open.append((tag, is_hidden))

    def handle_endtag(self, tag):
        assert self._open.pop()[0] == tag

    def handle_data(self, data):
        self.text += f" {data}" * self._is_shown

    @property
    def _is_shown(self):
        tags = [tag for tag, _ in self._open]
        return sum(is_hidden for _, is_hidden in self._open) == tags.count("summary")
