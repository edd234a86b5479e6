import json

import plotly.graph_objects as go

from noisygate.analysis.bounds import Band
from noisygate.model import Lambda, Leak, Setting
from noisygate.ui.core.curves import NamedCurve, curve_figure

PRIOR, SETTING = NamedCurve("Prior", (0, 1, 1, 1)), Setting(1, (0.5, 1), "", False)


def test_a_figure_is_valid_plotly_with_a_gap_where_answers_are_impossible():
    gapped = NamedCurve(
        "<b>name</b>", (0.25, 0, 0.5, 0), band=Band((0, 1), (0.4, 0.4), (0.6, 0.6), exact=True)
    )
    figure = curve_figure([None, gapped], PRIOR, Lambda("q", "s"), SETTING, "λ")
    _, band, curve = go.Figure(json.loads(json.dumps(figure, allow_nan=False))).data
    assert (set(curve.y[:-1]), curve.y[-1]) == ({0.5}, None)
    assert band.y == (0.6, 0.6, 0.4, 0.4)
    assert curve.name is None


def test_every_axis_but_that_of_lambda_is_in_percent():
    layouts = [curve_figure([], PRIOR, one, SETTING, "")["layout"] for one in (Lambda("q", "s"), Leak("q"))]
    assert [go.Layout(layout).xaxis.tickformat for layout in layouts] == [None, ".0%"]
