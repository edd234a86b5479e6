"""Kept classes. This is the only place where learners' names and answers are written to disk."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from sqlite3 import Connection
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field

from noisygate.model import Model
from noisygate.store import tables
from noisygate.store.database import Database
from noisygate.store.errors import StorageError
from noisygate.store.open_model import OpenModel


def _new_id() -> str:
    return secrets.token_hex(8)


class _Stored(BaseModel):
    """Old rows must go on opening: a new field needs a default."""

    model_config = ConfigDict(frozen=True)


class KeptQuestion(_Stored):
    """As it was when it was answered, so that a later change to it is noticed."""

    id: str
    label: str
    marks: int
    is_left_out: bool = False


class KeptLearner(_Stored):
    id: str = Field(default_factory=_new_id)
    name: str
    class_name: str
    marks: tuple[int | None, ...]
    """For the sitting's questions, in order. None, or ending early, means not asked."""


class Marking(_Stored):
    """How the files were read, so that a parallel class that comes later is read alike."""

    pass_mark: float | None = None
    blank: str = "skipped"
    attempt: str | None = None
    missing: tuple[str, ...] = ()
    key: dict[str, str] = {}
    full: dict[str, Decimal] = {}
    best_marks: dict[str, Decimal] = {}
    """Those that stood in for full marks."""
    stated_marks: dict[str, Decimal] = {}
    """The full marks that a file stated."""


class Sitting(_Stored):
    """One test, taken once by a class or by parallel classes. These are calibrated together."""

    id: str = Field(default_factory=_new_id)
    day: date
    questions: tuple[KeptQuestion, ...] = ()
    learners: tuple[KeptLearner, ...] = ()
    marking: Marking = Marking()
    is_calibrated: bool | None = None
    earlier_digests: tuple[str, ...] = ()
    """By which a model knew the answers before some learners were erased."""
    matches: tuple[tuple[str, str, bool], ...] = ()
    """The ids of a learner here and of one in another sitting, and whether the user says they are one."""

    @property
    def class_names(self) -> list[str]:
        return list(dict.fromkeys(learner.class_name for learner in self.learners))

    def of_class(self, name: str) -> list[KeptLearner]:
        return [learner for learner in self.learners if learner.class_name == name]


class Kept(NamedTuple):
    sitting: Sitting
    test: Model
    is_own: bool
    """Whether that is the test that the sittings were asked for."""


class Sittings:
    """One tab's view of the sittings of a test, and of the other tests in its series.

    A series is the tests on one set of skills, which share their classes.
    """

    def __init__(
        self, database: Database, model_id: str, open_test: Callable[[str], OpenModel | None]
    ) -> None:
        self._database, self._model_id, self._open_test = database, model_id, open_test
        self._tests: dict[str, OpenModel | None] = {}
        self._parsed: dict[str, Sitting] = {}
        self._kept: list[Kept] = []
        self._is_stale = True
        self.problem = ""
        """Why `all` could not catch up, if it could not."""

    def refresh(self) -> None:
        """Catch up with other tabs, the next time that anything is asked."""
        self._is_stale = True

    def all(self) -> list[Kept]:
        """The earliest first. While the database is out of reach, those that were last seen."""
        if self._is_stale:
            self._is_stale, self.problem = False, ""
            try:
                self._kept = self._load()
            except StorageError as error:
                self.problem = str(error)
        return self._kept

    def add(self, sitting: Sitting) -> None:
        """Like every change here, it is on disk afterwards, or else StorageError is raised."""
        with self._database.transaction(write=True) as connection:
            tables.add_sitting(connection, self._model_id, sitting.id, sitting.model_dump_json())
        self.refresh()

    def change(self, change: Callable[[Sitting], Sitting]) -> None:
        """Put each sitting through `change`, all or none. One that is left with no learners is erased."""
        with self._database.transaction(write=True) as connection:
            for _, old in self._read(connection):
                if not (new := change(old)).learners:
                    tables.delete_sitting(connection, old.id)
                elif new != old:
                    tables.write_sitting(connection, old.id, new.model_dump_json())
        self.refresh()

    def join(self, other_model_id: str) -> None:
        """Make one series of this test's and another's."""
        with self._database.transaction(write=True) as connection:
            tables.join_series(connection, self._model_id, other_model_id)
        self.refresh()

    def others(self) -> set[str]:
        """The ids of the tests in other series that have kept classes."""
        with suppress(StorageError), self._database.transaction(write=False) as connection:
            return tables.read_other_tests(connection, self._model_id)
        return set()

    def _read(self, connection: Connection) -> list[tuple[str, Sitting]]:
        rows = tables.read_sittings(connection, self._model_id)
        self._parsed = {text: self._parsed.get(text) or Sitting.model_validate_json(text) for _, text in rows}
        return [(model_id, self._parsed[text]) for model_id, text in rows]

    def _load(self) -> list[Kept]:
        with self._database.transaction(write=False) as connection:
            found = self._read(connection)
        self._tests = {name: self._tests.get(name) or self._open_test(name) for name, _ in found}
        for opened in filter(None, self._tests.values()):
            opened.refresh()
        kept = [
            Kept(sitting, test.model, name == self._model_id)
            for name, sitting in found
            if (test := self._tests[name])
        ]
        return sorted(kept, key=lambda each: each.sitting.day)
