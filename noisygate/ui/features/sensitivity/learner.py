"""What the model concludes from the trial answers, and why."""

from contextlib import suppress
from itertools import compress
from typing import NamedTuple

import numpy as np

from noisygate.analysis.bounds import bounds, verdict, worth_narrowing
from noisygate.analysis.classroom.summary import has_and_lacks
from noisygate.analysis.influence import Influence, explanation, influences, route
from noisygate.analysis.next_question import next_question
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import shares
from noisygate.model import Answers, Item, Model, steps_of
from noisygate.model.structure import links_behind
from noisygate.model.words import full_label
from noisygate.ui.core.jobs import UnfinishedError
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.rendering import VISIBLE_SHIFT
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.sensitivity.answers import class_model, named, result
from noisygate.ui.features.sensitivity.commands import start_somewhere

_MOST_MOVES = 3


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


@holding("trial_heading", is_quiet=True)
def show_heading(workspace: Workspace) -> None:
    """It leads with the conclusion."""
    view, conclusion = workspace.view, "These answers cannot all be given."
    if not view.shows_overview:
        start_somewhere(workspace)
        with suppress(ImpossibleAnswersError):
            conclusion = _conclusion(workspace)
    panel("trial_heading", conclusion=conclusion, shows_overview=workspace.view.shows_overview)


def _conclusion(workspace: Workspace) -> str:
    view, model = workspace.view, workspace.model
    if not view.answers:
        return "Mark some answers to see what they say."
    mastery = result(workspace).mastery
    asked = [model.question(step) for name in view.answers for step in steps_of(model.item(name))]
    tested = [model.skill(link.skill) for link in links_behind(model, asked) if link.skill in mastery]
    has, lacks = has_and_lacks(np.array([mastery[skill.id] for skill in tested]), view.threshold / 100)
    parts = [
        f"{verb} {named([skill.label for skill in compress(tested, chosen)], 'skill', most=2)}"
        for verb, chosen in (("has", has), ("lacks", lacks))
        if chosen.any()
    ]
    who = view.learner or "This learner"
    return f"{who} probably {', but '.join(parts)}." if parts else "These answers settle no skill yet."


@holding("posteriors")
def show_skills(workspace: Workspace) -> None:
    view, calibrated, spans = workspace.view, class_model(workspace), {}
    before = (
        workspace.job_on(calibrated, "Working out the class's shares", shares)
        if calibrated
        else workspace.shares()
    )
    found, reported = result(workspace), workspace.model.reported_skills
    with suppress(UnfinishedError):  # They can take far longer, and `show_ranges` waits for them.
        spans = _spans(workspace)
    panel(
        "posteriors",
        view=view,
        skills=listing(view, "skills", reported, lambda skill: skill.label, size=60),
        shares=before,
        result=found,
        spans=spans,
    )


@holding("reasons")
def show_reasons(workspace: Workspace) -> None:
    calibrated, answers, skill = class_model(workspace), workspace.view.answers, workspace.skill
    model, numbers = calibrated or workspace.versions.worded, calibrated or workspace.versions.numbers
    result(workspace)  # Nothing else is worth starting until the answers are known to be possible.
    pulls = workspace.job_on(numbers, "Finding the answers that mattered", influences, answers, skill.id)
    moves = workspace.job_on(model, "Explaining them", _moves, answers, skill.id, pulls)
    panel("reasons", skill=skill, moves=moves, has_answers=bool(answers))


@holding("ask_next", is_quiet=True)
def show_next_question(workspace: Workspace) -> None:
    """For a teacher who sits with a learner. Nothing once the whole test is answered."""
    model, answers = workspace.model, workspace.view.answers
    if all(item.id in answers for item in model.items):
        return
    numbers = class_model(workspace) or workspace.versions.numbers
    result(workspace)
    name = workspace.job_on(numbers, "Finding what to ask next", next_question, answers)
    item = model.item(name) if name else None
    panel("ask_next", item=item, label=item and full_label(model, item))


@holding("ranges")
def show_ranges(workspace: Workspace) -> None:
    """Nothing at all, unless a range bears on the chosen skill."""
    model, view, skill = workspace.model, workspace.view, workspace.skill
    if span := _spans(workspace).get(skill.id):
        narrowings = workspace.calculation(
            "Finding the ranges that matter", worth_narrowing, view.answers, skill.id
        )
        judged = verdict(span.lower, span.upper, view.threshold / 100, span.exact)
        panel("ranges", model=model, view=view, skill=skill, verdict=judged, narrowings=narrowings)


def _moves(model: Model, answers: Answers, skill: str, pulls: list[Influence]) -> list[_Move]:
    moves = []
    for each in pulls[:_MOST_MOVES]:
        if abs(each.shift) >= VISIBLE_SHIFT:
            found = route(model, answers, each.question, skill, each.shift)
            why = explanation(model, found, skill) if found else ""
            moves.append(_Move(model.item(each.question), answers[each.question], each, why))
    return moves


def _spans(workspace: Workspace) -> dict[str, Span]:
    if not workspace.has_ranges or class_model(workspace):
        return {}
    result(workspace)
    found = workspace.calculation("Trying the ranges", bounds, workspace.view.answers)
    spans = {skill: Span(lower, found.upper[skill], found.exact) for skill, lower in found.lower.items()}
    return {skill: span for skill, span in spans.items() if span.upper - span.lower >= VISIBLE_SHIFT}
