"""A model as the variables of a plain Bayesian net, with full tables and names that every tool can parse."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, filterfalse, product

import numpy as np
from numpy.typing import NDArray

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.messages import excerpt
from noisygate.inference import full_table, in_any_order
from noisygate.model import Graded, Model, Node, Skill

SKILL_STATES = ("has", "lacks")
QUESTION_STATES = ("right", "wrong")
_MARGIN, _COLUMN_GAP, _ROW_GAP = 80, 400, 70
# Each parent doubles a table, so more steps than this are added up in running totals.
_MOST_PARENTS = 6
_SAFE = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# The keywords of BIF and of Hugin NET.
_RESERVED = {
    *("network", "variable", "probability", "property", "type", "discrete", "default", "table"),
    *("net", "node", "potential", "data", "states", "label", "position", "class", "instance"),
    *("continuous", "decision", "utility", "function", "normal", "name", "experience", "model_nodes"),
}


@dataclass(frozen=True)
class Variable:
    name: str
    entry: Node
    parents: tuple[str, ...]
    position: tuple[int, int]

    @property
    def states(self) -> tuple[str, str]:
        return SKILL_STATES if isinstance(self.entry, Skill) else QUESTION_STATES

    @property
    def label(self) -> str:
        return self.entry.label

    @property
    def parent_states(self) -> tuple[tuple[str, ...], ...]:
        return (SKILL_STATES,) * len(self.parents)

    def table(self) -> list[str]:
        """A row of two chances for each combination of the parents' states. The last parent runs fastest."""
        return [numbers(row) for row in table_rows(self.entry).tolist()]


@dataclass(frozen=True)
class TotalNode:
    """Adds up marks in any order. Other tools take the marks as evidence on it."""

    name: str
    label: str
    parents: tuple[str, ...]
    parent_states: tuple[tuple[str, ...], ...]
    position: tuple[int, int]

    @property
    def states(self) -> tuple[str, ...]:
        return _total_states(sum(len(states) - 1 for states in self.parent_states))

    def results(self) -> list[int]:
        """The marks for each combination of the parents' states. The last parent runs fastest."""
        return list(map(sum, product(*(map(_worth, states) for states in self.parent_states))))

    def table(self) -> list[str]:
        scores = range(len(self.states))
        rows = [" ".join(str(float(score == marks)) for score in scores) for marks in scores]
        return [rows[marks] for marks in self.results()]


def numbers(values: Sequence[float]) -> str:
    return " ".join(map(repr, values))


def table_rows(node: Node) -> NDArray[np.float64]:
    """The node's full table as the files have it: "has" and "right" come first.

    >>> from noisygate.model import Question
    >>> table_rows(Question(id="q", gate="or", leak=0.5, links=[{"skill": "add", "lambda": 0}])).tolist()
    [[1.0, 0.0], [0.5, 0.5]]
    """
    return np.flip(full_table(node)).reshape(-1, 2)


def variables(model: Model) -> list[Variable | TotalNode]:
    """Parents come before their children, as the formats demand."""
    names, positions = identifiers(model), _positions(model)
    nodes: list[Node] = [*model.skills_in_order, *model.questions]
    gates = [
        Variable(names[node.id], node, tuple(names[link.skill] for link in node.links), positions[node.id])
        for node in nodes
    ]
    return [*gates, *_totals(model, names, positions)]


def _totals(
    model: Model, names: dict[str, str], positions: dict[str, tuple[int, int]]
) -> Iterator[TotalNode]:
    taken = {name.lower() for name in names.values()}
    for graded in filter(in_any_order, model.graded):
        earlier: dict[str, tuple[str, ...]] = {}
        for stage in _stages(graded):
            name, label, steps = names[graded.id], graded.label, graded.steps[stage]
            if stage.stop < len(graded.steps):
                name, label = unused(f"{name}_to_{stage.stop}", taken), f"{label} (marks 1 to {stage.stop})"
            parents = earlier | {names[step]: QUESTION_STATES for step in steps}
            x, y = positions[steps[-1]]
            yield TotalNode(name, label, tuple(parents), tuple(parents.values()), (x + _COLUMN_GAP // 2, y))
            earlier = {name: _total_states(stage.stop)}


def check_table_size(model: Model) -> None:
    tallies = list(filter(in_any_order, model.graded))
    of_gates = sum(2 ** len(node.links) for node in model.nodes if node.links)
    # A total's rows are longer, and count once for every two chances in them.
    of_totals = sum(
        (stage.start + 1) * 2 ** (stage.stop - stage.start) * (stage.stop + 1) // 2
        for graded in tallies
        for stage in _stages(graded)
    )
    if of_gates + of_totals <= limits.FULL_TABLE_ROWS:
        return
    if of_totals > of_gates:
        longest = max(tallies, key=lambda graded: len(graded.steps))
        cause = f"marks in any order are added up, and {excerpt(longest.label)} has {len(longest.steps)}"
    else:
        widest = max(model.nodes, key=lambda node: len(node.links))
        cause = f"each link doubles a table, and {excerpt(widest.label)} has {len(widest.links):,} links"
    raise FormatError(
        f"full tables would have more than {limits.FULL_TABLE_ROWS:,} rows, the limit: {cause}; "
        "export as XDSL with noisy gates, which needs no tables"
    )


def _positions(model: Model) -> dict[str, tuple[int, int]]:
    """The drawing, moved clear of the top and left edges. Nodes without a place go in two columns."""
    columns: list[Sequence[Node]] = [model.skills_in_order, model.questions]
    places = {
        node.id: node.position or (column * _COLUMN_GAP, row * _ROW_GAP)
        for column, nodes in enumerate(columns)
        for row, node in enumerate(nodes)
    }
    left, top = (min((place[axis] for place in places.values()), default=0) for axis in (0, 1))
    return {node: (round(x - left) + _MARGIN, round(y - top) + _MARGIN) for node, (x, y) in places.items()}


def _total_states(most: int) -> tuple[str, ...]:
    return tuple(f"marks_{marks}" for marks in range(most + 1))


def is_total(states: Sequence[str]) -> bool:
    return len(states) > 1 and tuple(states) == _total_states(len(states) - 1)


def _stages(graded: Graded) -> Iterator[slice]:
    """The steps that each running total adds. The last total is the question's own."""
    count = len(graded.steps)
    starts = [0, *range(_MOST_PARENTS, count, _MOST_PARENTS - 1)]
    return map(slice, starts, [*starts[1:], count])


def _worth(state: str) -> int:
    return int(state.removeprefix("marks_")) if state.startswith("marks_") else int(state == "right")


def identifier(text: str, fallback: str) -> str:
    """
    >>> [identifier(text, "skill") for text in ("long_2", "età 1", "3 × 4", "分数", "table")]
    ['long_2', 'eta_1', 'skill_3_4', 'skill', 'skill_table']
    """
    if _is_safe(text):
        return text
    unaccented = "".join(filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text)))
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
