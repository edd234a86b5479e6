"""Keep one model's timeline and the database in step, and carry on in memory while that fails."""

import threading
from collections.abc import Callable
from sqlite3 import Connection

from noisygate.store import receipts, tables
from noisygate.store.conflicts import merged
from noisygate.store.database import Database
from noisygate.store.errors import DAMAGED, DELETED, StorageError
from noisygate.store.timeline import Timeline, common_length


class Autosave:
    """All the tabs of a process that show one model share one of these. Hold `lock` to use it."""

    def __init__(self, model_id: str, database: Database, report: Callable[["Autosave"], None]) -> None:
        """`report` is called after each attempt to save, whether it worked or not."""
        self.id = model_id
        self.lock = threading.RLock()
        self.timeline = Timeline()
        self.receipts: receipts.Receipts = {}
        self.problem: str | None = None
        self.is_deleted = False
        self._database = database
        self._report = report
        self._stamp: str | None = None
        self._saved_revisions = 0
        self._saved_receipts: receipts.Receipts = {}

    @property
    def has_unsaved_revisions(self) -> bool:
        return len(self.timeline.revisions) > self._saved_revisions

    @property
    def exists(self) -> bool:
        """A deleted model lives on, in memory, only for the sake of edits that it never saved."""
        return self.has_unsaved_revisions if self.is_deleted else bool(self.timeline.revisions)

    def change(self, make_change: Callable[[], None]) -> None:
        """Call `make_change` exactly once, on the latest timeline within reach, and save the outcome."""
        is_made = False
        try:
            # One transaction from reading to writing, so that no other process can come between them.
            with self._database.transaction(write=True) as connection:
                self._read(connection)
                is_made = True
                make_change()
                stamp = self._write(connection)
            if stamp is not None:
                self._stamp, self._saved_receipts = stamp, self.receipts
                self._saved_revisions = len(self.timeline.revisions)
        except StorageError as error:
            if not is_made:
                make_change()
            self._conclude(str(error))
        else:
            self._conclude(None)

    def synchronise(self) -> None:
        """Take in what other processes have saved, and save what is still unsaved."""
        try:
            with self._database.transaction(write=False) as connection:
                self._read(connection)
        except StorageError as error:
            self._conclude(str(error))
            return
        if self._needs_writing():
            self.change(lambda: None)
        else:
            self._conclude(None)

    def delete(self) -> None:
        try:
            with self._database.transaction(write=True) as connection:
                tables.delete(connection, self.id)
        except StorageError:
            is_only_in_memory = self.exists and (self.is_deleted or not self._saved_revisions)
            if not is_only_in_memory:
                raise
        self.is_deleted, self._saved_revisions = True, len(self.timeline.revisions)
        self._conclude(None)

    def _conclude(self, problem: str | None) -> None:
        self.problem = DELETED if self.is_deleted else problem
        self._report(self)

    def _needs_writing(self) -> bool:
        return not self.is_deleted and (self.has_unsaved_revisions or self.receipts != self._saved_receipts)

    def _write(self, connection: Connection) -> str | None:
        if not self._needs_writing():
            return None
        return tables.write(connection, self.id, self.timeline, self._saved_revisions, self.receipts)

    def _read(self, connection: Connection) -> None:
        stamp = tables.read_stamp(connection, self.id)
        if stamp is None:
            self.is_deleted = self.is_deleted or tables.was_deleted(connection, self.id)
            if not self.is_deleted:  # The model is new, or the database is: all of it is still to be saved.
                self._stamp, self._saved_revisions = None, 0
        elif stamp != self._stamp:
            saved_receipts = tables.read_receipts(connection, self.id)
            self._read_revisions(connection)
            # Our unsaved receipts go in last, so that they are not the ones dropped to keep within bounds.
            unsaved = dict(self.receipts.items() - self._saved_receipts.items())
            self.receipts = receipts.combined(receipts.combined(self.receipts, saved_receipts), unsaved)
            self._stamp, self._saved_receipts, self.is_deleted = stamp, saved_receipts, False

    def _read_revisions(self, connection: Connection) -> None:
        ours = self.timeline.revisions
        # The last saved revision is read again: if it differs, a backup has replaced the database.
        for start in (max(self._saved_revisions - 1, 0), 0):
            stored = tables.read_revisions(connection, self.id, after=start)
            if alike := common_length(ours[start:], stored):
                break
        if not stored or (ours and not alike):
            raise StorageError(DAMAGED)
        fork, theirs = start + alike, stored[alike:]
        if fork == len(ours):
            self.timeline.extend(theirs)
        elif theirs:
            self.timeline = merged(self.timeline, fork, theirs)
        self._saved_revisions = start + len(stored)
