import re
from html import unescape

import pytest

from noisygate.ui.core import curves, mounting


@pytest.fixture
def page(monkeypatch):
    """The text of each part that was drawn, by its key."""
    parts = {}

    def mount(_, key, props):
        parts[key] = " ".join(
            unescape(re.sub("<[^>]+>", "", props.get("html", props.get("caption")))).split()
        )

    monkeypatch.setattr(mounting, "mount", mount)
    monkeypatch.setattr(curves, "mount", mount)
    monkeypatch.setattr(curves, "plotly_script", str)
    return parts
