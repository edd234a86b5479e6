"""The rules that span a whole model, and errors that name the place in the user's terms.

The rules take plain ids, so that they also run on a half-valid file.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from noisygate import limits
from noisygate.model.entries import Entry, Graded, Link, Origin, Question, Skill, Voice

# Each hint is a search through all the skills, so a file with thousands of faults gets only a few.
_HINTS = 10
MOST_PROBLEMS = 200
_SHOWN_EACH_SIDE = 6

Parts = Sequence[tuple[str, Sequence[str]]]
"""Ids, each with the ids that it refers to."""


def size_problems(skills: int, questions: int, links: int) -> Iterator[str]:
    sizes = (("skills", skills, limits.SKILLS), ("questions", questions, limits.QUESTIONS))
    for kind, count, limit in (*sizes, ("links", links, limits.LINKS)):
        if count > limit:
            yield f"the model has {count:,} {kind}, and the limit is {limit:,}: split it into smaller models"


def span_problems(questions: Parts, in_any_order: Parts) -> Iterator[str]:
    """Questions come with the skills that they link to, and those marked in any order with their steps."""
    linked = dict(questions) if in_any_order else {}
    for question, steps in in_any_order:
        if (
            count := len({skill for step in steps for skill in linked.get(step, ())})
        ) > limits.ANY_ORDER_SKILLS:
            yield (
                f"graded question {_printable(question)}: its marks link {count:,} skills, and the limit for "
                f"marks in any order is {limits.ANY_ORDER_SKILLS}; split it into smaller questions, or let "
                "each mark build on the one before"
            )


def first_problems(problems: Iterable[str]) -> list[str]:
    """As many as anyone would read, and a count of the rest."""
    rest = iter(problems)
    first = list(islice(rest, MOST_PROBLEMS))
    more = sum(1 for _ in rest)
    return [*first, f"and {more:,} more problems"] if more else first


def id_problems(skills: Parts, questions: Parts, graded: Parts) -> Iterator[str]:
    """Skills and questions come with the skills that they link to, graded questions with their steps."""
    kinds = {"skill": skills, "question": questions, "graded question": graded}
    for node, uses in Counter([node for parts in kinds.values() for node, _ in parts]).items():
        if uses > 1:
            yield f"the id {node!r} is used {uses} times: give each skill and question its own id"
    names = _Names({node: kind for kind, parts in reversed(kinds.items()) for node, _ in parts})
    known = {skill for skill, _ in skills}
    for kind in ("skill", "question"):
        for node, linked in kinds[kind]:
            if len(distinct := set(linked)) < len(linked) or not distinct <= known:
                yield from _link_problems(f"{kind} {_printable(node)}", linked, names)
    if cycle := find_cycle({skill: linked for skill, linked in skills if linked}):
        path = cycle_path([_printable(skill) for skill in cycle])
        yield f"skill {_printable(cycle[0])}: its links form a cycle, {path}; remove one of these links"
    yield from _step_problems(graded, names)


def find_cycle(links: Mapping[str, Sequence[str]]) -> list[str]:
    """Skills of which each is linked to by the next, ending with the first again. Empty if there are none.

    >>> find_cycle({"carry": ["add"], "add": ["carry"]})
    ['carry', 'add', 'carry']
    """
    try:
        TopologicalSorter(links).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def cycle_path(names: Sequence[str]) -> str:
    """
    >>> cycle_path(list("abcdefghijklmnopqa"))
    'a → b → c → d → e → f → (6 more) → m → n → o → p → q → a'
    """
    if (hidden := len(names) - 2 * _SHOWN_EACH_SIDE) > 1:
        names = [*names[:_SHOWN_EACH_SIDE], f"({hidden:,} more)", *names[-_SHOWN_EACH_SIDE:]]
    return " → ".join(names)


@dataclass
class _Names:
    kinds: dict[str, str]
    hints_left: int = _HINTS

    def hint(self, name: str, kind: str) -> str:
        self.hints_left -= 1
        if self.hints_left < 0:
            return ""
        return did_you_mean(name, [node for node, its_kind in self.kinds.items() if its_kind == kind])


def _link_problems(child: str, linked: Sequence[str], names: _Names) -> Iterator[str]:
    for skill, uses in Counter(linked).items():
        place, kind = f"{child}, link to {skill!r}", names.kinds.get(skill)
        if kind is None:
            hint = names.hint(skill, "skill")
            yield f"{place}: there is no skill with this id{hint}; add the skill or correct the link"
        elif kind != "skill":
            yield f"{place}: this is a {kind}, and nothing can depend on one; link to a skill instead"
        if uses > 1:
            yield f"{place}: the link is given {uses} times; keep one"


def _step_problems(graded: Parts, names: _Names) -> Iterator[str]:
    owners: dict[str, str] = {}
    for question, steps in graded:
        for step in steps:
            place = f"graded question {_printable(question)}, step {step!r}"
            kind = names.kinds.get(step)
            if kind is None:
                hint = names.hint(step, "question")
                yield f"{place}: there is no question with this id{hint}; add it or correct the step"
            elif kind != "question":
                yield f"{place}: this is a {kind}, and a step must be an ordinary question"
            elif step in owners:
                yield f"{place}: it is already a step of {owners[step]!r}; give each mark its own question"
            owners.setdefault(step, question)


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def did_you_mean(word: str, choices: Sequence[str]) -> str:
    """A hint to append to a message, or nothing.

    >>> did_you_mean("lamda", ["skill", "lambda"])
    " (did you mean 'lambda'?)"
    """
    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.strip().casefold()[: limits.ID_LENGTH], folded, n=1)
    return f" (did you mean {folded[close[0]]!r}?)" if close else ""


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
