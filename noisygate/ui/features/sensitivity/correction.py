"""From the conclusion that the expert expects, back to the change that would give it."""

from typing import NamedTuple

from noisygate.analysis.corrections import Correction, corrections
from noisygate.elicitation.meaning import meaning, out_of_100
from noisygate.inference import Result
from noisygate.model import Model
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.rendering import VISIBLE_SHIFT
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.sensitivity import answers

_MOST_NAMED = 3


class _SideEffects(NamedTuple):
    meaning: str
    largest: list[tuple[str, float]]
    more: int


@holding("correction")
def show(workspace: Workspace) -> None:
    model, view, skill = workspace.model, workspace.view, workspace.skill
    if answers.class_model(workspace):
        return  # It would change numbers other than those behind the result on show.
    found, options = None, []
    if view.target is not None:
        result = answers.result(workspace)
        found = workspace.calculation(
            "Looking for a change", corrections, view.answers, skill.id, view.target / 100
        )
        options = [(option, _side_effects(model, option, result, skill.id)) for option in found.options]
    panel("correction", model=model, view=view, skill=skill, found=found, options=options)


def _side_effects(model: Model, option: Correction, result: Result, chosen: str) -> _SideEffects:
    shifts = [
        (skill.label, option.mastery[skill.id] - result.mastery[skill.id])
        for skill in model.reported_skills
        if skill.id != chosen
    ]
    visible = sorted(
        (each for each in shifts if abs(each[1]) >= VISIBLE_SHIFT), key=lambda each: -abs(each[1])
    )
    means = meaning(model, option.parameter)
    old, new = (out_of_100(means.share(value)) for value in (option.old, option.new))
    words = f"{means.group}, {new} would {means.outcome}, instead of {old}."
    return _SideEffects(words, visible[:_MOST_NAMED], max(0, len(visible) - _MOST_NAMED))
