"""Whether enough has been asked: how many verdicts could still change with the numbers not yet set.

A verdict is whether a learner's posterior for a skill is at least one half. The loose numbers are redrawn
several times. Each draw is taken for the truth, and learners from it are judged by it and by the model.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from noisygate import timings
from noisygate.elicitation.changes import with_values
from noisygate.elicitation.implications import skills_behind, with_auxiliary_chances
from noisygate.elicitation.match_share import find_root, log_odds_path, shifted
from noisygate.elicitation.skill_correlation import FULL_GAP, strength
from noisygate.errors import NoisyGateError
from noisygate.inference import (
    Bools,
    Effort,
    Floats,
    Learners,
    Progress,
    chance_of,
    draw_learners,
    score_in_detail,
)
from noisygate.model import Model, Node, Parameter, Question, Skill
from noisygate.model.judgements import asked_about, guess_of, is_by_hand
from noisygate.model.structure import marks_before

SPREAD = 1.0
"""The standard deviation of a loose number, in log odds."""
DRAWS = 24
LEARNERS_EACH = 100

_FEWEST_EACH = 10
_MOST_LOOSE = 3_000
_LEARNERS_FOR_SHARES = 500
_SHARE_TOLERANCE = 0.002
_T_95 = 2.07
"""Student's t for DRAWS − 1 degrees of freedom."""


class TooLargeError(NoisyGateError):
    """The model is too large for this simulation."""


@dataclass(frozen=True)
class StillOpen:
    loose: int
    """How many numbers are defaults, or were worked out from a share."""
    changing: float
    """The share of verdicts that differ."""
    margin: float
    """Half the width of a 95% interval."""
    learners: int
    blamed: list[tuple[str, float]]
    """Questions and skills with their part of the changes, the largest first."""


def still_open(model: Model, *, seed: int = 0, progress: Progress | None = None) -> StillOpen:
    ability = model.general_ability
    loose = {node.id: found for node in model.nodes if node is not ability and (found := _loose(model, node))}
    total = sum(map(len, loose.values()))
    if not total or not model.reported_skills:
        return StillOpen(0, 0.0, 0.0, 0, [])
    each, rng = _affordable(model, total), np.random.default_rng(seed)
    usual = draw_learners(model, _LEARNERS_FOR_SHARES, rng)
    rates, blame = [], defaultdict[str, float](float)
    for done in range(DRAWS):
        if progress:
            progress(done * each, DRAWS * each)
        learners = draw_learners(_redrawn(usual, loose, rng), each, rng)
        true, ours = (score_in_detail(one, learners.table()).mastery for one in (learners.model, model))
        turns = ((true >= 0.5).to_numpy(dtype=int) - (ours >= 0.5).to_numpy(dtype=int)).T
        rates.append(np.mean(turns != 0))
        for node, part in _blame(model, learners, turns):
            blame[node] += part
    changes = np.sum(rates) * each * len(model.reported_skills)
    margin = _T_95 * np.std(rates, ddof=1) / np.sqrt(DRAWS)
    blamed = [(node, float(part / changes)) for node, part in blame.items() if part > 0]
    blamed.sort(key=lambda pair: -pair[1])
    return StillOpen(total, float(np.mean(rates)), float(margin), DRAWS * each, blamed)


def _loose(model: Model, node: Node) -> list[Parameter]:
    """The options are part of the structure, and so is a default of exactly 0 or 1."""
    guess = guess_of(node) if isinstance(node, Question) and node.options else None
    settings = {each: model.setting(each) for each in asked_about(model, node) if each != guess}
    return [
        each for each, one in settings.items() if not (is_by_hand(one) or one.evidence) and 0 < one.value < 1
    ]


def _affordable(model: Model, loose: int) -> int:
    """How many learners each draw can have."""
    if loose <= _MOST_LOOSE:
        effort = Effort.of(model, draw_learners(model, 1, np.random.default_rng(0)).answers(0))
        seconds = 2 * DRAWS * effort.seconds_for_learners(LEARNERS_EACH)
        each = int(LEARNERS_EACH * timings.ENOUGH_BUDGET / max(seconds, timings.ENOUGH_BUDGET))
        if effort.exact and each >= _FEWEST_EACH:
            return each
    raise TooLargeError(
        "This model is too large to simulate here. Sensitivity shows which numbers matter most."
    )


def _redrawn(usual: Learners, loose: dict[str, list[Parameter]], rng: np.random.Generator) -> Model:
    model, has, gap = usual.model, _by_skill(usual), FULL_GAP * strength(usual.model)

    def redraw(node: Node) -> Node:
        if node.id not in loose:
            return node
        settings = {each: model.setting(each) for each in loose[node.id]}
        noisy = {each: shifted(one.value, rng.normal(0, SPREAD)) for each, one in settings.items()}
        values_at, shift = log_odds_path(model, node, noisy, gap), 0.0
        if any(one.source == "worked out" for one in settings.values()):
            # The share was given, so only how it comes about is open.
            reached = _reached(usual, node)
            among = {link.skill: has[link.skill][reached] for link in node.links}
            share = chance_of(node, among).mean()

            def excess(shift: float) -> float:
                return float(chance_of(with_values(node, values_at(shift)), among).mean() - share)

            shift = find_root(excess, _SHARE_TOLERANCE)[0]
        return with_values(node, values_at(shift))

    return model.model_copy(
        update={"skills": tuple(map(redraw, model.skills)), "questions": tuple(map(redraw, model.questions))}
    )


def _by_skill(learners: Learners) -> dict[str, Bools]:
    return {skill.id: row for skill, row in zip(learners.model.skills, learners.has, strict=True)}


def _reached(learners: Learners, node: Node) -> Bools:
    """Who is asked it. If nobody is, everybody stands in."""
    model, everyone = learners.model, np.ones(learners.has.shape[1], dtype=bool)
    if not (earlier := marks_before(model, node.id)):
        return everyone
    reached: Bools = learners.right[[one.id for one in model.questions].index(earlier[-1])]
    return reached if reached.any() else everyone


def _blame(model: Model, learners: Learners, turns: Floats) -> Iterator[tuple[str, float]]:
    """Share out each changed verdict among the nodes whose redrawn numbers pushed it that way.

    `turns` is [reported skill, learner]: 1 where only the truth says "has", and −1 where only the model does.
    """
    truth, has = learners.model, _by_skill(learners)
    asking: dict[str, list[tuple[Question, Bools]]] = {skill.id: [] for skill in model.reported_skills}
    for question, right in zip(model.questions, learners.right, strict=True):
        for skill in skills_behind(model, question):
            asking[skill.id].append((question, right))
    for skill, turn in zip(model.reported_skills, turns, strict=True):
        if not (changed := np.flatnonzero(turn)).size:
            continue
        few = {name: row[changed] for name, row in has.items()}
        pushes = {skill.id: _prior_odds(truth.skill(skill.id), few) - _prior_odds(skill, few)}
        for question, right in asking[skill.id]:
            true, ours = (_evidence(one, question.id, skill, few, right[changed]) for one in (truth, model))
            pushes[question.id] = (true - ours) * _reached(learners, question)[changed]
        weights = np.maximum([push * turn[changed] for push in pushes.values()], 0)
        parts = (weights / np.maximum(weights.sum(axis=0), 1e-12)).sum(axis=1)
        yield from zip(pushes, parts.tolist(), strict=True)


def _log(chance: Floats) -> Floats:
    return np.log(np.maximum(chance, 1e-12))


def _prior_odds(skill: Skill, has: dict[str, Bools]) -> Floats:
    return _log(chance_of(skill, has)) - _log(chance_of(skill, has, False))


def _evidence(model: Model, question_id: str, skill: Skill, has: dict[str, Bools], right: Bools) -> Floats:
    """The log likelihood ratio of each learner's answer for a skill, given their other skills."""
    question = model.question(question_id)
    known = with_auxiliary_chances(model, [question], {**has, skill.id: np.array([[1], [0]])})
    chance = np.broadcast_to(chance_of(question, known), (2, len(right)))
    having, lacking = _log(np.where(right, chance, 1 - chance))
    return np.asarray(having - lacking)
