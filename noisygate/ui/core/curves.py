"""A chart of posteriors against one parameter, with the words that explain it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from noisygate.analysis.bounds import band
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Curve, infer, parameter_curves, part_bearing_on, revealing
from noisygate.model import Answers, Model, Parameter, Setting, Skill
from noisygate.model.words import amount
from noisygate.ui.core.charts import Figure, Line, curve_figure
from noisygate.ui.core.controls import axis_title
from noisygate.ui.core.mounting import message, mount, plotly_script

Chart = dict[str, Any] | str
"""What the chart part needs, or why there is no chart."""


def show(chart: Chart) -> None:
    if isinstance(chart, str):
        message("no-curve", chart)
    else:
        mount("chart", "chart", chart | {"plotly": plotly_script()})


def curves_of(model: Model, answers: Answers, parameter: Parameter) -> dict[str, Curve]:
    """Every skill's curve, or none where no value of the parameter makes the answers possible."""
    try:
        return parameter_curves(model, answers, parameter)
    except ImpossibleAnswersError:
        return {}


def banded_line(
    name: str, curve: Curve, model: Model, answers: Answers, skill: str, parameter: Parameter
) -> Line:
    try:
        return Line(name, curve.ends, curve.exact, band(model, answers, skill, parameter))
    except ImpossibleAnswersError:
        return Line(name, curve.ends, curve.exact)


def chart(
    model: Model,
    parameter: Parameter,
    skill: str,
    lines: Sequence[Line | None],
    caption: str,
    prior_name: str | None = None,
) -> Chart:
    """`skill` is the one whose overall share is the reference line. A None stands for impossible answers."""
    setting = model.setting(parameter)
    reference = _before_answers(model, parameter, skill, prior_name or share_name(model.skill(skill)))
    figure = curve_figure(lines, reference, parameter, setting, axis_title(model, parameter))
    return chart_of(figure, asdict(parameter), setting, caption, _notes(lines, parameter))


def chart_of(
    figure: Figure, key: dict[str, Any], setting: Setting, caption: str, notes: Sequence[str] = ()
) -> Chart:
    """`key` names the slider that the chart follows."""
    return {
        "figure": figure,
        "parameter": key,
        "value": setting.value,
        "caption": caption,
        "notes": [*notes, "Grey: this number's range."] if setting.range else notes,
    }


def share_name(skill: Skill) -> str:
    """What to call a skill's chance before any answer. With links, that is not its prior."""
    return "Overall share" if skill.links else "Prior"


def _before_answers(model: Model, parameter: Parameter, skill: str, name: str) -> Line:
    part = revealing(part_bearing_on(model, [skill]), [skill])
    if parameter in part.parameters():
        curve = parameter_curves(part, {}, parameter)[skill]
        return Line(name, curve.ends, curve.exact)
    before = infer(part, {})
    return Line(name, (before.mastery[skill], before.mastery[skill], 1, 1), before.exact)


def _notes(lines: Sequence[Line | None], parameter: Parameter) -> list[str]:
    drawn = [line for line in lines if line]
    bands = [line.band for line in drawn if line.band]
    gaps = sorted({end for line in drawn for end in (0, 1) if line.ends[2 + end] == 0})
    is_exact = all(line.exact for line in drawn)
    reason = "could not happen" if is_exact else "are impossible, or too rare to estimate from"
    notes = [
        f"A curve stops just short of {amount(end, parameter)}, where its answers {reason}." for end in gaps
    ]
    if len(drawn) < len(lines):
        notes.append("A curve is missing: the model's other numbers make such answers impossible.")
    if not is_exact:
        notes.append(
            "These curves are estimates: the answers tie too many skills together for an exact result."
        )
    if bands:
        at_least = "" if all(each.exact for each in bands) else " (at least this wide)"
        notes.append(f"Bands: what the other ranges allow{at_least}.")
    return notes
