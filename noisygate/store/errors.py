"""What can go wrong with keeping work. Visitors of a hosted app read these, so none names a path."""

import errno
import sqlite3

from noisygate.errors import NoisyGateError


class ConflictError(NoisyGateError):
    """A change was not applied, because it would have overwritten one made in another tab."""


class StorageError(NoisyGateError):
    """The database cannot be read or written."""


FULL = "The disk that holds the saved models is full. Free some space, and saving resumes by itself."
BUSY = "Another program is holding the database of saved models. Close it, and saving resumes by itself."
READ_ONLY = (
    "The data folder cannot be written to. Allow writing to it, and saving resumes by itself; "
    "or export your work and restart with NOISYGATE_HOME set to another folder."
)
NO_FOLDER = (
    "The data folder, or the database in it, cannot be opened. Check that it is a folder that you may write "
    "to; or export your work and restart with NOISYGATE_HOME set to another folder."
)
DISK_FAULT = (
    "The disk that holds the saved models reported an error, and may be full or disconnected. "
    "Check it, and saving resumes by itself."
)
DAMAGED = (
    "The database of saved models is damaged, and has been left untouched. Move it out of the data folder "
    "or put a backup in its place, and saving resumes by itself."
)
NEWER = (
    "The database of saved models was written by a newer noisygate, and has been left untouched. "
    "Export your work, then upgrade noisygate."
)
DELETED = (
    "This model was deleted in another tab, so changes to it are no longer saved. "
    "To keep it, export it and open the exported file."
)
NOT_SAVED = "The model itself is not saved, or has been deleted."

_SQLITE_REASONS = {
    sqlite3.SQLITE_FULL: FULL,
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_LOCKED: BUSY,
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_PERM: READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: NO_FOLDER,
    sqlite3.SQLITE_IOERR: DISK_FAULT,
}
_SYSTEM_REASONS = {
    errno.ENOSPC: FULL,
    errno.EDQUOT: FULL,
    errno.EACCES: READ_ONLY,
    errno.EPERM: READ_ONLY,
    errno.EROFS: READ_ONLY,
    errno.EIO: DISK_FAULT,
}


def reason_for(error: sqlite3.Error | OSError) -> str:
    if isinstance(error, OSError):
        return _SYSTEM_REASONS.get(error.errno or 0, NO_FOLDER)
    # The low byte of an extended result code is its family. Undecodable text comes with no code at all.
    return _SQLITE_REASONS.get(getattr(error, "sqlite_errorcode", 0) & 0xFF, DAMAGED)
