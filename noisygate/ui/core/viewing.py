"""Commands that change what is shown, or stop and start long work. They leave the model alone."""

from typing import Any, Literal

from pydantic import Field

from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.visit import Destination
from noisygate.ui.navigation import PageName


class Look(Command):
    """Change the view, the page, or both. With neither, it only asks for a fresh look."""

    do: Literal["view"]
    changes: dict[str, Any] = Field(default_factory=dict)
    page: PageName | None = None

    def run(self, request: Request) -> None:
        if self.changes:
            request.workspace.look(**self.changes)
        if self.page:
            request.visit.destination = Destination(self.page, request.model_id)


class CancelWork(Command):
    do: Literal["cancel_work"]
    name: str

    def run(self, request: Request) -> None:
        request.workspace.jobs.cancel(self.name)


class ResumeWork(Command):
    do: Literal["resume_work"]

    def run(self, request: Request) -> None:
        request.workspace.jobs.resume()


ViewingCommand = Look | CancelWork | ResumeWork
