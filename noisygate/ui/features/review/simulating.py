"""The simulation that Review and the report share, run once for each state of the model."""

from noisygate.analysis.simulation import LEARNERS, Simulation, simulate
from noisygate.model import Model
from noisygate.ui.core.job import report
from noisygate.ui.core.workspace import Workspace


def simulation_of(workspace: Workspace) -> Simulation:
    return workspace.calculation(
        "Simulating the test", _simulate, LEARNERS if workspace.view.is_patient else None
    )


def _simulate(model: Model, learners: int | None) -> Simulation:
    return simulate(model, learners=learners, progress=report)
