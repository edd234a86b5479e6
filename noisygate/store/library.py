"""The collection of saved models."""

import os
import re
import secrets
import threading
from contextlib import suppress
from pathlib import Path
from weakref import WeakValueDictionary

import platformdirs

from noisygate import limits
from noisygate.model import Model
from noisygate.store import tables
from noisygate.store.autosave import Autosave
from noisygate.store.database import Database
from noisygate.store.errors import StorageError
from noisygate.store.open_model import OpenModel
from noisygate.store.sittings import Sittings
from noisygate.store.tables import Summary

RETRY_SECONDS = 5.0
_ID_BYTES = 16
_ID_PATTERN = re.compile(r"[A-Za-z0-9_-]{22}")


class Store:
    """One instance serves every thread of a server, and several processes may share a folder.

    `home` is the data folder: by default NOISYGATE_HOME, or else the user's own. Nothing is read or created
    until it is needed.
    """

    def __init__(self, home: Path | None = None) -> None:
        self.path = _data_folder(home) / "models.sqlite3"
        self._database = Database(self.path)
        # Guards the three fields below. No other lock is ever taken while it is held.
        self._lock = threading.Lock()
        self._in_use: WeakValueDictionary[str, Autosave] = WeakValueDictionary()
        self._failing: dict[str, Autosave] = {}  # Holds unsaved work after its last tab has gone.
        self._retry: threading.Timer | None = None

    @property
    def problem(self) -> str | None:
        """Why the database cannot be used, and the remedy."""
        failures = (autosave.problem for autosave in self._waiting_to_save())
        return self._database.problem() or next(failures, None)

    def create(self, model: Model, origin: str) -> OpenModel:
        """Keep a model under a new id. `origin` starts its history, such as "Opened quiz.json"."""
        # A file name can hold bytes that are not text.
        summary = origin[: limits.NOTE_LENGTH].encode(errors="replace").decode()
        autosave = self._autosave(secrets.token_urlsafe(_ID_BYTES))
        with autosave.lock:
            autosave.timeline.add_step(model, {}, summary, author="")
            autosave.change(lambda: None)
            return OpenModel(autosave)

    def open(self, model_id: str) -> OpenModel | None:
        """A new handle, for one tab. None if there is no such model, or `problem` keeps it out of reach."""
        if not _is_id(model_id):
            return None
        autosave = self._autosave(model_id)
        with autosave.lock:
            autosave.synchronise()
            return OpenModel(autosave) if autosave.exists else None

    def recent(self, limit: int | None = None) -> list[Summary]:
        """The models changed last come first. Those still waiting to be saved are among them."""
        summaries = {}
        with suppress(StorageError):
            self._count_older_models()
        with suppress(StorageError), self._database.transaction(write=False) as connection:
            summaries = {summary.id: summary for summary in tables.read_summaries(connection, limit)}
        for autosave in self._waiting_to_save():
            with autosave.lock:
                summaries[autosave.id] = tables.summarise(autosave.id, autosave.timeline)
        return sorted(summaries.values(), key=lambda summary: summary.updated, reverse=True)[:limit]

    def sittings(self, model_id: str) -> Sittings:
        """A new handle on a model's kept classes, for one tab."""
        return Sittings(self._database, model_id, self.open)

    def delete(self, model_id: str) -> None:
        """Erase a model, its history and its sittings. Raises StorageError if they stay on disk."""
        if _is_id(model_id):
            autosave = self._autosave(model_id)
            with autosave.lock:
                autosave.delete()

    def _count_older_models(self) -> None:
        with self._database.transaction(write=False) as connection:
            uncounted = tables.read_uncounted(connection)
        for model_id in uncounted:
            autosave = self._autosave(model_id)
            with autosave.lock:
                autosave.synchronise()
                summary = tables.summarise(model_id, autosave.timeline) if autosave.exists else None
            if summary:
                with self._database.transaction(write=True) as connection:
                    tables.write_counts(connection, summary)

    def _autosave(self, model_id: str) -> Autosave:
        with self._lock:
            return self._in_use.setdefault(model_id, Autosave(model_id, self._database, self._note_outcome))

    def _waiting_to_save(self) -> list[Autosave]:
        with self._lock:
            return [autosave for autosave in self._failing.values() if not autosave.is_deleted]

    def _note_outcome(self, autosave: Autosave) -> None:
        with self._lock:
            if autosave.problem is None or not autosave.exists:
                self._failing.pop(autosave.id, None)
                return
            self._failing[autosave.id] = autosave
            if self._retry is None and not autosave.is_deleted:
                self._retry = threading.Timer(RETRY_SECONDS, self._retry_saving)
                self._retry.daemon = True
                self._retry.start()

    def _retry_saving(self) -> None:
        with self._lock:
            self._retry = None
        for autosave in self._waiting_to_save():
            with autosave.lock:
                autosave.synchronise()


def _is_id(text: object) -> bool:
    return isinstance(text, str) and _ID_PATTERN.fullmatch(text) is not None


def _data_folder(home: Path | None) -> Path:
    chosen = home or os.environ.get("NOISYGATE_HOME")
    folder = Path(chosen or platformdirs.user_data_dir("noisygate", appauthor=False))
    with suppress(RuntimeError, OSError):  # such as ~nobody-of-this-name
        folder = folder.expanduser().absolute()
    return folder
