"""Commands of the start page. Whatever they open is new work: nothing is ever overwritten."""

import re
from typing import Literal

from noisygate import limits
from noisygate.elicitation.old_notes import upgraded
from noisygate.errors import FormatError
from noisygate.examples import EXAMPLES
from noisygate.model import Model
from noisygate.model.edits import Delete, RenameModel, apply
from noisygate.model.words import quoted
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.visit import Destination, Visit
from noisygate.ui.features.classes.classroom import Classroom
from noisygate.ui.features.uploads.commands import GONE
from noisygate.ui.features.uploads.model_upload import ModelUpload


def _upload_of(visit: Visit) -> ModelUpload:
    if not isinstance(visit.upload, ModelUpload):
        raise FormatError(GONE)
    return visit.upload


def open_upload(visit: Visit) -> None:
    upload = _upload_of(visit)
    # A choice may have come just before this, with no page drawn in between.
    upload.refresh()
    if upload.content is None:
        raise FormatError("The file cannot be opened yet. See what is said about it above the table.")
    model_id = visit.create(upload.content.model, f"Opened {upload.name}")
    visit.upload, visit.destination = None, Destination("draw", model_id)


class OpenUpload(Command):
    do: Literal["open_upload"]

    def run(self, request: Request) -> None:
        open_upload(request.visit)


class DropUpload(Command):
    do: Literal["drop_upload"]

    def run(self, request: Request) -> None:
        request.visit.upload = None


class Create(Command):
    """Start from an example, or without one from a blank model."""

    do: Literal["create"]
    example: str | None = None

    def run(self, request: Request) -> None:
        example = next((each for each in EXAMPLES if each.key == self.example), None)
        if example:
            model_id = request.visit.create(example.load(), f"Opened the example {quoted(example.title)}")
            Classroom.of(request.workspace_of(model_id)).simulate()
        else:
            model_id = request.visit.create(Model.blank(), "Started a blank model")
        request.visit.destination = Destination("draw", model_id)


def next_test(model: Model) -> Model:
    """The same skills, with their prerequisites and numbers, and no questions.

    >>> [next_test(Model.blank().model_copy(update={"name": name})).name for name in ("Quiz", "Quiz 9")]
    ['Quiz 2', 'Quiz 10']
    """
    stem, number = found.groups() if (found := re.fullmatch(r"(.*) (\d\d?)", model.name)) else (model.name, 1)
    name = f"{stem[: limits.LABEL_LENGTH - 4]} {int(number) + 1}"
    bare = apply(upgraded(model), Delete(nodes=tuple(item.id for item in model.items)))
    return bare.model_copy(update={"name": name, "description": "", "classes": ()})


class Manage(Command):
    """Act on a saved model. Knowing its id is what grants that."""

    do: Literal["open", "rename", "duplicate", "new_test", "delete"]
    id: str
    name: str = ""

    def run(self, request: Request) -> None:
        visit, saved = request.visit, request.workspace_of(self.id).saved
        saved.refresh()
        name = saved.model.name
        if self.do == "open":
            visit.destination = Destination("draw", self.id)
        elif self.do == "rename":
            saved.apply(RenameModel(name=self.name.strip() or name), request.receipt)
        elif self.do == "duplicate":
            copy = apply(saved.model, RenameModel(name=f"Copy of {name}"[: limits.LABEL_LENGTH]))
            visit.create(copy, f"Duplicated {quoted(name)}")
        elif self.do == "new_test":
            model_id = visit.create(next_test(saved.model), f"Started on the skills of {quoted(name)}")
            visit.destination = Destination("draw", model_id)
            visit.store.sittings(model_id).join(self.id)
        else:
            visit.delete(self.id)
            visit.reply(f"Deleted {quoted(name)}.")
            if self.id == request.model_id:
                visit.destination = Destination("start", None)


class SearchLibrary(Command):
    do: Literal["search_library"]
    text: str

    def run(self, request: Request) -> None:
        request.visit.library_search = self.text


LibraryCommand = OpenUpload | DropUpload | Create | Manage | SearchLibrary
