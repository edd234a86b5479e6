"""How much each number matters for a skill, and any one number's curve, under the trial answers."""

from collections.abc import Sequence
from contextlib import suppress
from math import ceil, log10

from noisygate.analysis.effects import Effect, effects
from noisygate.elicitation.meaning import meaning
from noisygate.errors import ImpossibleAnswersError
from noisygate.model import Answers, Lambda, Model, Node, Parameter, Prior
from noisygate.model.network import parameters_of
from noisygate.model.words import full_label
from noisygate.ui.core import controls, curves
from noisygate.ui.core.curves import NamedCurve
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.sensitivity import answers
from noisygate.ui.features.sensitivity.commands import start_somewhere

_NO_EFFECT = 1e-12
_MOST_PLACES = 6


@holding("number_choice", "controls", "chart", "tornado", is_quiet=True)
def show(workspace: Workspace) -> None:
    if answers.class_model(workspace):
        panel("calibrated_learner", "number_choice")
        return
    parameter = _varied(workspace)
    view, skill = workspace.view, workspace.skill
    _show_number_choice(workspace, parameter)
    controls.show(workspace, "controls", [parameter])
    others = [other for other in view.other_skills if other != skill.id]
    with holding("chart"):
        curves.show(workspace.job("Drawing the curve", _chart, view.answers, parameter, skill.id, others))
    if view.shows_every_number:
        with suppress(ImpossibleAnswersError):
            _show_tornado(workspace)


@holding("tornado")
def _show_tornado(workspace: Workspace) -> None:
    result, varied = answers.result(workspace), _varied(workspace)
    view, skill = workspace.view, workspace.skill
    ranked = [effect for effect in _effects(workspace) if _is_offered(workspace, effect.parameter)]
    telling = [effect for effect in ranked if effect.swing > _NO_EFFECT]
    now = result.mastery[skill.id]
    # Also by the numbers that are not listed, or a conclusion that they move could be called firm.
    moving = (effect for effect in _effects(workspace) if effect.swing > _NO_EFFECT)
    reached = [now, *(end for effect in moving for end in (effect.at_low, effect.at_high))]
    lowest, highest = min(reached), max(reached)
    # Next to 0 or 1, one decimal would show every bar's ends alike.
    places = min(max(ceil(-log10(highest - lowest or 1)), 1), _MOST_PLACES)
    panel(
        "tornado",
        model=workspace.model,
        view=view,
        effects=listing(view, "tornado", telling, str, size=20),
        idle=len(ranked) - len(telling),
        varied=varied,
        now=now,
        axis=(lowest, highest),
        places=places,
        is_exact=not result.standard_error[skill.id],
        has_ranges=workspace.has_ranges,
    )


def _varied(workspace: Workspace) -> Parameter:
    """The chosen number, or until one is chosen the one that matters most."""
    start_somewhere(workspace)
    if varied := workspace.view.varied or workspace.view.suggested:
        return varied
    varied = Prior(workspace.skill.id)
    with suppress(ImpossibleAnswersError):
        drawn = (one for one in _effects(workspace) if not _is_of_ability(workspace.model, one.parameter))
        if (largest := next(drawn, None)) and largest.swing > _NO_EFFECT:
            varied = largest.parameter
    workspace.look(suggested=varied)
    return varied


def _is_of_ability(model: Model, parameter: Parameter) -> bool:
    ability = model.general_ability
    return ability is not None and isinstance(parameter, Prior | Lambda) and parameter.skill == ability.id


def _is_offered(workspace: Workspace, parameter: Parameter) -> bool:
    """Nobody drew the general ability, so its numbers wait until they are asked for."""
    view = workspace.view
    return view.shows_ability or parameter == view.varied or not _is_of_ability(workspace.model, parameter)


def _chart(
    model: Model, given: Answers, parameter: Parameter, chosen: str, others: list[str]
) -> curves.Chart:
    skill = model.skill(chosen)
    lines: list[NamedCurve | None] = [None]
    if found := curves.curves_of(model, given, parameter):
        lines = [
            curves.banded_line(skill.label, found[chosen], model, given, chosen, parameter),
            *(NamedCurve(model.skill(each).label, found[each].ends, found[each].exact) for each in others),
        ]
    caption = f"Given {answers.in_words(model, given)}:"
    return curves.chart(
        model, parameter, chosen, lines, caption, f"{curves.share_name(skill)} of “{skill.label}”"
    )


def _show_number_choice(workspace: Workspace, varied: Parameter) -> None:
    model, view = workspace.model, workspace.view
    nodes: dict[str, Sequence[Node]] = {
        "A skill": model.reported_skills,
        "A question": model.questions,
        "What joins the skills": [
            one for one in model.skills if one.auxiliary and _is_offered(workspace, Prior(one.id))
        ],
    }
    groups = {
        title: [(full_label(model, node), next(parameters_of(node))) for node in group]
        for title, group in nodes.items()
    }
    chips = [
        (each, _short_name(model, each), model.setting(each).value)
        for each in parameters_of(model.node(varied.node))
        if _is_offered(workspace, each)
    ]
    others = [each for each in model.reported_skills if each is not workspace.skill]
    choices = {"groups": groups, "chips": chips, "others": others}
    panel("number_choice", None, model=model, view=view, skill=workspace.skill, varied=varied, **choices)


def _short_name(model: Model, parameter: Parameter) -> str:
    if isinstance(parameter, Lambda):
        return model.skill(parameter.skill).label
    # Only a skill with links has several numbers, and its prior is not the share of all learners.
    return "Chance" if isinstance(parameter, Prior) else meaning(model, parameter).symbol.capitalize()


def _effects(workspace: Workspace) -> list[Effect]:
    view = workspace.view
    return workspace.calculation(
        "Ranking the numbers", effects, view.answers, workspace.skill.id, view.spread / 100
    )
