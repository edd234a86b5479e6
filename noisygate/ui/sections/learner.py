"""What the model concludes from the trial answers, and why."""

from contextlib import suppress
from typing import NamedTuple

from noisygate.analysis.bounds import bounds, verdict, worth_narrowing
from noisygate.analysis.influence import Influence, influences
from noisygate.analysis.routes import explanation, route
from noisygate.inference import predict, shares
from noisygate.model import Answers, Item, Model
from noisygate.ui.listing import listing
from noisygate.ui.mounting import panel
from noisygate.ui.rendering import VISIBLE_SHIFT
from noisygate.ui.sections.answers import result
from noisygate.ui.sections.waiting import holding
from noisygate.ui.state.jobs import UnfinishedError
from noisygate.ui.state.workspace import Workspace

_MOST_MOVES = 4
_LEAST_BITS = 0.005


class Span(NamedTuple):
    lower: float
    upper: float
    exact: bool


class _Move(NamedTuple):
    item: Item
    answer: bool | int
    influence: Influence
    why: str
    """Empty where the question links the skill."""


def show_heading() -> None:
    panel("trial_heading")


@holding("posteriors")
def show_posteriors(workspace: Workspace) -> None:
    view, model, spans = workspace.view, workspace.learner_model(), {}
    found, before = (
        result(workspace, model),
        workspace.job_on(model, "Working out the overall shares", shares),
    )
    reported = model.reported_skills
    with suppress(UnfinishedError):  # They can take far longer, and `show_ranges` waits for them.
        spans = _spans(workspace)
    panel(
        "posteriors",
        view=view,
        skills=listing(view, "skills", reported, lambda skill: skill.label, size=60),
        shares=before,
        are_priors=not any(skill.links for skill in reported),
        result=found,
        spans=spans,
        is_calibrated=model is not workspace.model,
    )


@holding("reasons")
def show_reasons(workspace: Workspace) -> None:
    model, answers, skill = workspace.learner_model(), workspace.view.answers, workspace.skill
    result(workspace, model)  # Nothing else is worth starting until the answers are known to be possible.
    moves = workspace.job_on(model, "Finding the answers that mattered", _moves, answers, skill.id)
    predictions = workspace.job_on(model, "Finding what to ask next", predict, answers)
    unasked = [(item, predictions[item.id]) for item in model.items if item.id in predictions]
    telling = [pair for pair in unasked if pair[1].information >= _LEAST_BITS]
    best = max(telling, key=lambda pair: pair[1].information, default=None)
    panel("reasons", skill=skill, moves=moves, has_answers=bool(answers), best=best)


@holding("ranges")
def show_ranges(workspace: Workspace) -> None:
    """Nothing at all, unless a range bears on the chosen skill."""
    model, view, skill = workspace.model, workspace.view, workspace.skill
    if span := _spans(workspace).get(skill.id):
        narrowings = workspace.job("Finding the ranges that matter", worth_narrowing, view.answers, skill.id)
        judged = verdict(span.lower, span.upper, view.threshold / 100, span.exact)
        panel("ranges", model=model, view=view, skill=skill, verdict=judged, narrowings=narrowings)


def _moves(model: Model, answers: Answers, skill: str) -> list[_Move]:
    moves = []
    for each in influences(model, answers, skill)[:_MOST_MOVES]:
        if abs(each.shift) >= VISIBLE_SHIFT:
            found = route(model, answers, each.question, skill, each.shift)
            why = explanation(model, found, skill) if found else ""
            moves.append(_Move(model.item(each.question), answers[each.question], each, why))
    return moves


def _spans(workspace: Workspace) -> dict[str, Span]:
    if not workspace.has_ranges or workspace.learner_model() is not workspace.model:
        return {}
    result(workspace)
    found = workspace.job("Trying the ranges", bounds, workspace.view.answers)
    spans = {skill: Span(lower, found.upper[skill], found.exact) for skill, lower in found.lower.items()}
    return {skill: span for skill, span in spans.items() if span.upper - span.lower >= VISIBLE_SHIFT}
