"""Shares by listing every profile, written from the definition of the gates, and models to try them on."""

import math
import random
from itertools import product

from noisygate.model import Model, Skill
from noisygate.model.edits import AddLink, AddQuestion, AddSkill, Batch, apply


def chance(node, has):
    is_and = node.gate == "and"
    quiet = math.prod(link.lambda_ for link in node.links if has[link.skill] != is_and)
    if isinstance(node, Skill):
        return quiet * node.prior if is_and else 1 - quiet * (1 - node.prior)
    distinguished = quiet * (1 - node.leak) + (1 - quiet) * (node.floor or 0)
    return distinguished if is_and else 1 - distinguished


def profiles(model):
    for states in product((False, True), repeat=len(model.skills)):
        has = {skill.id: state for skill, state in zip(model.skills, states, strict=True)}
        yield has, math.prod(chance(s, has) if has[s.id] else 1 - chance(s, has) for s in model.skills)


def share_among(model, node_id, given=None):
    """Of the learners with the given skills, those who have a skill, or reach a question and get it right."""
    node, graded = model.node(node_id), model.graded_with(node_id)
    steps = (
        graded.steps[: graded.steps.index(node_id) + 1] if graded and graded.order == "fixed" else [node_id]
    )
    group = [(has, weight) for has, weight in profiles(model) if (given or {}).items() <= has.items()]

    def succeeds(has):
        if isinstance(node, Skill):
            return has[node_id]
        return math.prod(chance(model.question(step), has) for step in steps)

    return sum(weight * succeeds(has) for has, weight in group) / sum(weight for _, weight in group)


def drawn(skills, questions):
    """As the editor leaves it, with every number a default. Both map ids to the skills that they link to."""
    nodes = [*(AddSkill(id=each) for each in skills), *(AddQuestion(id=each) for each in questions)]
    links = [
        AddLink(question=child, skill=one) for child, ones in (skills | questions).items() for one in ones
    ]
    return apply(Model.blank(), Batch(edits=(*nodes, *links)))


def rich_model(seed, defaults=False):
    """Prerequisites under both gates, a junction, guesses with slips, and a question of two marks."""
    rng = random.Random(seed)

    def number(key, low, high):
        return {key: rng.uniform(low, high), f"{key}_is_default": defaults}

    def links(*skills):
        return [{"skill": skill, **number("lambda", 0.1, 0.7)} for skill in skills]

    def question(name, *skills):
        floor = number("floor", 0.05, 0.3) if rng.random() < 0.5 else {}
        gate = rng.choice(["and", "or"])
        return {"id": name, "gate": gate, **number("leak", 0.05, 0.2), **floor, "links": links(*skills)}

    needs = {"a": (), "b": (), "c": ("a",), "d": ("b", "c")}
    skills = [
        {"id": name, **number("prior", 0.3, 0.7), "links": links(*needed)}
        | ({"gate": rng.choice(["and", "or"])} if needed else {})
        for name, needed in needs.items()
    ]
    skills.append({"id": "j", "auxiliary": True, "gate": "or", "prior": 0.05, "links": links("b", "c")})
    questions = [
        question("q", "a", "d"),
        question("r", "j", "a"),
        question("m1", "a"),
        question("m2", "a", "c"),
    ]
    parts = {"skills": skills, "questions": questions, "graded": [{"id": "m", "steps": ["m1", "m2"]}]}
    return Model.from_dict({"format": "noisygate", "version": 2, **parts})
