"""What a node's numbers imply: who has the skill or gets it right, and how many do."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from noisygate.elicitation.changes import Values, with_nodes, with_values
from noisygate.inference import chance_of, part_bearing_on, revealing, shares
from noisygate.model import Model, Node, Question, Skill
from noisygate.model.structure import links_behind, marks_before

ALL_COMBINATIONS_UP_TO = 4
_TELLING_SKILLS = 3
_MOST_SHARED = 11


class OverallShare:
    """The share of all learners who have a skill, or who reach a question and get it right.

    A skill that bears on the node along one path only is independent of the rest, given the others. So if
    those others are few, each of their profiles is a case, and a share costs no inference.
    """

    def __init__(self, model: Model, node: Node, earlier: Sequence[Question] | None = None) -> None:
        """`node` and the `earlier` marks that it follows stand in place of the model's own."""
        if earlier is None:
            earlier = [model.question(step) for step in marks_before(model, node.id)]
        self._node, self._part = node, None
        self.exact = True
        """Whether every share so far was exact."""
        behind = links_behind(model, [*earlier, node], with_idle=True, past_reported=True)
        skills = {link.skill: model.skill(link.skill) for link in behind}
        uses = Counter(link.skill for one in (*earlier, node, *skills.values()) for link in one.links)
        shared = [skill for skill in skills if uses[skill] > 1]
        if len(shared) > _MOST_SHARED:
            part = with_nodes(part_bearing_on(model, [node.id, *skills]), *earlier)
            self._part = revealing(part, [node.id]) if isinstance(node, Skill) else part
            return
        cases = np.arange(2 ** len(shared))
        self._has: dict[str, ArrayLike] = {name: (cases >> bit) % 2 == 1 for bit, name in enumerate(shared)}
        self._weights = np.ones(len(cases))
        order = TopologicalSorter({name: [link.skill for link in one.links] for name, one in skills.items()})
        for name in order.static_order():
            chance = chance_of(skills[name], self._has)
            if uses[name] > 1:
                self._weights *= np.where(self._has[name], chance, 1 - chance)
            else:
                self._has[name] = chance
        for step in earlier:
            self._weights *= chance_of(step, self._has)

    @cached_property
    def now(self) -> float:
        return self.under({})

    def under(self, values: Values) -> float:
        """With other values for some of the node's own parameters."""
        node = with_values(self._node, values)
        if self._part is None:
            return min(float((self._weights * chance_of(node, self._has)).sum()), 1.0)
        if isinstance(node, Skill):
            node = node.model_copy(update={"auxiliary": False})
        found = shares(with_nodes(self._part, node))
        self.exact &= found.exact
        return (found.skills if isinstance(node, Skill) else found.right)[node.id]


def questions_needing(model: Model, skill: str) -> list[Question]:
    """Those that link to a skill, directly or through auxiliary skills such as an "either of"."""
    found: dict[str, Node] = {}
    ways = [skill]
    for way in ways:
        for child in model.children(way):
            if isinstance(child, Skill) and child.auxiliary and child.id not in found:
                ways.append(child.id)
            found[child.id] = child
    return [child for child in found.values() if isinstance(child, Question)]


def nearest_questions(model: Model, skill: Skill) -> list[Question]:
    """Those that need a skill or, if none does, the nearest that need a skill which builds on it."""
    level, seen = [skill.id], {skill.id}
    while level:
        if found := {each.id: each for one in level for each in questions_needing(model, one)}:
            return list(found.values())
        level = [*{child.id: 0 for one in level for child in model.children(one) if child.id not in seen}]
        seen.update(level)
    return []


def skills_behind(model: Model, node: Node) -> list[Skill]:
    """The reported skills that a question or an "either of" rests on directly, or a skill itself."""
    if isinstance(node, Skill) and not node.auxiliary:
        return [node]
    linked = (model.skill(link.skill) for link in links_behind(model, [node], with_idle=True))
    return [skill for skill in linked if not skill.auxiliary]


def with_auxiliary_chances(
    model: Model, nodes: Iterable[Node], has: Mapping[str, ArrayLike]
) -> dict[str, ArrayLike]:
    """`has`, and a chance for each auxiliary skill behind the nodes, taking its links as independent."""
    linked = (model.skill(link.skill) for link in links_behind(model, nodes, with_idle=True))
    between = {skill.id: [link.skill for link in skill.links] for skill in linked if skill.auxiliary}
    chances = dict(has)
    for skill in map(model.skill, TopologicalSorter(between).static_order()):
        if skill.auxiliary and (skill.links or skill.id not in has):
            chances[skill.id] = chance_of(skill, chances)
    return chances


def chance_with(node: Node, held: Collection[str]) -> float:
    """The chance of a right answer, or of the skill, for a learner with just these of its skills."""
    return float(chance_of(node, {link.skill: link.skill in held for link in node.links}))


def telling_combinations(node: Node) -> list[tuple[str, ...]]:
    """Sets of skills, from none to all. Where there are many, those that show how the gate adds up.

    These are the weakest link alone and the strongest few, first alone and then together:
    held under OR, and lacked under AND.
    """
    skills = [link.skill for link in node.links]
    if len(skills) <= ALL_COMBINATIONS_UP_TO:
        return [held for size in range(len(skills) + 1) for held in combinations(skills, size)]
    ranked = [link.skill for link in sorted(node.links, key=lambda link: link.lambda_)]
    strongest = ranked[:_TELLING_SKILLS]
    alone = [[skill] for skill in (ranked[-1], *reversed(strongest))]
    acting = [[], *alone, *(strongest[:size] for size in range(2, _TELLING_SKILLS + 1)), ranked]
    if node.gate == "or":
        return [tuple(held) for held in acting]
    return [tuple(skill for skill in skills if skill not in lacked) for lacked in map(set, reversed(acting))]
