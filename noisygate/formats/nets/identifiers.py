"""Identifiers and labels that every Bayesian-net tool can parse."""

import re
import unicodedata
from itertools import count

from noisygate.inference import in_any_order
from noisygate.model import Model

_SAFE = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# The keywords of BIF and of Hugin NET.
_RESERVED = {
    *("network", "variable", "probability", "property", "type", "discrete", "default", "table"),
    *("net", "node", "potential", "data", "states", "label", "position", "class", "instance"),
    *("continuous", "decision", "utility", "function", "normal", "name", "experience", "model_nodes"),
}


def identifier(text: str, fallback: str) -> str:
    """
    >>> [identifier(text, "skill") for text in ("long_2", "età 1", "3 × 4", "分数", "table")]
    ['long_2', 'eta_1', 'skill_3_4', 'skill', 'skill_table']
    """
    if _is_safe(text):
        return text
    unaccented = "".join(
        sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign)
    )
    words = "_".join(re.findall("[A-Za-z0-9]+", unaccented))
    return words if _is_safe(words) else f"{fallback}_{words}".rstrip("_")


def identifiers(model: Model) -> dict[str, str]:
    """A different identifier for each node of the net, by id. Ids that are safe stay as they are."""
    questions = (*model.questions, *filter(in_any_order, model.graded))
    kinds = {skill.id: "skill" for skill in model.skills} | {each.id: "question" for each in questions}
    # Some parsers ignore case, so of two ids that differ only in that, the first is kept.
    kept = {node_id.lower(): node_id for node_id in reversed(kinds) if _is_safe(node_id)}
    chosen, taken = {node_id: node_id for node_id in kept.values()}, set(kept)
    numbers: dict[str, count[int]] = {}
    for node_id, kind in kinds.items():
        if node_id not in chosen:
            name = stem = identifier(node_id, kind)
            while name.lower() in taken:
                name = f"{stem}_{next(numbers.setdefault(stem.lower(), count(2)))}"
            chosen[node_id] = name
            taken.add(name.lower())
    return chosen


def unused(name: str, taken: set[str]) -> str:
    """A name for a further node. It joins `taken`, which is in lower case."""
    while name.lower() in taken:
        name += "_"
    taken.add(name.lower())
    return name


def one_line(label: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in label)


def _is_safe(text: str) -> bool:
    return bool(_SAFE.fullmatch(text)) and text not in _RESERVED
