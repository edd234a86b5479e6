"""The curves that matter most: where one number most changes what a single answer says about a skill."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from noisygate.analysis.bounds import band
from noisygate.analysis.effects import Effect, effects, posterior_at
from noisygate.elicitation.meaning import meaning
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import part_bearing_on, sensitivity
from noisygate.model import Lambda, Model, Parameter, Prior, Question, Setting
from noisygate.model.structure import links_behind
from noisygate.model.words import parameter_name

SPREAD = 0.1
_CURVES = 6
# Each link that is tried costs time in proportion to the links that its question depends on.
_WORK = 4_000
_LEAST_SWING = 0.005
_GRID = np.linspace(0, 1, 201).tolist()


class AnswerCurve(NamedTuple):
    """The posterior after one answer. Points are (parameter value, posterior)."""

    right: bool
    points: list[tuple[float, float]]
    now: float
    outline: list[tuple[float, float]]
    """Around the band of the other ranges, if there are any."""


class Chart(NamedTuple):
    skill: str
    question: Question
    parameter: str
    axis_title: str
    setting: Setting
    right: bool
    """The answer that `effect` is about."""
    effect: Effect
    lines: list[AnswerCurve]


class _Candidate(NamedTuple):
    part: Model
    question: Question
    skill: str
    right: bool
    effect: Effect


def charts(model: Model) -> tuple[list[Chart], bool]:
    """At most one for each skill, largest swing first, and whether every link was tried. All are exact."""
    links = [
        (link.lambda_, question, link.skill)
        for question in model.questions
        for link in links_behind(model, [question])
        if not model.skill(link.skill).auxiliary
    ]
    candidates, work, tried = list[_Candidate](), 0, 0
    for _, question, skill in sorted(links, key=lambda link: link[0]):
        if work >= _WORK:
            break
        part = part_bearing_on(model, [question.id])
        work, tried = work + part.link_count, tried + 1
        candidates += _candidates(part, question, skill)
    best: dict[str, _Candidate] = {}
    for candidate in sorted(candidates, key=lambda one: -one.effect.swing):
        if candidate.effect.swing >= _LEAST_SWING:
            best.setdefault(candidate.skill, candidate)
    return [_chart(*candidate) for candidate in [*best.values()][:_CURVES]], tried == len(links)


def _candidates(part: Model, question: Question, skill: str) -> Iterator[_Candidate]:
    for right in (True, False):
        with suppress(ImpossibleAnswersError):
            (effect,) = effects(part, {question.id: right}, skill, SPREAD, limit=1)
            if effect.exact:
                yield _Candidate(part, question, skill, right, effect)


def _chart(part: Model, question: Question, skill: str, right: bool, effect: Effect) -> Chart:
    parameter, lines = effect.parameter, []
    setting = part.setting(parameter)
    for answer in (True, False):
        try:
            curve = sensitivity(part, {question.id: answer}, skill)[parameter]
        except ImpossibleAnswersError:
            continue
        outline = []
        if around := band(part, {question.id: answer}, skill, parameter):
            lower, upper = (zip(around.values, edge, strict=True) for edge in (around.lower, around.upper))
            outline = [*lower, *reversed(list(upper))]
        points = [(value, posterior_at(curve, value)) for value in _GRID]
        lines.append(AnswerCurve(answer, points, curve(setting.value), outline))
    # The axis's title is short enough for any labels. The caption has the full name.
    title = "λ of the link" if isinstance(parameter, Lambda) else symbol(part, parameter).capitalize()
    name = parameter_name(part, parameter)
    return Chart(part.skill(skill).label, question, name, title, setting, right, effect, lines)


def symbol(model: Model, parameter: Parameter) -> str:
    """A linked skill's prior holds only for some learners, so it does not go by that name."""
    is_conditional = isinstance(parameter, Prior) and model.skill(parameter.skill).links
    return "chance" if is_conditional else meaning(model, parameter).symbol
