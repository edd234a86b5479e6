"""A chart of posteriors against one parameter, with the words that explain it.

Its Plotly figure is plain JSON. browser/chart.js resolves the colours and marks the value.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from noisygate.analysis.bounds import Band, band
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Curve, infer, parameter_curves, part_bearing_on, revealing
from noisygate.model import Answers, Lambda, Model, Parameter, Setting, Skill
from noisygate.model.words import amount
from noisygate.ui.core.controls import axis_title
from noisygate.ui.core.mounting import message, mount, plotly_script

Figure = dict[str, Any]
Ends = tuple[float, float, float, float]

# A curve can turn sharply next to 0 and 1, so points crowd there.
_NEAR_END = np.geomspace(1e-6, 0.02, 14)
_GRID = np.unique(np.concatenate([np.linspace(0, 1, 101), _NEAR_END, 1 - _NEAR_END]))
_COLOURS = ("blue", "orange", "teal", "purple")
_DASHES = ("solid", "dash", "dashdot", "longdash", "dot")


@dataclass(frozen=True)
class NamedCurve:
    """`ends` are those of a Curve. `band` is how far the other parameters' ranges can move it."""

    name: str
    ends: Ends
    exact: bool = True
    band: Band | None = None


def curve_figure(
    lines: Sequence[NamedCurve | None],
    prior: NamedCurve,
    parameter: Parameter,
    setting: Setting,
    axis_title: str,
) -> Figure:
    """Posteriors against one parameter. A None in `lines` only keeps the colours of the others in place."""
    traces = [_curve(prior, {"color": "var(--muted)", "dash": "dot", "width": 1.5}, is_reference=True)]
    for index, line in enumerate(lines):
        if line is None:
            continue
        colour = _COLOURS[index % len(_COLOURS)]
        style = {"color": f"var(--{colour})", "dash": _DASHES[index % len(_DASHES)], "width": 2.5}
        traces += [*([_band(line.band, colour)] if line.band else []), _curve(line, style)]
    return {"data": traces, "layout": _layout(axis_title, parameter, setting)}


def _heights(ends: Ends, values: Sequence[float]) -> list[float | None]:
    """None leaves a gap, where the answers are impossible."""
    curve = Curve(ends)
    gaps = curve.gaps
    return [None if value in gaps else curve(value) for value in values]


def _curve(line: NamedCurve, style: dict[str, Any], is_reference: bool = False) -> Figure:
    values = _GRID.tolist()
    return {
        "type": "scatter",
        "mode": "lines",
        "x": values,
        "y": _heights(line.ends, values),
        "line": style | {"simplify": False},
        "hovertemplate": "%{y:.1%} at %{x}<extra></extra>",
        # The name stays out of Plotly's own labels, which would read it as markup.
        "meta": {"name": line.name, "ends": line.ends, "exact": line.exact, "isReference": is_reference},
    }


def _band(band: Band, colour: str) -> Figure:
    return {
        "type": "scatter",
        "mode": "none",
        "x": [*band.values, *reversed(band.values)],
        "y": [*band.upper, *reversed(band.lower)],
        "fill": "toself",
        "fillcolor": f"var(--{colour}-band)",
        "hoverinfo": "skip",
    }


def _layout(axis_title: str, parameter: Parameter, setting: Setting) -> Figure:
    axis = {"fixedrange": True, "zeroline": False, "gridcolor": "var(--grid)", "dtick": 0.25}
    shading = {"type": "rect", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    span = setting.range
    unit = {"hoverformat": ".2f"} if isinstance(parameter, Lambda) else {"tickformat": ".0%"}
    return {
        "xaxis": axis | unit | {"range": [-0.01, 1.01], "title": {"text": axis_title, "standoff": 6}},
        "yaxis": axis | {"range": [-0.02, 1.02], "tickformat": ".0%", "title": {"text": "Has the skill"}},
        "shapes": [shading | {"x0": span[0], "x1": span[1], "fillcolor": "var(--grid)"}] if span else [],
        # The marks over the plot count on these margins staying as they are.
        "margin": {"l": 62, "r": 18, "t": 8, "b": 42, "autoexpand": False},
        "font": {"color": "var(--muted)", "size": 12},
        "paper_bgcolor": "var(--paper)",
        "plot_bgcolor": "var(--paper)",
        "showlegend": False,
        "dragmode": False,
    }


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
) -> NamedCurve:
    try:
        return NamedCurve(name, curve.ends, curve.exact, band(model, answers, skill, parameter))
    except ImpossibleAnswersError:
        return NamedCurve(name, curve.ends, curve.exact)


def chart(
    model: Model,
    parameter: Parameter,
    skill: str,
    lines: Sequence[NamedCurve | None],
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


def _before_answers(model: Model, parameter: Parameter, skill: str, name: str) -> NamedCurve:
    part = revealing(part_bearing_on(model, [skill]), [skill])
    if parameter in part.parameters():
        curve = parameter_curves(part, {}, parameter)[skill]
        return NamedCurve(name, curve.ends, curve.exact)
    before = infer(part, {})
    return NamedCurve(name, (before.mastery[skill], before.mastery[skill], 1, 1), before.exact)


def _notes(lines: Sequence[NamedCurve | None], parameter: Parameter) -> list[str]:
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
