"""Every query. Each function runs inside its caller's transaction."""

import json
import secrets
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from sqlite3 import Connection
from typing import Any

from noisygate.store.errors import DAMAGED, NOT_SAVED, StorageError
from noisygate.store.receipts import Receipts
from noisygate.store.timeline import Revision, Timeline, as_datetime

_COLUMNS = ", ".join(Revision._fields)
_SLOTS = ", ".join("?" for _ in Revision._fields)
_SAME_SERIES = """SELECT :model AS model
    UNION SELECT model FROM series WHERE series = (SELECT series FROM series WHERE model = :model)"""


@dataclass(frozen=True, slots=True)
class Summary:
    """A line in the list of recent models. `skills` and `questions` are counts."""

    id: str
    name: str
    skills: int
    questions: int
    updated: datetime


def summarise(model_id: str, timeline: Timeline) -> Summary:
    return _summary(*_heading(model_id, timeline))


def read_summaries(connection: Connection, limit: int | None) -> list[Summary]:
    query = "SELECT id, name, skills, questions, updated FROM models ORDER BY updated DESC LIMIT ?"
    return [_summary(*row) for row in connection.execute(query, [-1 if limit is None else limit])]


def read_uncounted(connection: Connection) -> list[str]:
    return [model_id for (model_id,) in connection.execute("SELECT id FROM models WHERE NOT is_counted")]


def write_counts(connection: Connection, summary: Summary) -> None:
    query = "UPDATE models SET skills = ?, questions = ?, is_counted = 1 WHERE id = ? AND NOT is_counted"
    connection.execute(query, [summary.skills, summary.questions, summary.id])


def read_stamp(connection: Connection, model_id: str) -> str | None:
    """A token that changes with every write to the model. None where the model is not stored."""
    row = connection.execute("SELECT stamp FROM models WHERE id = ?", [model_id]).fetchone()
    return None if row is None else str(row[0])


def read_receipts(connection: Connection, model_id: str) -> Receipts:
    (text,) = connection.execute("SELECT receipts FROM models WHERE id = ?", [model_id]).fetchone()
    try:
        return {client: int(number) for client, number in json.loads(text).items()}
    except (ValueError, TypeError, AttributeError):
        raise StorageError(DAMAGED) from None


def read_revisions(connection: Connection, model_id: str, after: int) -> list[Revision]:
    query = f"SELECT checksum, {_COLUMNS} FROM revisions WHERE model = ? AND number > ? ORDER BY number"
    revisions = []
    for number, (checksum, *fields) in enumerate(connection.execute(query, [model_id, after]), after + 1):
        if checksum != _checksum(number, fields):
            raise StorageError(DAMAGED)
        revisions.append(Revision(*fields))
    return revisions


def write(connection: Connection, model_id: str, timeline: Timeline, after: int, receipts: Receipts) -> str:
    """Store the revisions past the first `after`, and return the model's new stamp."""
    connection.executemany(
        f"INSERT INTO revisions (model, number, checksum, {_COLUMNS}) VALUES (?, ?, ?, {_SLOTS})",
        [
            (model_id, number, _checksum(number, revision), *revision)
            for number, revision in enumerate(timeline.revisions[after:], after + 1)
        ],
    )
    stamp = secrets.token_hex(8)
    connection.execute(
        "REPLACE INTO models (id, name, skills, questions, updated, stamp, receipts, is_counted)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, 1)",
        [*_heading(model_id, timeline), stamp, json.dumps(receipts)],
    )
    return stamp


def delete(connection: Connection, model_id: str) -> None:
    """The id is kept, so that a tab still open on the model does not save it again."""
    connection.execute("INSERT OR IGNORE INTO deleted SELECT id FROM models WHERE id = ?", [model_id])
    connection.execute("DELETE FROM models WHERE id = ?", [model_id])
    for table in ("revisions", "sittings", "series"):
        connection.execute(f"DELETE FROM {table} WHERE model = ?", [model_id])


def was_deleted(connection: Connection, model_id: str) -> bool:
    return connection.execute("SELECT 1 FROM deleted WHERE id = ?", [model_id]).fetchone() is not None


def read_sittings(connection: Connection, model_id: str) -> list[tuple[str, str]]:
    """The model's id and the document of each in its series, in the order in which they were kept."""
    query = f"SELECT model, checksum, document FROM sittings WHERE model IN ({_SAME_SERIES}) ORDER BY number"
    rows = connection.execute(query, {"model": model_id}).fetchall()
    if any(checksum != zlib.crc32(document.encode()) for _, checksum, document in rows):
        raise StorageError(DAMAGED)
    return [(model, document) for model, _, document in rows]


def read_other_tests(connection: Connection, model_id: str) -> set[str]:
    query = f"SELECT model FROM sittings WHERE model NOT IN ({_SAME_SERIES})"
    return {model for (model,) in connection.execute(query, {"model": model_id})}


def add_sitting(connection: Connection, model_id: str, sitting_id: str, document: str) -> None:
    # Names that were kept for a model that is gone could never be deleted.
    if read_stamp(connection, model_id) is None:
        raise StorageError(NOT_SAVED)
    query = """INSERT INTO sittings (id, model, checksum, padding, document)
        SELECT ?, ?, ?, zeroblob(page_size), ? FROM pragma_page_size"""
    connection.execute(query, [sitting_id, model_id, zlib.crc32(document.encode()), document])


def write_sitting(connection: Connection, sitting_id: str, document: str) -> None:
    query = "UPDATE sittings SET checksum = ?, document = ? WHERE id = ?"
    connection.execute(query, [zlib.crc32(document.encode()), document, sitting_id])


def delete_sitting(connection: Connection, sitting_id: str) -> None:
    connection.execute("DELETE FROM sittings WHERE id = ?", [sitting_id])


def join_series(connection: Connection, *model_ids: str) -> None:
    series = secrets.token_hex(8)
    for model_id in model_ids:
        query = f"REPLACE INTO series SELECT model, :series FROM ({_SAME_SERIES})"
        connection.execute(query, {"model": model_id, "series": series})


def _heading(model_id: str, timeline: Timeline) -> tuple[str, str, int, int, int]:
    model = timeline.model
    return model_id, model.name, len(model.reported_skills), len(model.items), timeline.revisions[-1].time


def _summary(model_id: str, name: str, skills: int, questions: int, updated: int) -> Summary:
    return Summary(model_id, name, skills, questions, as_datetime(updated))


def _checksum(number: int, fields: Sequence[Any]) -> int:
    """SQLite checks its structure but not its content, where a changed digit would go unnoticed."""
    return zlib.crc32("\n".join(map(str, (number, *fields))).encode())
