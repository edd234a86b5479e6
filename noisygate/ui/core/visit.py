"""One browser tab, from when it loads until it closes or the server forgets it."""

import secrets
from dataclasses import dataclass, field
from typing import NamedTuple

from noisygate.formats.imported import Imported
from noisygate.layout import positions
from noisygate.model import Model
from noisygate.model.edits import Move, apply
from noisygate.model.marks import folded
from noisygate.store import Store, Summary
from noisygate.ui.core.memento import KeptView, Memento
from noisygate.ui.core.upload import Upload
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.hosting import keeps_classes
from noisygate.ui.navigation import HOME, PageName

_WORKSPACES_KEPT = 5


class Destination(NamedTuple):
    page: PageName
    model: str | None


class File(NamedTuple):
    name: str
    mime: str
    data: bytes


class Reply(NamedTuple):
    """A message or a download for the browser. It is sent until the browser has heard it."""

    number: int
    text: str = ""
    is_warning: bool = False
    file: File | None = None


@dataclass
class Visit:
    store: Store
    is_shared: bool
    page: PageName = HOME
    workspace: Workspace | None = None
    """That of the model in the address bar."""
    is_link_unknown: bool = False
    destination: Destination | None = None
    upload: Upload[Imported] | None = None
    library_search: str = ""

    name: str = field(default_factory=lambda: secrets.token_hex(8))
    """After a reload, a long break or a restart a tab gets a new visit, whose replies count from 1."""
    client: str = ""
    received: int = 0
    """The browser's name for itself, and the number of its last command that was dealt with."""
    replies: list[Reply] = field(default_factory=list)
    replies_made: int = 0

    _workspaces: dict[str, Workspace] = field(default_factory=dict)
    _links_held: set[str] = field(default_factory=set)

    _resumed_from: Memento | None = None
    _places: dict[str, KeptView] = field(default_factory=dict)
    """From an earlier visit, for the models that this one has not opened yet."""

    def arrive(self, page: PageName, model_id: str | None) -> None:
        """Be at an address, and catch up with what other tabs did to its model."""
        self.page, self.workspace = page, self.find(model_id)
        self.is_link_unknown = model_id is not None and self.workspace is None
        if self.workspace is None:
            return
        self.workspace.saved.refresh()
        self.workspace.look()
        changes = self.workspace.saved.take_outside_changes()
        # A refusal that is on its way may have told of the change already.
        if changes and not any(changes[-1] in reply.text for reply in self.replies):
            more = f" (and {len(changes) - 1} more)" if len(changes) > 1 else ""
            self.reply(f"In another tab: {changes[-1]}{more}.")

    def find(self, model_id: str | None) -> Workspace | None:
        if model_id is None:
            return None
        workspace = self._workspaces.pop(model_id, None)
        if workspace is None and (saved := self.store.open(model_id)):
            workspace = Workspace(
                saved, self.store.sittings(model_id) if keeps_classes(self.is_shared) else None
            )
        if workspace is not None:
            self._links_held.add(model_id)
            self._return_to_place(workspace)
            if workspace.sittings:
                workspace.sittings.refresh()
            self._workspaces = dict([*self._workspaces.items(), (model_id, workspace)][-_WORKSPACES_KEPT:])
        return workspace

    def memento(self) -> Memento:
        opened = {key: KeptView.of(each) for key, each in self._workspaces.items()}
        places = dict([*self._places.items(), *opened.items()][-_WORKSPACES_KEPT:])
        return Memento(
            visit=self.name, places=places, links=sorted(self._links_held) if self.is_shared else []
        )

    def resume(self, memento: Memento) -> None:
        """Go on from an earlier visit of the tab. Each model gets its place back when it is next used."""
        if memento.visit != self.name and memento != self._resumed_from:
            self._resumed_from, self._places = memento, dict(memento.places)
            self._links_held.update(memento.links)

    def _return_to_place(self, workspace: Workspace) -> None:
        if (place := self._places.pop(workspace.saved.id, None)) is None:
            return
        workspace.view = place.view.fitted_to(workspace.model)
        workspace.losses = set(place.losses)

    def create(self, model: Model, origin: str) -> str:
        """Keep a model as new work, and return its id. Fixing its positions now stops edits shifting them."""
        placed = apply(model, Move(positions=positions(folded(model))))
        saved = self.store.create(placed, origin)
        self._links_held.add(saved.id)
        return saved.id

    def delete(self, model_id: str) -> None:
        self.store.delete(model_id)
        self._workspaces.pop(model_id, None)
        self._places.pop(model_id, None)

    def end(self) -> None:
        """Let go of everything that came from a file."""
        for workspace in self._workspaces.values():
            workspace.forget_results()
        self.workspace, self.upload, self.replies, self._workspaces = None, None, [], {}

    def library(self) -> list[Summary]:
        """On a shared server, only the models whose links this tab has shown that it holds."""
        return [each for each in self.store.recent() if not self.is_shared or each.id in self._links_held]

    def reply(self, text: str = "", *, is_warning: bool = False, file: File | None = None) -> None:
        self.replies_made += 1
        self.replies.append(Reply(self.replies_made, text, is_warning, file))
