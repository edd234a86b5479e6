"""Models with ranges, and their true bounds from trying every corner without noisygate's solver."""

import itertools
import math
import random

import numpy as np

from noisygate.model import Floor, Lambda, Leak, Model, Prior
from noisygate.model.edits import Batch, SetRange, apply
from testbed.oracles import ways_to_answer


def with_ranges(model, ranges):
    return apply(model, Batch(edits=tuple(SetRange(parameter=p, range=span) for p, span in ranges.items())))


def ranged(model: Model, count: int | None = None, seed=0, reach=0.15, among=None) -> Model:
    """Give `count` parameters, or all, a range of up to `reach` on each side, cut to [0, 1]."""
    rng, among = random.Random(f"ranges {seed}"), list(among or model.parameters())
    ranges = {}
    for parameter in among if count is None else rng.sample(among, min(count, len(among))):
        value = model.setting(parameter).value
        ranges[parameter] = max(value - rng.uniform(0, reach), 0.0), min(value + rng.uniform(0, reach), 1.0)
    return with_ranges(model, ranges)


def true_bounds(model, answers, fixed=None):
    """(lower, upper) with an entry for each skill, or None if no corner allows the answers."""
    settings = {parameter: model.setting(parameter) for parameter in model.parameters()}
    values = {parameter: setting.value for parameter, setting in settings.items()} | (fixed or {})
    spans = {p: setting.range for p, setting in settings.items() if setting.range and p not in (fixed or {})}
    corners = np.arange(2 ** len(spans))
    values |= {p: np.take(span, corners >> bit & 1) for bit, (p, span) in enumerate(spans.items())}

    def chance_of(name, outcome, has):
        node, intact = model.node(name), 1.0
        for link in node.links:
            if has[link.skill] == (node.gate == "or"):
                intact = intact * values[Lambda(name, link.skill)]
        if name in has:
            chance = intact * (values[Prior(name)] if node.gate == "and" else 1 - values[Prior(name)])
        else:
            chance = intact * (1 - values[Leak(name)]) + (1 - intact) * values.get(Floor(name), 0)
        return chance if outcome == (node.gate == "and") else 1 - chance

    skills = [skill.id for skill in model.skills]
    evidence, joint = np.zeros(len(corners)), np.zeros((len(skills), len(corners)))
    for profile in itertools.product((False, True), repeat=len(skills)):
        has, weight = dict(zip(skills, profile, strict=True)), 1.0
        for answer in (has | answers).items():
            ways = ways_to_answer(model, *answer)
            weight = weight * sum(math.prod(chance_of(*each, has) for each in way.items()) for way in ways)
        evidence += weight
        joint[list(profile)] += weight
    if not evidence.any():
        return None
    posteriors = joint[:, evidence > 0] / evidence[evidence > 0]
    reported = {
        skill.id: row for skill, row in zip(model.skills, posteriors, strict=True) if not skill.auxiliary
    }
    return tuple({skill: end(row) for skill, row in reported.items()} for end in (np.min, np.max))
