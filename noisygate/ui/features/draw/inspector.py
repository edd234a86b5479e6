"""Beside the editor: the selection's slider, and what one answer would say about a skill."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from noisygate.elicitation.implications import nearest_questions, skills_behind
from noisygate.elicitation.interview import kind_of
from noisygate.elicitation.meaning import meaning
from noisygate.elicitation.skill_correlation import AbilityCount
from noisygate.inference import is_exact, mastery_under, part_bearing_on
from noisygate.model import Answers, Lambda, Model, Node, Parameter, Prior, Question, Skill
from noisygate.model.entries import is_junction
from noisygate.model.judgements import asked_about
from noisygate.model.marks import alike_with, are_alike, folded
from noisygate.model.structure import ability_link, marks_before, prerequisites
from noisygate.model.words import amount, full_label, quoted
from noisygate.ui.core import controls, curves
from noisygate.ui.core.curves import NamedCurve
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.numbers.implied import Implied, before_switch

_POSITIONS = 100
_DIGITS = 2
"""Of a number at a glance. Its slider has them all."""


def show(workspace: Workspace) -> None:
    model, selected = workspace.model, workspace.view.selected
    if selected is None:
        _show_summary(workspace)
        return
    node = model.node(selected.node)
    _show_heading(workspace, node, selected)
    controls.show(workspace, "controls", [selected], "whole class")
    is_skill, pairs, partner = isinstance(node, Skill), _pairs(model, selected), workspace.view.partner
    pair = next((pair for pair in pairs if partner == pair[is_skill].id), pairs[0] if pairs else None)
    if len(pairs) != 1:
        partners = [(each[is_skill].id, _label(model, each[is_skill])) for each in pairs]
        panel("partner", partners=partners, chosen=pair and pair[is_skill].id, is_skill=is_skill)
    if pair:
        with holding("chart"):
            curves.show(workspace.job("Drawing the curve", _chart, selected, *pair))


def _show_summary(workspace: Workspace) -> None:
    model = folded(workspace.model)
    ability = model.general_ability
    panel(
        "nothing_selected",
        "inspector",
        model=model,
        links=model.link_count - (len(model.children(ability.id)) if ability else 0),
        rows_left=len(workspace.completion.waiting),
        has_prerequisites=any(prerequisites(model, skill) for skill in model.reported_skills),
        has_junctions=any(map(is_junction, model.skills)),
    )


@holding("inspector")
def _show_heading(workspace: Workspace, node: Node, selected: Parameter) -> None:
    model = workspace.model
    linked = prerequisites(model, node) if isinstance(node, Skill) else None
    is_plain_skill, whole = linked is not None and not linked, alike_with(model, node.id)
    panel(
        "inspector",
        node=node,
        whole=whole,
        named=whole or node,
        kind=kind_of(node),
        label=_label(model, node),
        selected=selected,
        switched=before_switch(workspace, node),
        chips=[] if is_plain_skill else [_chip(model, each) for each in asked_about(model, node)],
        has_gate=isinstance(node, Question) or (not node.auxiliary and len(linked or ()) > 1),
        implied=None
        if is_plain_skill
        else workspace.job("Working out what this implies", Implied, node, [selected]),
    )


def _label(model: Model, node: Node) -> str:
    whole = alike_with(model, node.id)
    return whole.label if whole else full_label(model, node)


def _chip(model: Model, parameter: Parameter) -> tuple[Parameter, str, str]:
    """With a name and a figure. That of a skill which goes together with others is for all learners."""
    value = model.setting(parameter).value
    if isinstance(parameter, Lambda):
        return parameter, model.skill(parameter.skill).label, f"λ {amount(value, parameter, _DIGITS)}"
    if not isinstance(parameter, Prior):
        return parameter, meaning(model, parameter).symbol.capitalize(), amount(value, parameter, _DIGITS)
    skill = model.skill(parameter.skill)
    if link := ability_link(model, skill):
        value = AbilityCount(model, link).value
    name = "With what it builds on" if skill.gate == "and" else "With none of these"
    return parameter, name, amount(value, parameter, _DIGITS)


def _pairs(model: Model, selected: Parameter) -> list[tuple[Skill, Question]]:
    """The skills and questions that the selection's curve could be about. Only one of the two varies."""
    node = model.node(selected.node)
    start = model.skill(selected.skill) if isinstance(selected, Lambda) else node
    skills = skills_behind(model, start)
    if isinstance(node, Question):
        return [(skill, node) for skill in skills]
    skill = skills[0] if skills else node
    repeats = {step for whole in model.graded if are_alike(model, whole) for step in whole.steps[1:]}
    questions = [] if skill.auxiliary else nearest_questions(model, node)
    return [(skill, question) for question in questions if question.id not in repeats]


def _chart(model: Model, parameter: Parameter, skill: Skill, question: Question) -> curves.Chart:
    # With one answer, the rest of the model has no say, so a large model costs no more than a small one.
    part = part_bearing_on(model, [question.id])
    answered = f"answering {quoted(_label(model, question))}"
    if whole := alike_with(model, question.id):
        answered = f"{'one' if whole.order == 'any' else 'the first'} mark of {quoted(whole.label)}"
    caption = f"The chance that a learner has {quoted(skill.label)} after {answered}:"
    reached = dict.fromkeys(marks_before(model, question.id), True)
    answers = {"If right": reached | {question.id: True}, "If wrong": reached | {question.id: False}}
    if isinstance(parameter, Prior) and (link := ability_link(model, model.skill(parameter.skill))):
        return _share_chart(AbilityCount(model, link), part, skill, answers, caption)

    def line(name: str) -> NamedCurve | None:
        curve = curves.curves_of(part, answers[name], parameter).get(skill.id)
        return curves.banded_line(name, curve, part, answers[name], skill.id, parameter) if curve else None

    return curves.chart(part, parameter, skill.id, [line(name) for name in answers], caption)


def _share_chart(
    count: AbilityCount, part: Model, skill: Skill, answers: Mapping[str, Answers], caption: str
) -> curves.Chart:
    """For a skill that goes together with others: posteriors against its share among all learners.

    That share moves two parameters at once, so its curve is not four numbers. It is solved exactly at every
    position of the slider instead. `part` is all of the model that the named sets of answers bear on.
    """
    if not all(is_exact(part, each) for each in answers.values()):
        return "This question ties too many skills together to draw this curve. Sensitivity estimates it."
    counts = sorted({count.value, *(step / _POSITIONS for step in range(_POSITIONS + 1))})
    parameters: list[Parameter] = [count.prior, count.link]
    settings = [[values[each] for each in parameters] for values in map(count.values_at, counts)]
    column, named = part.reported_skills.index(skill), {curves.share_name(skill): {}, **answers}
    reference, *lines = (NamedCurve(name, (0, 1, 1, 1)) for name in named)
    setting = replace(count.model.setting(count.prior), value=count.value, range=count.range)
    figure = curves.curve_figure(
        lines, reference, count.prior, setting, controls.count_title(count.model, count.skill)
    )
    for trace, given in zip(figure["data"], named.values(), strict=True):
        heights = mastery_under(part, given, parameters, settings)[:, column]
        points = {"x": counts, "y": [None if np.isnan(height) else height for height in heights.tolist()]}
        trace |= points | {"meta": trace["meta"] | {"ends": points}}
    return curves.chart_of(figure, controls.count_key(count.skill), setting, caption)
