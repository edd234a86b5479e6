"""The bar on every page. The browser's commands arrive through it."""

from base64 import b64encode
from typing import Any

import streamlit as st

from noisygate import limits
from noisygate.analysis.review import problems
from noisygate.ui.core.mounting import mount
from noisygate.ui.core.visit import Reply, Visit
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.navigation import HOME, MENU, PLACES, TITLES, PageName

_KEY = "toolbar"
_MOST_LINKS = 300


def outbox() -> Any:
    """What the browser last sent. It is read before anything is drawn."""
    return st.session_state.get(_KEY, {}).get("outbox")


def show(visit: Visit) -> None:
    saved = visit.workspace.saved if visit.workspace else None
    query = f"?model={saved.id}" if saved else ""

    def link(name: PageName) -> dict[str, Any]:
        href = f"./{'' if name == HOME else name}{query}"
        return {
            "name": name,
            "title": TITLES[name],
            "href": href,
            "isCurrent": TITLES[name] == TITLES[visit.page],
        }

    props = {
        "home": link(HOME),
        "places": [link(name) for name in PLACES],
        "menu": [link(name) for name in MENU],
        "problems": _problems(visit.workspace) if visit.workspace else 0,
        "title": f"{TITLES[visit.page]} · {saved.model.name} · noisygate" if saved else "noisygate",
        "model": saved and saved.id,
        "revision": saved and saved.revision,
        "name": saved.model.name if saved else "",
        "maxLength": limits.LABEL_LENGTH,
        "undo": saved and saved.undo_summary,
        "redo": saved and saved.redo_summary,
        "saveProblem": _save_problem(saved.save_problem if saved else visit.store.problem),
        "visit": visit.name,
        "memento": visit.memento().model_dump(mode="json"),
        "hasHeard": bool(visit.client),
        "replies": [_as_json(reply) for reply in visit.replies],
    }
    mount("toolbar", _KEY, props, on_outbox_change=lambda: None)


def _problems(workspace: Workspace) -> int:
    """Every page waits for this count, so a large model goes without it."""
    model = workspace.model
    return (
        workspace.cached("problems", lambda: len(problems(model))) if model.link_count <= _MOST_LINKS else 0
    )


def _save_problem(reason: str | None) -> str | None:
    return reason and f"Work is not being saved. {reason} You can go on working, and Export JSON still works."


def _as_json(reply: Reply) -> dict[str, Any]:
    file = reply.file and {
        "name": reply.file.name,
        "mime": reply.file.mime,
        "base64": b64encode(reply.file.data).decode(),
    }
    return {"number": reply.number, "text": reply.text, "isWarning": reply.is_warning, "file": file}
