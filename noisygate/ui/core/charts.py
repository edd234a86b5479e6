"""Plotly figures of curves, as plain JSON. browser/chart.js resolves the colours and marks the value."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from noisygate.analysis.bounds import Band
from noisygate.inference import Curve
from noisygate.model import Lambda, Parameter, Setting

Figure = dict[str, Any]
Ends = tuple[float, float, float, float]

# A curve can turn sharply next to 0 and 1, so points crowd there.
_NEAR_END = np.geomspace(1e-6, 0.02, 14)
_GRID = np.unique(np.concatenate([np.linspace(0, 1, 101), _NEAR_END, 1 - _NEAR_END]))
_COLOURS = ("blue", "orange", "teal", "purple")
_DASHES = ("solid", "dash", "dashdot", "longdash", "dot")


@dataclass(frozen=True)
class Line:
    """`ends` are those of a Curve. `band` is how far the other parameters' ranges can move it."""

    name: str
    ends: Ends
    exact: bool = True
    band: Band | None = None


def curve_figure(
    lines: Sequence[Line | None], prior: Line, parameter: Parameter, setting: Setting, axis_title: str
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


def _curve(line: Line, style: dict[str, Any], is_reference: bool = False) -> Figure:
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
