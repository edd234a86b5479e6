"""The tables, and the way from any earlier version of them to the present one."""

import sqlite3

from noisygate.store.errors import DAMAGED, NEWER, StorageError

APPLICATION_ID = int.from_bytes(b"NsGt")

# Entry n takes the schema from version n to n + 1. Released entries never change: append a new one.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        f"PRAGMA application_id = {APPLICATION_ID}",
        """CREATE TABLE models (
            id TEXT PRIMARY KEY,
            name TEXT NOT NULL,
            skills INTEGER NOT NULL,
            questions INTEGER NOT NULL,
            updated INTEGER NOT NULL,
            stamp TEXT NOT NULL,
            receipts TEXT NOT NULL
        )""",
        "CREATE INDEX models_by_update ON models (updated)",
        """CREATE TABLE revisions (
            model TEXT NOT NULL,
            number INTEGER NOT NULL,
            action TEXT NOT NULL,
            step INTEGER NOT NULL,
            summary TEXT NOT NULL,
            author TEXT NOT NULL,
            time INTEGER NOT NULL,
            parent INTEGER,
            base INTEGER,
            patch TEXT NOT NULL,
            checksum INTEGER NOT NULL,
            PRIMARY KEY (model, number)
        )""",
        "CREATE TABLE deleted (id TEXT PRIMARY KEY) WITHOUT ROWID",
    ),
    # Version 1 counted auxiliary skills and single marks. Such a model is counted again when it is listed.
    ("ALTER TABLE models ADD COLUMN is_counted INTEGER NOT NULL DEFAULT 0",),
    # SQLite moves the start of a row between pages, and can leave a copy that even secure_delete misses.
    # A page of padding pushes the names into overflow pages, which never move and are always overwritten.
    (
        """CREATE TABLE sittings (
            number INTEGER PRIMARY KEY,
            id TEXT NOT NULL UNIQUE,
            model TEXT NOT NULL,
            checksum INTEGER NOT NULL,
            padding BLOB NOT NULL,
            document TEXT NOT NULL
        )""",
        "CREATE INDEX sittings_by_model ON sittings (model)",
        "CREATE TABLE series (model TEXT PRIMARY KEY, series TEXT NOT NULL) WITHOUT ROWID",
    ),
)


def is_outdated(connection: sqlite3.Connection) -> bool:
    """Raises StorageError for a database that this release must not write to."""
    return _version(connection) < len(MIGRATIONS)


def migrate(connection: sqlite3.Connection) -> None:
    """Run inside a write transaction, so that an upgrade happens once, and wholly or not at all."""
    for migration in MIGRATIONS[_version(connection) :]:
        for statement in migration:
            connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def _version(connection: sqlite3.Connection) -> int:
    application: int = connection.execute("PRAGMA application_id").fetchone()[0]
    version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if application != APPLICATION_ID:
        is_empty = connection.execute("SELECT 1 FROM sqlite_master").fetchone() is None
        if application or version or not is_empty:
            raise StorageError(DAMAGED)
    if version > len(MIGRATIONS):
        raise StorageError(NEWER)
    return version
