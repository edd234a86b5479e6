"""Fill the template of the report."""

from functools import partial
from typing import NamedTuple

from noisygate.analysis import simulation_words
from noisygate.analysis.review import grouped, review
from noisygate.analysis.simulation import Simulation, SimulationError, simulate
from noisygate.elicitation.meaning import meaning, out_of_100, sentence
from noisygate.elicitation.old_notes import upgraded
from noisygate.inference import shares
from noisygate.model import Model, Node, Parameter, Setting, Share
from noisygate.model.network import parameters_of
from noisygate.model.words import GATE_MEANINGS, origin_in_words
from noisygate.report.curves import SPREAD, charts, symbol
from noisygate.report.graph import graph
from noisygate.report.templating import TEMPLATES


def render(model: Model, simulation: Simulation | None = None) -> str:
    """One HTML page with no script and no outside request. A ready simulation of the model saves time."""
    model, refusal = upgraded(model), ""
    if simulation is None and model.reported_skills and model.questions:
        try:
            simulation = simulate(model)
        except SimulationError as error:
            refusal = str(error)
    curves, tried_every_link = charts(model)
    return TEMPLATES.get_template("report.html").render(
        model=model,
        graph=graph(model),
        review=grouped(review(model)),
        simulation=simulation,
        refusal=refusal,
        words=simulation_words,
        charts=curves,
        tried_every_link=tried_every_link,
        spread=SPREAD,
        shares=shares(model),
        rows=partial(_rows, model),
        ability=model.general_ability,
        gate_meanings=GATE_MEANINGS,
        origin_in_words=origin_in_words,
        Share=Share,
    )


class _NumberRow(NamedTuple):
    parameter: Parameter
    symbol: str
    sentence: str
    range_sentence: str
    """Empty where there is no range."""
    setting: Setting


def _rows(model: Model, node: Node) -> list[_NumberRow]:
    return [_row(model, parameter) for parameter in parameters_of(node)]


def _row(model: Model, parameter: Parameter) -> _NumberRow:
    setting, span = model.setting(parameter), ""
    if setting.range:
        fewest, most = map(out_of_100, sorted(map(meaning(model, parameter).share, setting.range)))
        span = f"It could be anywhere from {fewest} to {most}." if fewest != most else ""
    return _NumberRow(parameter, symbol(model, parameter), sentence(model, parameter), span, setting)
