"""Turn pydantic's errors into sentences that name the place in the user's terms."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from noisygate import limits
from noisygate.model.entries import Entry, Graded, Link, Origin, Question, Skill, Voice
from noisygate.model.rules import MOST_PROBLEMS, did_you_mean

LISTS: dict[str, type[Entry]] = {"skills": Skill, "questions": Question, "links": Link, "graded": Graded}
_PARTS = {"steps": "a step", "classes": "a class"}
_ALLOWED = {
    "position": "a point on the canvas",
    "options": f"from 2 to {limits.OPTIONS}",
    "weight": "above 0",
    **dict.fromkeys(("heads", "tosses"), "0 or more"),
}
_EXPECTED = {
    "int_type": "a whole number, without quotes",
    "float_type": "a number, without quotes and with a decimal point",
    "string_type": "text in quotes",
    "string_unicode": "valid Unicode text",
    "bool_type": "true or false",
    "tuple_type": "a list in [ ]",
    "model_type": "an object in { }",
    "too_long": "a list of two numbers",
}


def explain(error: ValidationError, document: Any, root: type[Entry], place: str = "") -> list[str]:
    """One sentence for each fault that `root` found in `document`. `place` names the document itself."""
    faults = error.errors(include_url=False)
    problems = [_locate(fault, document, root, place) for fault in faults[:MOST_PROBLEMS]]
    if len(faults) > MOST_PROBLEMS:
        problems.append(f"and {len(faults) - MOST_PROBLEMS:,} more problems")
    return list(dict.fromkeys(problems))


def flood_of_unknown_keys(document: Any, root: type[Entry]) -> list[str]:
    """The problems, if there are too many to list. Pydantic would take seconds to describe every one."""
    unknown = _unknown_keys(document, root, ())
    first = list(islice(unknown, MOST_PROBLEMS))
    if not (more := sum(1 for _ in unknown)):
        return []
    problems = [_placed(places, _unknown_key(str(key), kind)) for places, key, kind in first]
    return [*problems, f"and {more:,} more problems"]


def shown(value: Any) -> str:
    """A value as a JSON file spells it, cut short where it is long."""
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a huge number"
    text = json.dumps(value, ensure_ascii=False, default=repr).encode(errors="replace").decode()
    return text if len(text) <= 60 else text[:59] + "…"


def _locate(fault: ErrorDetails, document: Any, kind: type[Entry], place: str) -> str:
    path, places = fault["loc"], [place] if place else []
    while len(path) >= 2 and isinstance(path[0], str) and path[0] in LISTS and isinstance(path[1], int):
        entries = document.get(path[0]) if isinstance(document, dict) else None
        document = entries[path[1]] if isinstance(entries, list | tuple) else None
        kind = LISTS[path[0]]
        places.append(entry_name(kind, document, path[1]))
        path = path[2:]
    return _placed(places, _complaint(fault, path, kind))


def _placed(places: Sequence[str], complaint: str) -> str:
    return f"{', '.join(places)}: {complaint}" if places else complaint


@cache
def _keys(kind: type[Entry]) -> tuple[str, ...]:
    return tuple(field.alias or name for name, field in kind.model_fields.items())


def _unknown_keys(
    entry: Any, kind: type[Entry], places: tuple[str, ...]
) -> Iterator[tuple[tuple[str, ...], Any, type[Entry]]]:
    keys = _keys(kind)
    for key, value in entry.items() if isinstance(entry, dict) else ():
        if key not in keys:
            yield places, key, kind
        elif key in LISTS and isinstance(value, list | tuple):
            for index, part in enumerate(value):
                yield from _unknown_keys(part, LISTS[key], (*places, entry_name(LISTS[key], part, index)))


def _unknown_key(key: str, kind: type[Entry]) -> str:
    return f"the key {key[:60]!r} is unknown{did_you_mean(key, _keys(kind))}; correct or remove it"


def entry_name(kind: type[Entry], entry: Any, index: int) -> str:
    noun = "graded question" if kind is Graded else kind.__name__.lower()
    name = entry.get("skill" if kind is Link else "id") if isinstance(entry, dict) else None
    if not isinstance(name, str) or not name.strip():
        return f"{noun} number {index + 1}"
    name = name[:60].encode(errors="replace").decode()
    return f"link to {name!r}" if kind is Link else f"{noun} {name}"


def _complaint(fault: ErrorDetails, path: Sequence[str | int], kind: type[Entry]) -> str:
    key = str(path[0]) if path else "the entry"
    subject = key if len(path) < 2 else _PARTS.get(key, f"a number in {key}")
    if key.endswith("_origin") and len(path) > 1:
        inner = _complaint(fault, path[-1:], Origin if len(path) == 2 else Voice)
        return f"in {key}, {inner if isinstance(path[-1], str) else 'a voice must be an object in { }'}"
    given, context = shown(fault["input"]), fault.get("ctx", {})
    match fault["type"]:
        case "missing" if len(path) > 1:
            return f"{key} must be a list of two numbers"
        case "missing":
            return f"{key} is missing; add it"
        case "extra_forbidden":
            return _unknown_key(key, kind)
        case "greater_than" | "greater_than_equal" | "less_than_equal" | "finite_number":
            return f"{subject} is {given}, and must be {_ALLOWED.get(key, 'between 0 and 1')}"
        case "string_too_long":
            most = context["max_length"]
            return f"{subject} has {len(fault['input']):,} characters, and the limit is {most:,}"
        case "string_too_short":
            return f"{subject} is blank, and must have some text"
        case "literal_error":
            return f"{key} is {given}, and must be {context['expected']}"
        case "value_error":
            return f"{subject} {context['error']}"
        case expected if expected in _EXPECTED:
            return f"{subject} is {given}, and must be {_EXPECTED[expected]}"
    return f"{subject} is {given}: {fault['msg']}"
