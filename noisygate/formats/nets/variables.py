"""A model as the variables of a plain Bayesian net, each with a full probability table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.messages import excerpt
from noisygate.formats.nets.identifiers import identifiers, unused
from noisygate.formats.nets.totals import Total, stages, total_states
from noisygate.inference import full_table, in_any_order
from noisygate.model import Model, Node, Skill

SKILL_STATES = ("has", "lacks")
QUESTION_STATES = ("right", "wrong")
_MARGIN, _COLUMN_GAP, _ROW_GAP = 80, 400, 70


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


def numbers(values: Sequence[float]) -> str:
    return " ".join(map(repr, values))


def table_rows(node: Node) -> NDArray[np.float64]:
    """The node's full table as the files have it: "has" and "right" come first.

    >>> from noisygate.model import Question
    >>> table_rows(Question(id="q", gate="or", leak=0.5, links=[{"skill": "add", "lambda": 0}])).tolist()
    [[1.0, 0.0], [0.5, 0.5]]
    """
    return np.flip(full_table(node)).reshape(-1, 2)


def variables(model: Model) -> list[Variable | Total]:
    """Parents come before their children, as the formats demand."""
    names, positions = identifiers(model), _positions(model)
    nodes: list[Node] = [*model.skills_in_order, *model.questions]
    gates = [
        Variable(names[node.id], node, tuple(names[link.skill] for link in node.links), positions[node.id])
        for node in nodes
    ]
    return [*gates, *_totals(model, names, positions)]


def _totals(model: Model, names: dict[str, str], positions: dict[str, tuple[int, int]]) -> Iterator[Total]:
    taken = {name.lower() for name in names.values()}
    for graded in filter(in_any_order, model.graded):
        earlier: dict[str, tuple[str, ...]] = {}
        for stage in stages(graded):
            name, label, steps = names[graded.id], graded.label, graded.steps[stage]
            if stage.stop < len(graded.steps):
                name, label = unused(f"{name}_to_{stage.stop}", taken), f"{label} (marks 1 to {stage.stop})"
            parents = earlier | {names[step]: QUESTION_STATES for step in steps}
            x, y = positions[steps[-1]]
            yield Total(name, label, tuple(parents), tuple(parents.values()), (x + _COLUMN_GAP // 2, y))
            earlier = {name: total_states(stage.stop)}


def check_table_size(model: Model) -> None:
    tallies = list(filter(in_any_order, model.graded))
    of_gates = sum(2 ** len(node.links) for node in model.nodes if node.links)
    # A total's rows are longer, and count once for every two chances in them.
    of_totals = sum(
        (stage.start + 1) * 2 ** (stage.stop - stage.start) * (stage.stop + 1) // 2
        for graded in tallies
        for stage in stages(graded)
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
