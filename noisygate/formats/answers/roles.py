"""What a column or a row can be, and what the user can say about a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from noisygate.formats.tables.roles import IGNORE


class Role(StrEnum):
    """The values are the words that `--role` takes."""

    NAME = "name"
    CLASS = "class"
    """Says which of several parallel classes the learner is in."""
    QUESTION = "question"
    """Says in each row which question is meant."""
    ORDER = "attempt"
    """An attempt's number, date or time."""
    ANSWER = "answers"
    """Marks or responses: the heading does not say which, so the cells must."""
    MARKS = "marks"
    OVERRIDE = "manual marks"
    """Marks given by hand, which replace the others."""
    FULL = "full marks"
    RESPONSE = "responses"
    KEY = "key"
    TOTAL = "total"
    UNUSED = IGNORE


ANSWERS = (Role.ANSWER, Role.MARKS, Role.RESPONSE)
"""A question needs a column with one of these."""
ABOUT_ROWS = (Role.NAME, Role.CLASS, Role.ORDER, Role.TOTAL, Role.UNUSED)
"""These belong to no question."""


class RowRole(StrEnum):
    LEARNER = "learner"
    KEY = "key"
    FULL = "full marks"
    UNUSED = IGNORE


class Column(NamedTuple):
    """Where each row names its own question, `question` only keeps the columns of one answer together."""

    role: Role
    question: str = ""


ROWS = {
    "learners": "Each row is a learner",
    "questions": "Each row is a question",
    "answers": "Each row is one answer of one learner",
}
BLANKS = {
    "unasked": "Count them as not asked",
    "skipped": "Count only skipped ones as wrong",
    "wrong": "Count them as wrong",
}
ATTEMPTS = {"first": "Count only the first", "last": "Count only the last", "all": "Count each as a learner"}
MATCHES = {"label": "Go by the numbers in the labels", "id": "Go by the ids"}


@dataclass(frozen=True)
class Options:
    """All that the user has said. It counts before anything that is found in the file."""

    sheet: str | None = None
    encoding: str | None = None
    rows: str | None = None
    headings: str | None = None
    """The number of their row, or "none"."""
    names: str | None = None
    """Headings or letters of columns, with commas between them."""
    role: Sequence[str] = ()
    """Such as B=name or D:I=questions. A later one counts before an earlier one."""
    by_position: bool = False
    match: str | None = None
    pass_mark: float | None = None
    blank: str = "unasked"
    missing: Sequence[str] = ()
    """Words or codes that mean "not asked", such as 99."""
    attempt: str | None = None
    """Without it, a log's first attempt counts, and otherwise all do."""
    key: Mapping[str, str] = field(default_factory=dict)
    full: Mapping[str, Decimal] = field(default_factory=dict)

    def following(self, option: str, value: str) -> "Options":
        """With one of the ways that a question or a doubt offers."""
        special: dict[str, Any] = {
            "role": (*self.role, value),
            "missing": (*self.missing, value),
            "by_position": True,
        }
        if option == "pass_mark":
            special[option] = float(value)
        return replace(self, **{option: special.get(option, value)})
