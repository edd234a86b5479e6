"""The shapes in a model that teachers have a name for. A file holds them only as skills and links."""

from collections.abc import Iterable, Iterator

from noisygate.model.entries import Link, Node, Question, Skill, is_junction, steps_of
from noisygate.model.network import Model
from noisygate.model.parameters import Lambda


def stands_with_questions(model: Model, skill: Skill) -> bool:
    """Whether a skill is a junction that only questions use, and so is drawn beside them."""
    children = model.children(skill.id)
    return is_junction(skill) and bool(children) and not any(isinstance(one, Skill) for one in children)


def ability_link(model: Model, node: Node) -> Lambda | None:
    """The link to a skill from the general ability."""
    ability = model.general_ability
    is_linked = ability and any(link.skill == ability.id for link in node.links)
    return Lambda(node.id, ability.id) if ability and is_linked else None


def prerequisites(model: Model, skill: Skill) -> tuple[Skill, ...]:
    """The skills that a skill builds on, in the order of its links, without the general ability."""
    to_ability = ability_link(model, skill)
    return tuple(
        model.skill(link.skill) for link in skill.links if Lambda(skill.id, link.skill) != to_ability
    )


def marks_before(model: Model, node_id: str) -> tuple[str, ...]:
    """The steps that a learner must get right to be asked this one."""
    graded = model.graded_with(node_id)
    return graded.steps[: graded.steps.index(node_id)] if graded and graded.order == "fixed" else ()


def questions_in_order(model: Model) -> Iterator[Question]:
    """As a learner meets them, with the marks of one question together."""
    return (model.question(step) for item in model.items for step in steps_of(item))


def links_behind(
    model: Model, nodes: Iterable[Node], *, with_idle: bool = False, past_reported: bool = False
) -> list[Link]:
    """The nearest link from each skill that the nodes rest on, going on through auxiliary skills.

    `with_idle` also follows links with λ = 1, and `past_reported` goes on through every skill.
    """
    found: dict[str, Link] = {}
    queue = list(nodes)
    for node in queue:
        for link in node.links:
            if (with_idle or link.lambda_ < 1) and link.skill not in found:
                found[link.skill] = link
                if (skill := model.skill(link.skill)).auxiliary or past_reported:
                    queue.append(skill)
    return list(found.values())
