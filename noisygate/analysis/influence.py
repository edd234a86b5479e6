"""What answers do to a skill: each one alone, those of a learner that moved it most, and by what route.

On its own, a right answer raises every skill that it reaches through the links, and a wrong one lowers them.
A move the other way, or with no such route, comes from explaining away another answer.
Some but not all of the marks in any order may be a right or a wrong answer to any step.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from noisygate import timings
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import (
    Effort,
    Floats,
    Ints,
    Result,
    in_any_order,
    infer,
    log_chance_of_answer,
    mastery_without,
    posterior_draws,
    reported_skill,
)
from noisygate.model import Answers, Graded, Item, Model, Node, Question, Skill, steps_of
from noisygate.model.entries import is_junction
from noisygate.model.structure import links_behind
from noisygate.model.words import counted, quoted


@dataclass(frozen=True, slots=True)
class Outcome:
    answer: bool | int
    result: Result | None
    """None if nobody can give this answer."""


def outcomes(model: Model, item: Item) -> tuple[Outcome, Outcome]:
    """After a wrong answer and after a right one, or after no marks and after full marks."""
    worst, best = (whole_answer(item, right) for right in (False, True))
    return _outcome(model, item, worst), _outcome(model, item, best)


def whole_answer(item: Item, right: bool) -> bool | int:
    """For a graded question, full marks or none."""
    return right * len(item.steps) if isinstance(item, Graded) else right


def _outcome(model: Model, item: Item, answer: bool | int) -> Outcome:
    try:
        return Outcome(answer, infer(model, {item.id: answer}))
    except ImpossibleAnswersError:
        return Outcome(answer, None)


@dataclass(frozen=True, slots=True)
class Route:
    kind: Literal["alternative", "part", "prerequisite", "builds_on", "common", "together", "explaining_away"]
    through: tuple[str, ...] = ()
    """The ids on the way: skills, or for explaining away the other answers that bear on both."""


def route(model: Model, answers: Answers, answered: str, skill: str, shift: float) -> Route | None:
    """The most direct way by which an answer shifted a skill, or None if its question links the skill."""
    asked = _asked(model, answered, answers[answered])
    if any(link.skill == skill for step, _ in asked for link in step.links):
        return None
    pushing = [step for step, right in asked if right == (shift > 0)]
    return next(_along_links(model, pushing, model.skill(skill)), None) or _explaining_away(
        model, answers, answered, skill
    )


def explanation(model: Model, found: Route, skill: str) -> str:
    """A sentence to stand under the answer."""
    name = quoted(model.skill(skill).label)
    if found.kind == "explaining_away":
        return f"It changes which skills best explain {_other_answers(model, found.through)} on {name}."
    first, second, *_ = [*(quoted(model.skill(one).label) for one in found.through), "", ""]
    return {
        "alternative": f"{name} is one of the ways to do it.",
        "part": f"One part of it needs {name}.",
        "prerequisite": f"It uses {first}, which builds on {name}.",
        "builds_on": f"It uses {first}, and {name} builds on that.",
        "common": f"It uses {first}. Both that and {name} build on {second}.",
        "together": f"Skills go together: learners with {first} more often have {name} too.",
    }[found.kind]


def skills_used(model: Model, item: Item) -> set[str]:
    """The skills that a question or any of its steps links, itself or through a junction."""
    steps = map(model.question, steps_of(item))
    return {link.skill for link in links_behind(model, steps) if not model.skill(link.skill).auxiliary}


def _other_answers(model: Model, bridges: tuple[str, ...]) -> str:
    if not bridges:
        return "the other answers, some of which bear"
    first = quoted(model.item(bridges[0]).label)
    if len(bridges) == 1:
        return f"the answer to {first}, which bears"
    return f"the answers to {first} and {counted(len(bridges) - 1, 'other question')}, which bear"


def _asked(model: Model, answered: str, answer: bool | int) -> list[tuple[Question, bool]]:
    """The ordinary questions behind an answer, each with every outcome that it may have had."""
    item = model.item(answered)
    steps = [model.question(step) for step in steps_of(item)]
    if not in_any_order(item):
        return [(step, number < answer) for number, step in enumerate(steps[: answer + 1])]
    outcomes = sorted({answer > 0, answer == len(steps)})
    return [(step, right) for step in steps for right in outcomes]


def _above(model: Model, node: Node) -> list[Skill]:
    """Every skill that a node depends on, nearest first."""
    return [model.skill(link.skill) for link in links_behind(model, [node], past_reported=True)]


def _along_links(model: Model, steps: list[Question], skill: Skill) -> Iterator[Route]:
    """Every route from these questions to the skill, the most direct first."""
    near = [model.skill(link.skill) for link in links_behind(model, steps)]
    for between in near:
        if between.auxiliary and any(link.skill == skill.id for link in between.links):
            yield Route("alternative" if is_junction(between) and len(between.links) > 1 else "part")
    above_used = {one.id: _above(model, one) for one in near if not one.auxiliary}
    above_skill = {one.id for one in _above(model, skill)}
    yield from (Route("prerequisite", (used,)) for used, above in above_used.items() if skill in above)
    yield from (Route("builds_on", (used,)) for used in above_used if used in above_skill)
    shared = [(used, one) for used, above in above_used.items() for one in above if one.id in above_skill]
    ability = model.general_ability
    yield from (Route("common", (used, one.id)) for used, one in shared if one is not ability)
    yield from (Route("together", (used,)) for used, one in shared if one is ability)


def _explaining_away(model: Model, answers: Answers, answered: str, skill: str) -> Route:
    """Through the answers that either the skill or another that this question bears on could explain."""
    ability = model.general_ability

    def bearing_on(question: Question) -> set[str]:
        return {one.id for one in _above(model, question) if one is not ability}

    asked = _asked(model, answered, answers[answered])
    rivals = {one for step, _ in asked for one in bearing_on(step)} - {skill}
    bridges = [
        other
        for other, answer in answers.items()
        if other != answered
        for steps in _choices(model, other, answer)
        if skill in (skills := set[str]().union(*map(bearing_on, steps))) and skills & rivals
    ]
    return Route("explaining_away", tuple(dict.fromkeys(bridges)))


def _choices(model: Model, answered: str, answer: bool | int) -> list[list[Question]]:
    """Groups of the questions behind an answer. Any one of a group's skills could account for it."""
    asked, item = _asked(model, answered, answer), model.item(answered)
    if in_any_order(item) and 0 < answer < len(steps_of(item)):
        return [[step for step, _ in asked]]
    return [[step] for step, right in asked if _leaves_a_choice(model, step, right)]


def _leaves_a_choice(model: Model, question: Question, right: bool) -> bool:
    """Whether any one of several skills could account for the answer."""
    if right != question.distinguished_answer:
        return True
    return right and any(is_junction(model.skill(link.skill)) for link in question.links)


_LEAST_LOG = np.log(np.finfo(float).tiny)


@dataclass(frozen=True, slots=True)
class Influence:
    question: str
    """As the answers name it, so perhaps a graded question."""
    shift: float
    """The posterior with this answer minus the posterior with all the others only."""
    exact: bool


def influences(model: Model, answers: Answers, skill: str) -> list[Influence]:
    """One for each answer, largest shift first. Raises the same errors as `infer`.

    If leaving out each answer in turn would take too long, only the largest are exact.
    """
    column = reported_skill(model, skill)
    result, effort = infer(model, answers), Effort.of(model, answers)
    questions = [each.id for each in (*model.questions, *model.graded) if each.id in answers]
    count = len(questions)
    while count and (not result.exact or effort.seconds_for_learners(count) > timings.INFLUENCE_BUDGET):
        count //= 2
    if count == len(questions):
        shifts, computed = np.empty(count), np.arange(count)
    else:
        shifts = _estimated_shifts(model, answers, questions, skill)
        computed = _largest_first(shifts)[:count]
    if count:
        without = mastery_without(model, answers, [questions[row] for row in computed])
        shifts[computed] = result.mastery[skill] - without[:, column]
    exact = set(computed.tolist())
    return [Influence(questions[row], float(shifts[row]), row in exact) for row in _largest_first(shifts)]


def _largest_first(shifts: Floats) -> Ints:
    return np.argsort(-np.abs(shifts).round(12), kind="stable")


def _estimated_shifts(model: Model, answers: Answers, questions: Sequence[str], skill: str) -> Floats:
    """For each question. Dividing each draw's weight by an answer's chance takes that answer back."""
    has = posterior_draws(model, answers)
    centred, shifts = has[skill] - has[skill].mean(), []
    for name in questions:
        logs = np.maximum(log_chance_of_answer(model, name, answers[name], has), _LEAST_LOG)
        weights = np.broadcast_to(np.exp(logs.min() - logs), len(centred))
        shifts.append(-(weights @ centred) / weights.sum())
    return np.array(shifts)
