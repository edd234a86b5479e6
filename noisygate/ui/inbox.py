"""Runs the browser's numbered commands, each once and in order. core/browser/outbox.js is the other end."""

import logging
from contextlib import suppress
from typing import Annotated, Any

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from noisygate.errors import NoisyGateError
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.common_commands import EditingCommand, ViewingCommand
from noisygate.ui.core.memento import Memento
from noisygate.ui.core.rendering import sentence
from noisygate.ui.core.visit import Visit
from noisygate.ui.features.classes.commands import ClassCommand
from noisygate.ui.features.classes.updating import UpdatingCommand
from noisygate.ui.features.compare.commands import ComparingCommand
from noisygate.ui.features.draw.commands import Tidy
from noisygate.ui.features.export.downloads import Download
from noisygate.ui.features.history.commands import Restore
from noisygate.ui.features.numbers.commands import ElicitingCommand
from noisygate.ui.features.sensitivity.commands import TryingCommand
from noisygate.ui.features.start.commands import LibraryCommand
from noisygate.ui.features.uploads.commands import UploadCommand

_AnyCommand = (
    EditingCommand
    | ViewingCommand
    | UploadCommand
    | LibraryCommand
    | Tidy
    | ElicitingCommand
    | TryingCommand
    | ClassCommand
    | UpdatingCommand
    | ComparingCommand
    | Restore
    | Download
)
_COMMANDS: TypeAdapter[Command] = TypeAdapter(Annotated[_AnyCommand, Field(discriminator="do")])
_NOT_UNDERSTOOD = "That was not understood, and nothing was changed. Reload the page and try again."
_BROKEN = "That failed through a fault in noisygate. Your earlier work is safe; the server's log has details."


class _Message(BaseModel):
    number: int
    model: str | None
    seen: int | None
    command: Any


class _Outbox(BaseModel):
    client: str
    visit: str | None = None
    """The name of the visit that it was sent to."""
    memento: Any = None
    heard: dict[str, int] = {}
    """The last reply that the browser has had, under the name of the visit that made it."""
    messages: list[_Message]


def receive(visit: Visit, sent: Any) -> None:
    """A command that fails gets a reply with the reason, and those after it still run."""
    try:
        outbox = _Outbox.model_validate(sent)
    except ValidationError:
        return
    with suppress(ValidationError):  # There is none yet, or another release made it.
        visit.resume(Memento.model_validate(outbox.memento))
    if outbox.visit not in (None, visit.name):
        # Streamlit hands a new visit the last outbox of the old one, which may have run it already.
        # The browser sends again what is still unanswered, once it learns this visit's name.
        return
    if outbox.client != visit.client:
        visit.client, visit.received = outbox.client, 0
    visit.replies = [reply for reply in visit.replies if reply.number > outbox.heard.get(visit.name, 0)]
    for message in outbox.messages:
        if message.number <= visit.received:
            continue
        # Counted first, so that even a command that breaks is not run again for ever.
        visit.received = message.number
        request = Request(visit, message.model, (outbox.client, message.number), message.seen)
        try:
            _COMMANDS.validate_python(message.command).run(request)
        except ValidationError:
            visit.reply(_NOT_UNDERSTOOD, is_warning=True)
        except NoisyGateError as error:
            visit.reply(sentence(str(error)), is_warning=True)
        except Exception:
            logging.getLogger(__name__).exception("A command failed")
            visit.reply(_BROKEN, is_warning=True)
