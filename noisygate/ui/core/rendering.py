"""Renders the templates, which escape all text, and gives them ways to write numbers and commands."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from noisygate import limits
from noisygate.model import Lambda, Leak, Prior, words
from noisygate.model.words import amount
from noisygate.ui.navigation import PageName

_JSON = json.JSONEncoder(default=asdict)
VISIBLE_SHIFT = 0.0005
"""The smallest change in a chance that shows in a percentage with one decimal."""


def render(template: str, **context: Any) -> str:
    return _TEMPLATES.get_template(f"{template}.html").render(**context)


def percent(chance: float, exact: bool = True, places: int = 1) -> str:
    """
    >>> percent(0.8497), percent(0.99999), percent(1), percent(0.25, exact=False), percent(0.99999, places=3)
    ('85.0%', '>99.9%', '100.0%', '≈ 25.0%', '99.999%')
    """
    step = 10 ** -(places + 2)
    shown = min(max(chance, step), 1 - step) if 0 < chance < 1 else chance
    sign = "" if abs(shown - chance) <= step / 2 else "<" if chance < shown else ">"
    return f"{'' if exact else '≈ '}{sign}{shown:.{places}%}"


def points(change: float, exact: bool = True, places: int = 1) -> str:
    """A change in a chance, in percentage points.

    >>> points(0.124), points(-0.03, exact=False)
    ('+12.4', '≈ −3.0')
    """
    return ("" if exact else "≈ ") + f"{100 * change:+z.{places}f}".replace("-", "−")


def sentence(text: str) -> str:
    """With a capital first letter, unless that is λ.

    >>> sentence("prior of x"), sentence("λ of x")
    ('Prior of x', 'λ of x')
    """
    return text if text.startswith("λ") else text[:1].upper() + text[1:]


def _send(do: str, **fields: Any) -> Markup:
    """The attribute that makes an element send a command; see browser/panel.js."""
    command = escape(_JSON.encode({"do": do, **fields}))
    return Markup(f'data-send="{command}"')


def _look(page: PageName | None = None, **changes: Any) -> Markup:
    return _send("view", changes=changes, page=page)


def _edit(op: str, **fields: Any) -> Markup:
    return _send("edit", edit={"op": op, **fields})


_TEMPLATES = Environment(
    loader=FileSystemLoader(sorted(Path(__file__).parents[1].glob("**/templates"))),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {
    "percent": percent,
    "points": points,
    "amount": amount,
    "sentence": sentence,
    "counted": words.counted,
    "quoted": words.quoted,
}
_TEMPLATES.globals |= {"send": _send, "look": _look, "edit": _edit, "words": words, "limits": limits}
_TEMPLATES.globals |= {"Lambda": Lambda, "Leak": Leak, "Prior": Prior}
