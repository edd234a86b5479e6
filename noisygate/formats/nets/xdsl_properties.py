"""What a net alone would not tell when it is read back, kept in XDSL's user properties.

The net may be edited in another tool, which leaves the properties as they were. So its numbers always win.
"""

import json
from collections.abc import Iterable
from math import isclose
from typing import Any

from pydantic import Field, ValidationError

from noisygate.model import Model, Node, Question, Share, Skill
from noisygate.model.entries import Entry, Graded, Numbered

ID, GATE = "noisygate_id", "noisygate_gate"
DETAILS = "noisygate_details"
INSIDE = "noisygate_inside"
"""Marks the noisy gate that feeds a question with both a guess and a slip, which no noisy-MAX can hold."""
TOTAL = "noisygate_total"
"""Marks a node that adds up marks in any order. It says nothing that the details do not."""
_HEADING = ("together", "together_origin", "classes")


class SavedNode(Entry):
    """A node as the model file has it. `place` is its index there, and `graded` what it is a step of."""

    place: int
    skill: Skill | None = None
    question: Question | None = None
    graded: Graded | None = None
    graded_place: int = 0
    heading: dict[str, Any] = Field(default_factory=dict)
    """On the first node, what the model holds beside its name and its entries."""

    @property
    def node(self) -> Node | None:
        return self.skill or self.question


def keeps_details(model: Model) -> bool:
    """The file of a version 1 model stays as programs already know it."""
    return model.version > 1


def details_texts(model: Model) -> dict[str, str]:
    """The text of each node's details, by id. A graded question goes with its first step."""
    if not keeps_details(model):
        return {}
    document = model.to_dict()
    details = {
        entry["id"]: {"place": place, kind: {key: entry[key] for key in entry if key != "position"}}
        for kind in ("skill", "question")
        for place, entry in enumerate(document[f"{kind}s"])
    }
    for place, graded in enumerate(document.get("graded", [])):
        details[graded["steps"][0]] |= {"graded": graded, "graded_place": place}
    if heading := {key: document[key] for key in _HEADING if key in document}:
        next(iter(details.values()), {})["heading"] = heading
    return {node_id: json.dumps(each) for node_id, each in details.items()}


def read_details(text: str) -> SavedNode | None:
    try:
        return SavedNode.model_validate_json(text)
    except ValidationError:
        return None


def heading_in(details: Iterable[SavedNode]) -> dict[str, Any]:
    return {key: one.heading[key] for one in details for key in _HEADING if key in one.heading}


def with_remarks(fields: dict[str, Any], saved: Node) -> dict[str, Any]:
    """A node's fields as the net gives them, with the ranges, notes and marks of `saved` that still hold."""
    links = {link.skill: link for link in saved.links}
    kept = [
        link | _remarks(link, "lambda", links[link["skill"]]) if link["skill"] in links else link
        for link in fields["links"]
    ]
    fields = fields | {"links": kept}
    if saved.share is not None:
        fields |= saved.fields_for(Share.key, saved.setting(Share.key))
    if isinstance(saved, Skill):
        return fields | _remarks(fields, "prior", saved) | {"auxiliary": saved.auxiliary}
    if fields["floor"] is not None and saved.floor is not None:
        fields |= _remarks(fields, "floor", saved)
    fields["gate_is_default"] = saved.gate_is_default and saved.gate == fields["gate"]
    return fields | _remarks(fields, "leak", saved) | {"options": saved.options}


def _remarks(fields: dict[str, Any], key: str, saved: Numbered) -> dict[str, Any]:
    setting = saved.setting(key)
    is_same = isclose(fields[key], setting.value, abs_tol=1e-14)
    value = setting.value if is_same else fields[key]
    return {
        key: value,
        f"{key}_range": setting.range and (min(setting.range[0], value), max(setting.range[1], value)),
        f"{key}_note": setting.note,
        f"{key}_is_default": setting.is_default and is_same,
        f"{key}_origin": setting.origin if is_same else None,
    }
