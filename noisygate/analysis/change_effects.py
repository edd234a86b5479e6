"""How much each of many possible changes to a model would move its conclusions about simulated learners.

Scoring the learners again for every change would take time in proportion to the square of the model's size.
So each change is first judged from its own node alone, and only the largest are scored again.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from noisygate import timings
from noisygate.analysis.simulation import FEWEST_LEARNERS, seconds_per_learner
from noisygate.errors import ModelError
from noisygate.inference import Bools, Floats, Learners, Progress, chance_of, draw_learners, revealing, score
from noisygate.model import Model, Node, Question, Skill
from noisygate.model.structure import marks_before

Alternative = Sequence[Node]
"""A node to stand in place of the one with its id, then any new skills that it needs."""

LEARNERS = 300
_MOST_JUDGED_LINKS = 8
_NEAR_CERTAIN = 1e-4


@dataclass(frozen=True, slots=True)
class ChangeEffect:
    shift: float
    """The largest change in a learner's chance of having any skill, averaged over the learners."""
    is_rough: bool
    """Whether it was judged from the node alone."""


def affordable_learners(models: Sequence[Model], most: int) -> int:
    """How many learners all the models can score within a simulation's budget. 0 if that is too few."""
    seconds = sum(map(seconds_per_learner, models))
    if FEWEST_LEARNERS * seconds > timings.PATIENT_SIMULATION_BUDGET:
        return 0
    return int(np.clip(timings.SIMULATION_BUDGET / seconds, FEWEST_LEARNERS, most))


def effects_of(
    model: Model, alternatives: Sequence[Alternative], progress: Progress | None = None
) -> list[ChangeEffect]:
    """For each alternative, on seeded learners who are drawn from the model and answer every question."""
    if not (alternatives and model.reported_skills and model.questions):
        return [ChangeEffect(0.0, is_rough=False)] * len(alternatives)
    count = affordable_learners([model], LEARNERS)
    learners = draw_learners(model, count or LEARNERS, np.random.default_rng(0))
    table = learners.table()
    if count:
        whole = revealing(model, [skill.id for skill in model.skills])
        beliefs = score(whole, table).fillna(0.5)
    else:
        shares = np.broadcast_to(learners.has.mean(axis=1), learners.has.T.shape)
        beliefs = pd.DataFrame(shares, columns=[skill.id for skill in model.skills])
    has = dict(
        zip(beliefs.columns, np.clip(beliefs.to_numpy().T, _NEAR_CERTAIN, 1 - _NEAR_CERTAIN), strict=True)
    )
    answers = _answers(learners)
    effects = [
        ChangeEffect(_judged(model.node(one[0].id), one[0], has, answers), True) for one in alternatives
    ]

    before = beliefs[[skill.id for skill in model.reported_skills]]
    seconds = count * seconds_per_learner(model) + timings.EDITING_PER_NODE * len(model.nodes)
    affordable = int(timings.INFLUENCE_BUDGET / seconds) if count else 0
    largest = sorted(range(len(effects)), key=lambda place: -effects[place].shift)[:affordable]
    for done, place in enumerate(largest, 1):
        if (shift := _scored_again(model, alternatives[place], table, before, seconds)) is not None:
            effects[place] = ChangeEffect(shift, is_rough=False)
        if progress:
            progress(done, len(largest))
    return effects


def _answers(learners: Learners) -> dict[str, tuple[Bools, Bools]]:
    """For each question, who got it right and who reached it."""
    model, everyone = learners.model, np.ones(learners.right.shape[1], dtype=bool)
    right = dict(zip((question.id for question in model.questions), learners.right, strict=True))
    reached = {step: right[before[-1]] for step in right if (before := marks_before(model, step))}
    return {question: (right[question], reached.get(question, everyone)) for question in right}


def _judged(
    old: Node, new: Node, has: Mapping[str, Floats], answers: Mapping[str, tuple[Bools, Bools]]
) -> float:
    """As if the node's skills were independent given the answers, and no other skill moved."""
    lambdas = [{(link.skill, link.lambda_) for link in node.links} for node in (old, new)]
    linked = [link.skill for node in (old, new) for link in node.links]
    known = {skill: has.get(skill, np.array(0.5)) for skill in linked}
    if isinstance(old, Skill):
        weights = [_log_odds(chance_of(node, known)) for node in (old, new)]
        return float(_shift(has[old.id], weights[1] - weights[0]).mean())
    changed = sorted(skill for skill, _ in lambdas[0] ^ lambdas[1])
    skills = [skill for skill in dict.fromkeys([*changed, *linked]) if skill in has][:_MOST_JUDGED_LINKS]
    if not skills:
        return 0.0
    # [lacked or held, skill that is held so, learner]
    states = np.array([0.0, 1.0])[:, None, None]
    (right, reached) = answers[old.id]
    for skill, is_row in zip(skills, np.eye(len(skills), dtype=bool), strict=True):
        known[skill] = np.where(is_row[:, None], states, has[skill])
    weights = []
    for node in (old, new):
        chances = np.broadcast_to(chance_of(node, known), (2, len(skills), len(right)))
        lacked, held = np.log(np.maximum(np.where(right, chances, 1 - chances), _NEAR_CERTAIN))
        weights.append((held - lacked) * reached)
    return float(
        _shift(np.array([has[skill] for skill in skills]), weights[1] - weights[0]).max(axis=0).mean()
    )


def _log_odds(chances: Floats) -> Floats:
    clipped = np.clip(chances, _NEAR_CERTAIN, 1 - _NEAR_CERTAIN)
    return np.log(clipped / (1 - clipped))


def _shift(chances: Floats, log_ratio: Floats) -> Floats:
    shifts: Floats = np.abs(1 / (1 + np.exp(-_log_odds(chances) - log_ratio)) - chances)
    return shifts


def _scored_again(
    model: Model, alternative: Alternative, table: pd.DataFrame, before: pd.DataFrame, seconds: float
) -> float | None:
    """None if its links would form a cycle, or would make scoring far slower."""
    nodes = ({node.id: node for node in model.nodes} | {node.id: node for node in alternative}).values()
    kinds = {"skills": Skill, "questions": Question}
    parts = {key: tuple(node for node in nodes if isinstance(node, kind)) for key, kind in kinds.items()}
    try:
        changed = Model.model_validate(model.as_written() | parts)
    except ModelError:
        return None
    if changed.link_count > model.link_count and len(table) * seconds_per_learner(changed) > 4 * seconds:
        return None
    after = score(revealing(changed, list(before.columns)), table)[before.columns]
    shifts = np.abs(after.to_numpy() - before.to_numpy())
    # Answers that become impossible leave no conclusion at all, which is the largest change there is.
    return float(np.nan_to_num(shifts, nan=1.0).max(axis=1).mean())
