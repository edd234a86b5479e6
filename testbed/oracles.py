"""Answers worked out without noisygate's solver, and small random models to try them on."""

import itertools
import math
import random
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from noisygate import limits
from noisygate.model import Graded, Model, Skill
from noisygate.model.edits import SetValue, apply

EDGES = (0.0, 1.0)
EXTREMES = (0.0, 1.0, 1e-300, 1e-150, 1e-12, 1 - 1e-12, 1 - 2**-53)


class Truth(NamedTuple):
    mastery: dict[str, float]
    log_evidence: float


def build(priors, questions):
    """A model from {skill: prior} and {question: (gate, leak, {skill: λ})}."""
    skills = [{"id": skill, "prior": prior} for skill, prior in priors.items()]
    gates = [
        {"id": name, "gate": gate, "leak": leak, "links": [{"skill": s, "lambda": links[s]} for s in links]}
        for name, (gate, leak, links) in questions.items()
    ]
    return Model.from_dict({"format": "noisygate", "version": 1, "skills": skills, "questions": gates})


def marked(priors, questions, steps=None, order="any"):
    """As `build`, with some questions, or all, as the marks of "q"."""
    graded = [{"id": "q", "steps": steps or list(questions), "order": order}]
    return Model.from_dict(build(priors, questions).to_dict() | {"graded": graded})


def random_model(seed, skills=5, questions=7, most_links=4, special=()):
    """Skills s0, s1, … and questions q0, q1, …, with mixed gates. A third of the numbers are `special`."""
    rng = random.Random(seed)

    def number():
        return rng.choice(special) if special and rng.random() < 1 / 3 else rng.uniform(0.03, 0.97)

    def question():
        linked = rng.sample(list(priors), rng.randint(0, min(most_links, skills)))
        return rng.choice(["and", "or"]), number(), {skill: number() for skill in linked}

    priors = {f"s{i}": number() for i in range(skills)}
    return build(priors, {f"q{j}": question() for j in range(questions)})


def rich_model(seed, skills=5, questions=7, most_links=4, special=()):
    """Like `random_model`, with every kind of node. The skills are shuffled, and s0 is never auxiliary."""
    rng, document = (
        random.Random(f"rich {seed}"),
        random_model(seed, skills, questions, most_links, special).to_dict(),
    )

    def number():
        return rng.choice(special) if special and rng.random() < 1 / 3 else rng.uniform(0.03, 0.97)

    rng.shuffle(document["skills"])
    for place, skill in enumerate(document["skills"]):
        parents = rng.sample(document["skills"][:place], min(place, rng.choice([0, 0, 1, 1, 2, 3])))
        skill["links"] = [{"skill": parent["id"], "lambda": number()} for parent in parents]
        skill |= {"gate": rng.choice(["and", "or"]), "auxiliary": skill["id"] != "s0" and rng.random() < 0.35}
    rng.shuffle(document["skills"])
    for question in document["questions"]:
        question |= {"floor": number()} if rng.random() < 0.4 else {}
    steps = rng.sample(
        [question["id"] for question in document["questions"]], min(questions, rng.choice([0, 2, 3]))
    )
    linked = {
        link["skill"] for each in document["questions"] if each["id"] in steps for link in each["links"]
    }
    order = rng.choice(["fixed", "any"]) if len(linked) <= limits.ANY_ORDER_SKILLS else "fixed"
    return Model.from_dict(
        document | {"graded": [{"id": "marks", "steps": steps, "order": order}] * bool(steps)}
    )


def marked_model(seed, skills=4, questions=9, most_links=2, special=()):
    """Like `any_model`, with all the questions in groups g0, g1, … of up to four marks, most in any order."""
    rng = random.Random(f"marked {seed}")
    document = any_model(
        seed, skills=skills, questions=questions, most_links=most_links, special=special
    ).to_dict()
    left, graded = rng.sample([question["id"] for question in document["questions"]], questions), []
    while left:
        size, order = rng.randint(1, 4), rng.choice(["fixed", "any", "any", "any"])
        graded.append({"id": f"g{len(graded)}", "steps": left[:size], "order": order})
        del left[:size]
    return Model.from_dict(document | {"graded": graded})


def any_model(seed, **size):
    """Two in three are rich, whatever else a test picks by the seed's parity."""
    return (rich_model if seed % 3 else random_model)(seed, **size)


def random_answers(model, seed, asked=0.8):
    """Coin flips and dice, so they may be impossible where the model has numbers of exactly 0 or 1."""
    rng = random.Random(f"answers {seed}")
    return {
        item.id: rng.randint(0, len(item.steps)) if isinstance(item, Graded) else rng.random() < 0.5
        for item in model.items
        if rng.random() < asked
    }


def ways_to_answer(model, name, answer):
    """Every {node: outcome} that gives an answer, or a skill's outcome. They exclude each other."""
    graded = next((each for each in model.graded if each.id == name), None)
    if graded is None:
        return [{name: bool(answer)}]
    if graded.order == "fixed":
        return [dict(zip(graded.steps, [True] * int(answer) + [False], strict=False))]
    rights = itertools.combinations(graded.steps, int(answer))
    return [{step: step in right for step in graded.steps} for right in rights]


def with_value(model, parameter, value):
    return apply(model, SetValue(parameter=parameter, value=float(value)))


def chance_right(node, has):
    """The exact chance of a right answer, or of having a skill, for a learner with {skill: bool}."""
    is_and = node.gate == "and"
    intact = math.prod(Fraction(link.lambda_) for link in node.links if has[link.skill] != is_and)
    if isinstance(node, Skill):
        return intact * Fraction(node.prior) if is_and else 1 - intact * (1 - Fraction(node.prior))
    chance = intact * (1 - Fraction(node.leak)) + (1 - intact) * Fraction(node.floor or 0)
    return chance if is_and else 1 - chance


@lru_cache(maxsize=4096)
def _whole_table(node):
    """Each state of a node's linked skills to its chances of (no, yes), as whole numbers over one total."""
    linked = [link.skill for link in node.links]
    chances = {
        states: chance_right(node, dict(zip(linked, states, strict=True)))
        for states in itertools.product((False, True), repeat=len(linked))
    }
    total = math.lcm(*(chance.denominator for chance in chances.values()))
    if_yes = {states: int(chance * total) for states, chance in chances.items()}
    return linked, {states: (total - yes, yes) for states, yes in if_yes.items()}, total


def _whole_weights(model, answers):
    """Whole numbers are as exact as fractions, and many times quicker."""
    given = [ways_to_answer(model, *answer) for answer in answers.items()]
    skills = [skill.id for skill in model.skills]
    tables = {
        node: _whole_table(model.node(node)) for node in (*skills, *(q for ways in given for q in ways[0]))
    }

    def weight_of(outcomes, has):
        weight = 1
        for node, outcome in outcomes.items():
            linked, table, _ = tables[node]
            weight *= table[tuple(map(has.get, linked))][outcome]
        return weight

    weighed = []
    for states in itertools.product((False, True), repeat=len(skills)):
        has = dict(zip(skills, states, strict=True))
        weighed.append((has, math.prod(sum(weight_of(way, has) for way in ways) for ways in ([has], *given))))
    return weighed, math.prod(total for _, _, total in tables.values())


def profiles(model, answers):
    """Each set of skills, as {skill: bool}, with the exact joint chance of it and the answers."""
    weighed, total = _whole_weights(model, answers)
    return ((has, Fraction(weight, total)) for has, weight in weighed)


def brute_force(model, answers):
    """The truth in exact arithmetic, or None for impossible answers. For up to about 10 skills."""
    weighed, total = _whole_weights(model, answers)
    evidence = sum(weight for _, weight in weighed)
    if evidence == 0:
        return None
    reported = [skill.id for skill in model.skills if not skill.auxiliary]
    mastery = {skill: sum(weight for has, weight in weighed if has[skill]) / evidence for skill in reported}
    chance = Fraction(evidence, total)
    return Truth(mastery, math.log(chance.numerator) - math.log(chance.denominator))


def agrum_network(model):
    """The model in full tables, with 1 for "has" and "right". A node counts marks in any order."""
    import numpy as np
    import pyagrum

    network = pyagrum.BayesNet()
    for node in (*model.skills, *model.questions):
        network.add(pyagrum.RangeVariable(node.id, "", 0, 1))
    for node in (*model.skills, *model.questions):
        intact = np.ones(1)
        # pyAgrum's flat order has the node changing fastest, then its parents as they were added.
        for link in node.links:
            network.addArc(link.skill, node.id)
            intact = np.outer([1, link.lambda_] if node.gate == "or" else [link.lambda_, 1], intact).ravel()
        if isinstance(node, Skill):
            plain = intact * (node.prior if node.gate == "and" else 1 - node.prior)
        else:
            plain = intact * (1 - node.leak) + (1 - intact) * (node.floor or 0)
        yes = 1 - plain if node.gate == "or" else plain
        network.cpt(node.id).fillWith(np.column_stack([1 - yes, yes]).ravel().tolist())
    for graded in (graded for graded in model.graded if graded.order == "any"):
        network.addCOUNT(pyagrum.RangeVariable(graded.id, "", 0, len(graded.steps)), 1)
        for step in graded.steps:
            network.addArc(step, graded.id)
    return network


def agrum(model, answers):
    """The truth according to pyAgrum, for models too large for brute force."""
    import pyagrum

    network, evidence = agrum_network(model), {}
    names = network.names()
    for name, answer in answers.items():
        if name in names:
            evidence[name] = int(answer)
        else:
            evidence |= {step: int(right) for step, right in ways_to_answer(model, name, answer)[0].items()}
    engine = pyagrum.LazyPropagation(network)
    engine.setEvidence(evidence)
    mastery = {skill.id: engine.posterior(skill.id)[1] for skill in model.skills if not skill.auxiliary}
    return Truth(mastery, math.log(engine.evidenceProbability()))
