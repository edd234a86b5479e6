"""What each question that was not asked is likely to show.

Everything follows from the joint posterior of the skills in the question's blanket. Where that would take too
long, it is estimated from draws.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Floats
from noisygate.inference.arrays import arrays_of
from noisygate.inference.blanket import Blanket
from noisygate.inference.conflicts import impossible
from noisygate.inference.evidence import Evidence, bearing_skills, by_step
from noisygate.inference.exact.rows import layout_of
from noisygate.inference.exact.threads import ONE_THREAD
from noisygate.inference.folding import Folding
from noisygate.inference.joints import Joint, Scope, draw_skills, enumerated_joints, planned_joints
from noisygate.inference.marks import in_any_order
from noisygate.inference.planner import make_plan
from noisygate.inference.sampling.annealing import Draws
from noisygate.inference.solving import mastery_from, solve_exact
from noisygate.model import Answers, Graded, Item, Model, Question, steps_of


@dataclass(frozen=True)
class Prediction:
    """What one more answer is likely to be, and to tell. `predict` returns these, and has an example."""

    chance_right: float
    """For a step, the chance of attempting it and getting it right. For a graded question, of full marks."""
    information: float
    """The mutual information of the answer and the whole profile of skills, given the answers so far.

    It is how many bits the entropy of the profile is expected to fall by: at most 1 unless there are marks.
    """
    exact: bool
    chance_right_error: float = 0.0
    """The standard error. Like the next, it is 0 where the prediction is exact."""
    information_error: float = 0.0
    chance_of_marks: tuple[float, ...] = field(default=(), repr=False)
    """Of a graded question, for 0 marks and up."""


def predict(model: Model, answers: Answers) -> dict[str, Prediction]:
    """A prediction for each question that can still be asked.

    Parameters
    ----------
    model, answers
        As for `infer`, whose errors it also raises.

    Returns
    -------
    dict
        By id, in the order of the test. A graded question is followed by its steps. In fixed order, a step
        after a wrong one is never reached, and is left out.

    Examples
    --------
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "long", "prior": 0.5}],
    ...     "questions": [{"id": "q", "gate": "and", "links": [{"skill": "long", "lambda": 0}]}],
    ... })
    >>> found = predict(model, {})["q"]
    >>> found.chance_right, found.information
    (0.5, 1.0)
    """
    arrays, given = arrays_of(model), dict[str, bool | int](by_step(model, answers))
    needed = {name: name for name in (*given, *(skill.id for skill in bearing_skills(model, answers)))}
    for name in arrays.tallies.keys() & answers.keys():
        given[name] = answers[name]
        needed |= dict.fromkeys(steps_of(model.item(name)), name)
    blankets = {
        item.id: Blanket.of(model, steps, needed)
        for item in model.items
        if (steps := _open_steps(model, item, given))
    }
    scopes = {item: tuple(sorted(map(arrays.node, blanket.known))) for item, blanket in blankets.items()}
    joints, drawn = joints_or_draws(model, answers, list(scopes.values()))

    found: dict[str, Prediction] = {}
    for item, blanket in blankets.items():
        checkpoint()
        lots = [drawn[skill] for skill in scopes[item]] if scopes[item] not in joints else []
        joint = _as_joint(scopes[item], lots) if lots else joints[scopes[item]]
        has = {model.skills[skill].id: outcomes for skill, outcomes in joint.has.items()}
        by_marks, won = blanket.chances(model.item(item), has, given, joint.chances.ndim)
        for name, chances in _answers_to_predict(model.item(item), blanket.steps, by_marks, won):
            found[name] = _prediction(chances, joint.chances, lots, name in arrays.steps, blanket.is_whole)
    return found


def joints_or_draws(
    model: Model, answers: Answers, scopes: Sequence[Scope], seconds: float | None = None
) -> tuple[dict[Scope, Joint], dict[int, Draws]]:
    """The exact joints of as many scopes as there is time for, and draws of the skills in the others."""
    arrays = arrays_of(model)
    wanted = {skill for scope in scopes for skill in scope}
    evidence, layout = Evidence.from_answers(arrays, answers), layout_of(arrays)
    seconds = timings.PREDICTION_BUDGET if seconds is None else seconds
    if seconds and layout and all(wanted.isdisjoint(half.summed.tolist()) for half in layout.halves):
        with ONE_THREAD:
            enumerated = enumerated_joints(layout, evidence, set(scopes))
        if enumerated is None:
            raise impossible(model, answers, arrays.values)
        return enumerated, {}
    folding = Folding.of(arrays, evidence)
    plan = make_plan(arrays, folding.couplings(tuple(wanted)))
    factors, log_scale = folding.fold(arrays.values)
    log_joint, log_evidence = solve_exact(plan, factors, log_scale)
    if log_evidence[0] > -np.inf:
        mastery = mastery_from(log_joint)[:, 0]
        joints = planned_joints(plan, factors, mastery, dict.fromkeys(scopes), seconds)
        left = [skill for scope in scopes if scope not in joints for skill in scope]
        if (drawn := draw_skills(plan, factors, mastery, set(left), len(left))) is not None:
            return joints, drawn
    raise impossible(model, answers, arrays.values, proven=not plan.sampled)


def _open_steps(model: Model, item: Item, given: Answers) -> list[Question]:
    steps = []
    for step in () if item.id in given else steps_of(item):
        if step not in given:
            steps.append(model.question(step))
        elif not given[step] and not in_any_order(item):
            break
    return steps


def _answers_to_predict(
    item: Item, steps: Sequence[Question], by_marks: list[Floats], won: list[Floats]
) -> Iterator[tuple[str, list[Floats]]]:
    """Each with the chances of its outcomes, the best last."""
    if isinstance(item, Graded) and len(steps) == len(item.steps):
        yield item.id, by_marks
    for step, chance in zip(steps, won, strict=True):
        yield step.id, by_marks if len(steps) == 1 else [np.maximum(1 - chance, 0), chance]


def _as_joint(scope: Scope, lots: list[Draws]) -> Joint:
    has = lots[0].has
    return Joint(
        {skill: lot.has for skill, lot in zip(scope, lots, strict=True)}, np.full(has.shape, 1 / has.size)
    )


def _prediction(
    chances: list[Floats], weights: Floats, lots: list[Draws], is_graded: bool, is_whole: bool
) -> Prediction:
    """From the chance of each outcome under each profile, and each profile's weight."""
    by_profile = np.empty((len(chances), *weights.shape))
    for row, chance in zip(by_profile, chances, strict=True):
        row[...] = chance
    noise = _entropy(by_profile)
    overall = np.minimum(by_profile.reshape(len(chances), -1) @ weights.ravel(), 1)
    information = max(float(_entropy(overall) - noise.ravel() @ weights.ravel()), 0.0)
    errors = [0.0, 0.0]
    if lots:
        means = by_profile.mean(axis=2)
        by_island = np.array([means[-1], _entropy(means) - noise.mean(axis=1)])
        each = [islands.mean_and_error(by_island)[1] for islands in {lot.islands for lot in lots}]
        errors = np.max(each, axis=0).tolist()
    if not is_whole:
        errors[1] += information  # What was found is only an upper bound.
    marks = tuple(overall.tolist()) if is_graded else ()
    return Prediction(float(overall[-1]), information, not lots and is_whole, errors[0], errors[1], marks)


def _entropy(chances: Floats) -> Floats:
    """In bits, of outcomes on the first axis."""
    bits: Floats = 0.0 - (chances * np.log2(np.maximum(chances, 1e-300))).sum(axis=0)
    return bits
