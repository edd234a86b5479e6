"""Puts the parts that parts.js lists on a page, and serves their files from the app's own origin."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal

import streamlit as st
from streamlit.components.v1 import declare_component

from noisygate.ui.core.rendering import render

Part = Literal["chart", "controls", "editor", "panel", "sheet", "together", "toolbar", "waiting"]

_UI = Path(__file__).parents[1]


def mount(part: Part, key: str, props: dict[str, Any], **callbacks: Any) -> None:
    """`key` names this one on the page. `props` go to the part's `update` function as JSON."""
    visit = st.session_state.visit
    component, assets = _component()
    received = {"client": visit.client, "number": visit.received}
    data = {"assets": assets, "part": part, "key": key, "props": props, "received": received}
    component(key=key, data=data, **callbacks)


def panel(template: str, key: str | None = None, **context: Any) -> None:
    """Show <template>.html. Users' text goes here, never into a Streamlit label or Markdown."""
    mount("panel", key or template, {"html": render(template, **context)})


def message(key: str, text: str, *, warning: bool = False) -> None:
    panel("message", key, text=text, warning=warning)


@cache
def plotly_script() -> str:
    """The address of the Plotly library that ships in its Python package, so that charts work offline."""
    script = Path(str(files("plotly") / "package_data" / "plotly.min.js"))
    return f"{_serve(script.parent, [script])}/{script.name}"


@cache
def _component() -> tuple[Any, str]:
    loader = (_UI / "core" / "browser" / "loader.js").read_text(encoding="utf-8")
    component = st.components.v2.component("noisygate", js=loader, isolate_styles=False)
    # Scripts lie with their features, so the whole folder is served. It must hold nothing but code.
    return component, _serve(_UI, sorted([*_UI.rglob("*.js"), *_UI.rglob("*.css")]))


def _serve(folder: Path, contents: list[Path]) -> str:
    """Declaring a component makes Streamlit serve its folder. The name changes with the files, for caches."""
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in contents)).hexdigest()[:12]
    return declare_component(digest, path=folder).name
