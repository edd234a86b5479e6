"""Simulated classes whose truth is not a noisy-gate model, and teachers who are somewhat wrong about them.

Learners have a continuous ability. Skills and answers follow it and each other through logistic curves, so
even the best numbers only approximate the truth.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

import noisygate as ng
from noisygate.elicitation.sheet import ShareEntry, fill
from noisygate.elicitation.working_out import revise
from noisygate.model import edits, steps_of

KINDS = (
    "plain",
    "prerequisites",
    "either gate",
    "marks in order",
    "marks in any order",
    "numbers set by hand",
)

_SKILLS, _QUESTIONS, _POPULATION = 6, 24, 4000


class Case(NamedTuple):
    drawing: ng.Model
    """With no numbers, unless some are set by hand."""
    model: ng.Model
    """With the teacher's shares."""
    table: pd.DataFrame
    has: pd.DataFrame


def _expit(log_odds):
    return 1 / (1 + np.exp(-log_odds))


def _drawing(kind, rng):
    skills, questions = [f"s{n}" for n in range(_SKILLS)], [f"q{n}" for n in range(_QUESTIONS)]
    made = [
        *(edits.AddSkill(id=name) for name in skills),
        *(edits.AddQuestion(id=name) for name in questions),
    ]
    for number, name in enumerate(questions):
        linked = dict.fromkeys([skills[number % _SKILLS], *rng.choice(skills, number % 2).tolist()])
        made += [edits.AddLink(question=name, skill=skill) for skill in linked]
        if kind == "either gate" and len(linked) > 1:
            made.append(edits.SetGate(question=name, gate="or"))
        if kind == "numbers set by hand" and number % 3 == 0:
            made.append(
                edits.SetValue(
                    parameter=ng.Lambda(name, skills[number % _SKILLS]), value=rng.uniform(0.1, 0.6)
                )
            )
    if kind == "prerequisites":
        made += [edits.AddLink(question=skills[n + 2], skill=skills[n]) for n in range(_SKILLS - 2)]
    if kind.startswith("marks"):
        order = "any" if "any" in kind else "fixed"
        made += [
            edits.SetSteps(id=f"m{n}", steps=tuple(questions[n : n + 3]), order=order) for n in (0, 7, 14, 21)
        ]
    return edits.apply(ng.Model.blank(), edits.Batch(edits=tuple(made)))


def case(kind: str, seed: int) -> Case:
    """The teacher's shares are 0.5 too high in log odds, and off by 0.7 more either way."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    drawing, ability, has, right = _drawing(kind, rng), rng.normal(size=_POPULATION), {}, {}
    for skill in drawing.skills_in_order:
        lacking = sum(1 - has[link.skill] for link in skill.links)
        log_odds = rng.normal(0.5 + len(skill.links), 1) + 2 * ability - 3.5 * lacking
        has[skill.id] = (rng.random(_POPULATION) < _expit(log_odds)).astype(float)
    for question in drawing.questions:
        held = np.array([has[link.skill] for link in question.links])
        able = (held.max(axis=0) if question.gate == "or" else held.min(axis=0)) * 0.7 + held.mean(
            axis=0
        ) * 0.3
        log_odds = rng.normal(0.1, 0.6) + rng.uniform(2, 4) * (able - 0.5) + 0.3 * ability
        right[question.id] = (rng.random(_POPULATION) < _expit(log_odds)).astype(float)
    for whole in drawing.graded:
        if whole.order == "fixed":
            right |= zip(whole.steps, np.cumprod([right[step] for step in whole.steps], axis=0), strict=True)
    table = pd.DataFrame({item.id: sum(right[step] for step in steps_of(item)) for item in drawing.items})
    true = {name: each.mean() for name, each in has.items()}
    true |= {item.id: table[item.id].mean() / len(steps_of(item)) for item in drawing.items}
    said = {
        name: float(np.clip(round(_expit(np.log(share / (1 - share)) + rng.normal(0.5, 0.7)), 2), 0.1, 0.95))
        for name, share in true.items()
    }
    entries = [ShareEntry(name, share) for name, share in said.items()]
    return Case(drawing, revise(drawing, fill(drawing, entries)), table, pd.DataFrame(has))


class Verdicts(NamedTuple):
    given: float
    claimed: float
    upheld: float
    brier: float
    """The mean squared distance of every chance from the truth."""


def verdicts(found: np.ndarray, true: np.ndarray) -> Verdicts:
    """A verdict is a chance of at least 80% either way."""
    sure = np.maximum(found, 1 - found)
    is_right, is_given = np.where(found > 0.5, true, 1 - true), sure >= 0.8
    return Verdicts(
        is_given.mean(), sure[is_given].mean(), is_right[is_given].mean(), ((found - true) ** 2).mean()
    )
