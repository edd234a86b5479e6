"""Fill the template of the report."""

from functools import partial

from noisygate.analysis import simulation_words
from noisygate.analysis.review import grouped, review
from noisygate.analysis.simulation import Simulation, SimulationError, simulate
from noisygate.elicitation.old_notes import upgraded
from noisygate.inference import shares
from noisygate.model import Model, Share
from noisygate.model.words import GATE_MEANINGS, origin_in_words
from noisygate.report.curves import SPREAD, charts
from noisygate.report.graph import graph
from noisygate.report.numbers import rows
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
        rows=partial(rows, model),
        ability=model.general_ability,
        gate_meanings=GATE_MEANINGS,
        origin_in_words=origin_in_words,
        Share=Share,
    )
