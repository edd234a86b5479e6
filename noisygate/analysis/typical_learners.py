"""Typical learners: strong, weak, or lacking one skill, and the answers to expect of each."""

from collections.abc import Mapping
from dataclasses import dataclass

from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Floats, chance_of, chances_won, in_any_order, infer, is_exact, shares
from noisygate.model import Graded, Item, Model, Skill, steps_of

# `most_telling` scores at most this many learners, and fewer if they would have more nodes in all.
_MOST_LEARNERS, _MOST_NODES = 14, 1_500
_LEAST_MOVE = 0.02


@dataclass(frozen=True, slots=True)
class Typical:
    """A strong learner has every skill, and a weak one none, as far as the model allows."""

    is_strong: bool = True
    lacks: str | None = None
    """A skill that an otherwise strong learner lacks, and with it those that are rare without it."""


STRONG, WEAK = Typical(), Typical(is_strong=False)


def skills_lacked(model: Model, learner: Typical) -> list[Skill]:
    has = _profile(model, learner)
    return [skill for skill in model.reported_skills if not has[skill.id]]


def typical_answers(model: Model, learner: Typical) -> dict[str, bool | int]:
    """An answer to every question: as many marks as such a learner averages, won where they are likeliest.

    The likeliest answer to each question would be less true to life, since nobody would ever slip or guess.
    """
    has = _profile(model, learner)
    if_reached = {item.id: _easiest_way(model, item, has) for item in model.items}
    chances = [
        (float(chance), item.id) for item in model.items for chance in chances_won(item, if_reached[item.id])
    ]
    expected = round(sum(chance for chance, _ in chances))
    marks = dict.fromkeys(if_reached, 0)
    for _, item in sorted(chances, key=lambda pair: -pair[0])[:expected]:
        marks[item] += 1
    for item, steps in if_reached.items():
        # Nobody stops at a step that they are certain to get right.
        while steps[marks[item] :][:1] == [1]:
            marks[item] += 1
    return {
        item.id: marks[item.id] if isinstance(item, Graded) else marks[item.id] > 0 for item in model.items
    }


def most_telling(model: Model) -> tuple[Typical, str] | None:
    """The typical learner and skill for which the answers count but leave most doubt, so numbers matter most.

    None if no typical learner can be scored exactly.
    """
    affordable = min(max(_MOST_NODES // max(len(model.nodes), 1), 1), _MOST_LEARNERS)
    learners = [*(Typical(lacks=skill.id) for skill in model.reported_skills), STRONG, WEAK]
    posteriors = {}
    for learner in learners[:affordable]:
        answers = typical_answers(model, learner)
        try:
            if is_exact(model, answers):
                posteriors[learner] = infer(model, answers).mastery
        except ImpossibleAnswersError:
            continue
    before = shares(model).skills if posteriors else {}
    interest = {
        (learner, skill): (abs(after - before[skill]) >= _LEAST_MOVE, round(after * (1 - after), 9))
        for learner, mastery in posteriors.items()
        for skill, after in mastery.items()
    }
    return max(interest, key=interest.__getitem__, default=None)


def _easiest_way(model: Model, item: Item, has: Mapping[str, float]) -> list[Floats]:
    """The chance of each step if it is attempted, in the likeliest order of winning them."""
    chances = [chance_of(model.question(step), has) for step in steps_of(item)]
    return sorted(chances, key=float, reverse=True) if in_any_order(item) else chances


def _profile(model: Model, learner: Typical) -> dict[str, float]:
    """1 for each skill that is held and 0 for each that is lacked. A junction may have a chance instead."""
    if learner.lacks:
        model.skill(learner.lacks)  # Explains a name that the model lacks.
    strong = _profile(model, STRONG) if learner.lacks else {}
    has: dict[str, float] = {}
    for skill in model.skills_in_order:
        chance = float(chance_of(skill, has))
        if skill.id == learner.lacks:
            has[skill.id] = 0.0
        elif skill.auxiliary and skill.links:
            # One that several nodes share must be the same for them all.
            has[skill.id] = chance if len(model.children(skill.id)) == 1 else float(chance >= 0.5)
        elif learner.is_strong:
            has[skill.id] = float(chance > _rare_below(skill, strong))
        else:
            has[skill.id] = float(chance == 1)
    return has


def _rare_below(skill: Skill, strong: Mapping[str, float]) -> float:
    """Half its chance for a strong learner."""
    return float(chance_of(skill, strong)) / 2 if strong else 0.0
