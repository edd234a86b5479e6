"""What gives numbers their meaning: a gate, a skill's links, an "either of", and a question's marks.

Only numbers under the same shape can be compared or pooled.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from noisygate.elicitation.experts.matching import Expert
from noisygate.model import Gate, Graded, Item, Node, Question, Skill, steps_of
from noisygate.model.entries import is_junction
from noisygate.model.judgements import is_by_hand, options_of
from noisygate.model.network import settings_of
from noisygate.model.words import GATE_MEANINGS, counted, quoted


class Shape(NamedTuple):
    gate: Gate
    links: frozenset[str]
    """A skill's, but for one that only stands for going together. Of a question's, those to junctions."""
    options: int | None = None


def shape_of(expert: Expert, node_id: str) -> Shape:
    node = expert.nodes[node_id]
    linked = frozenset(link.skill for link in node.links) - {expert.worked_out_ability}
    if isinstance(node, Skill):
        return Shape(node.gate if linked else "and", linked)
    return Shape(
        node.gate, frozenset(skill for skill in linked if is_junction(expert.nodes[skill])), node.options
    )


def has_set_numbers(question: Question) -> bool:
    return any(is_by_hand(setting) and not setting.is_default for _, setting in settings_of(question))


def has_chosen_gate(node: Node) -> bool:
    """Whoever sets numbers under the default gate has chosen it too. A share holds under either gate."""
    return isinstance(node, Skill) or not node.gate_is_default or has_set_numbers(node)


def fits(expert: Expert, node_id: str, shape: Shape) -> bool:
    """Whether all that the expert has said of a node holds under this shape."""
    node, own = expert.nodes[node_id], shape_of(expert, node_id)
    if isinstance(node, Skill):
        return own == shape
    if expert.is_earlier:
        return own._replace(options=options_of(node)) == shape
    return (
        (own.gate == shape.gate or not has_chosen_gate(node))
        and (own.links == shape.links or not node.links)
        and own.options in (None, shape.options)
    )


def shape_in_words(expert: Expert, node_id: str) -> str:
    node, shape = expert.nodes[node_id], shape_of(expert, node_id)
    linked = [expert.model.skill(link.skill) for link in node.links if link.skill in shape.links]
    if isinstance(node, Question):
        eithers = "".join(f", with either {quoted(junction.label)}" for junction in linked)
        options = f", with {node.options} options" if node.options else ""
        return f"{node.gate.upper()}: {GATE_MEANINGS[node.gate]}{eithers}{options}"
    ability = expert.model.general_ability if any(one.auxiliary for one in linked) else None
    names = [quoted(skill.label) for skill in linked if skill is not ability]
    needs = f"builds on {f' {node.gate} '.join(names)}" if names else "builds on nothing"
    return needs + (", and goes together with other skills" if len(names) < len(linked) else "")


class Clash(NamedTuple):
    """Two experts count the marks of a question differently. The second one's is left out."""

    id: str
    kept: tuple[Expert, Item]
    left_out: tuple[Expert, Item]
    is_chosen: bool

    def in_words(self) -> str:
        return " but ".join(f"{_marks(item)} for {one.name}" for one, item in (self.kept, self.left_out))


def with_common_marks(
    experts: Sequence[Expert], followed: Callable[[str], int | None]
) -> tuple[list[Expert], list[Clash]]:
    """The experts without the questions whose marks another counts differently.

    `followed` gives the place of the expert whose question stays. Without one, it is the first who has it.
    """
    items = [
        (any(followed(name) == place for name in _ids(item)), expert, item)
        for place, expert in enumerate(experts)
        for item in expert.model.items
    ]
    claims: dict[str, tuple[bool, Expert, Item]] = {}
    left_out: dict[Expert, set[str]] = {expert: set() for expert in experts}
    clashes = []
    for claim in sorted(items, key=lambda claim: not claim[0]):
        is_chosen, expert, item = claim
        ids = _ids(item)
        contested = next(
            (name for name in ids if name in claims and not _is_alike(claims[name][2], item)), None
        )
        if contested is None:
            claims |= {name: claim for name in ids if name not in claims}
            continue
        was_chosen, holder, held = claims[contested]
        clashes.append(Clash(contested, (holder, held), (expert, item), was_chosen and not is_chosen))
        left_out[expert].update(ids)
    return [_without(expert, left_out[expert]) for expert in experts], clashes


def _ids(item: Item) -> tuple[str, ...]:
    return item.id, *steps_of(item)


def _is_alike(item: Item, other: Item) -> bool:
    is_graded = isinstance(item, Graded) and isinstance(other, Graded)
    return _ids(item) == _ids(other) and (not is_graded or _marks(item) == _marks(other))


def _marks(item: Item) -> str:
    if isinstance(item, Graded):
        order = " in any order" if item.order == "any" else ""
        return f"worth {counted(len(item.steps), 'mark')}{order} ({', '.join(item.steps)})"
    return "right or wrong"


def _without(expert: Expert, ids: set[str]) -> Expert:
    if not ids:
        return expert
    parts = {"questions": expert.model.questions, "graded": expert.model.graded}
    kept = {key: tuple(one for one in entries if one.id not in ids) for key, entries in parts.items()}
    return replace(expert, model=expert.model.model_copy(update=kept))
