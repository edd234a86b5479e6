"""Downloads of the model. Each is made by a job, and is handed over on whichever page the user is by then."""

from contextlib import suppress
from typing import Literal

from noisygate import report
from noisygate.analysis.simulation import SimulationError
from noisygate.errors import FormatError, NoisyGateError
from noisygate.formats.exports import EXPORTS
from noisygate.formats.files import safe_file_name
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.jobs import UnfinishedError
from noisygate.ui.core.rendering import sentence
from noisygate.ui.core.visit import File, Visit
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.review.review import simulation_of


class Download(Command):
    """It queues behind the edits made before it, so the file has them all."""

    do: Literal["download"]
    what: str

    def run(self, request: Request) -> None:
        workspace = request.workspace
        workspace.jobs.resume()
        workspace.downloads.append(self.what)
        deliver(request.visit, workspace)


def deliver(visit: Visit, workspace: Workspace) -> None:
    """Reply with each ordered file that is ready, or with why it cannot be made."""
    orders, workspace.downloads = workspace.downloads, []
    for what in dict.fromkeys(orders):
        try:
            visit.reply(file=_file(workspace, what))
        except UnfinishedError as unfinished:
            if not unfinished.is_cancelled:
                workspace.downloads.append(what)
        except NoisyGateError as error:
            visit.reply(sentence(str(error)), is_warning=True)


def _file(workspace: Workspace, what: str) -> File:
    # As it is stored, so that an old file that was not edited comes back the same.
    model = workspace.saved.model
    if what == "report":
        return File(safe_file_name(model.name, ".html"), "text/html", _report(workspace).encode())
    export = next((each for each in EXPORTS if each.key == what), None)
    if export is None:
        raise FormatError("There is no such format. Reload the page and try again.")
    # JSON is how work is rescued, so it waits for nothing.
    name = f"Making “{export.title}”"
    data = export.write(model) if what == "json" else workspace.job_on(model, name, export.write)
    return File(safe_file_name(model.name, export.ending), export.mime, data)


def _report(workspace: Workspace) -> str:
    simulation = None
    with suppress(SimulationError):  # The report says why it has none.
        simulation = simulation_of(workspace)
    return workspace.job_on(workspace.model, "Making the report", report.render, simulation)
