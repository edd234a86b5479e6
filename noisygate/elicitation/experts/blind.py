"""A copy of a model that cannot anchor a colleague."""

from typing import Any

from noisygate import limits
from noisygate.elicitation.working_out import worked_out
from noisygate.model import Model, Node, Question, Share, Skill, defaults
from noisygate.model.entries import is_junction
from noisygate.model.judgements import options_of


def blind_copy(model: Model, colleague: str, *, with_links: bool) -> Model:
    """The same skills, questions and marks, with every number and gate at its default.

    A question keeps its number of options and the order of its marks, which are no opinions.

    It is built from nothing, so only what is named here can reach it. The general ability stays behind,
    since it stands for a number. Without links so do the positions, which follow the links.
    """
    ability = model.general_ability
    skills = [one for one in model.skills if one is not ability and (with_links or not one.auxiliary)]
    order = {skill.id: place for place, skill in enumerate(skills)}

    def bare(node: Node) -> dict[str, Any]:
        entry = {"id": node.id, "label": node.label} | _untouched(node)
        if isinstance(node, Question):
            # Under OR any question has a guess, so one of 25% need not mean four options.
            entry["options"] = node.options or (node.gate == "and" and options_of(node)) or None
        if not with_links:
            return entry
        value = defaults.ALTERNATIVE_LAMBDA if is_junction(node) else defaults.LAMBDA
        linked = sorted((link.skill for link in node.links if link.skill in order), key=order.__getitem__)
        links = [{"skill": skill, "lambda": value, "lambda_is_default": True} for skill in linked]
        return entry | {"links": links, "position": node.position}

    suffix = f" ({' '.join(colleague.split())[: limits.ID_LENGTH]})"
    copy = Model.from_dict(
        {
            "format": model.format,
            "version": model.version,
            "name": model.name[: limits.LABEL_LENGTH - len(suffix)] + suffix,
            "skills": [bare(skill) for skill in skills],
            "questions": [bare(question) for question in model.questions],
            "graded": [one.with_setting(Share.key, None) for one in model.graded],
        }
    )
    return worked_out(copy, Model.blank())


def _untouched(node: Node) -> dict[str, Any]:
    if is_junction(node):
        return {"auxiliary": True, "gate": "or", "prior": 0.0}
    if isinstance(node, Skill):
        return {"auxiliary": node.auxiliary, "prior": defaults.PRIOR, "prior_is_default": True}
    return {"gate": defaults.GATE, "gate_is_default": True, "leak": defaults.LEAK, "leak_is_default": True}
