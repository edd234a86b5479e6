"""Weak spots in the model, and how well the test would work if the model were true."""

from noisygate.analysis import simulation_words
from noisygate.analysis.review import grouped, review
from noisygate.analysis.simulation import LEARNERS, Simulation, simulate
from noisygate.model import Model
from noisygate.ui.core.jobs import report
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace


def simulation_of(workspace: Workspace) -> Simulation:
    """The report shares it, so it runs once for each state of the model."""
    return workspace.calculation(
        "Simulating the test", _simulate, LEARNERS if workspace.view.is_patient else None
    )


def _simulate(model: Model, learners: int | None) -> Simulation:
    return simulate(model, learners=learners, progress=report)


_MOST_OF_A_KIND = 50


@holding("findings")
def show_findings(workspace: Workspace) -> None:
    findings = workspace.job("Looking for weak spots", review)
    panel("findings", groups=grouped(findings), most=_MOST_OF_A_KIND)


@holding("simulation")
def show_simulation(workspace: Workspace) -> None:
    model, view = workspace.model, workspace.view
    simulation = simulation_of(workspace)
    panel(
        "simulation",
        model=model,
        simulation=simulation,
        wording=simulation_words,
        skills=listing(view, "accuracies", simulation.skills, str, size=15),
        questions=listing(view, "gains", simulation.questions, str, size=5),
        can_do_more=not view.is_patient and (simulation.cut_short or not simulation.questions),
    )
