"""The file in which a kept class is exported. It is known by its headings, so nothing in it is guessed."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from noisygate.formats.tables.cells import folded
from noisygate.formats.tables.sheets import Row, Table
from noisygate.formats.tables.writing import delimited_file
from noisygate.model import Item, Model, steps_of

HEADINGS = ("learner", "class", "sat on")
NAME, CLASS, DATE = range(len(HEADINGS))
NOT_COUNTED = "not counted: "
"""Heads the answers to a question that has gone or changed, so that no other is taken for it."""


def heading(label: str, marks: int) -> str:
    return label if marks == 1 else f"{label} /{marks}"


def question_headings(model: Model) -> dict[str, str]:
    """By id. Labels that a reader could not tell apart get their ids."""
    items: tuple[Item, ...] = (*model.graded, *model.questions)
    plain = {item.id: heading(item.label, len(steps_of(item))) for item in items}
    uses = Counter(map(folded, (*HEADINGS, *plain.values())))
    return {name: text if uses[folded(text)] == 1 else f"{text} [{name}]" for name, text in plain.items()}


def class_csv(
    name: str, day: date, questions: Sequence[str], learners: Iterable[tuple[str, Sequence[int | None]]]
) -> bytes:
    """`questions` are their headings, and each learner is a name with the marks."""
    rows = ([learner, name, day.isoformat(), *marks] for learner, marks in learners)
    return delimited_file([[*HEADINGS, *questions], *rows])


def is_exported(header: Row) -> bool:
    return tuple(map(folded, header.cells[: len(HEADINGS)])) == HEADINGS


def question_columns(header: Row, model: Model) -> Mapping[int, str]:
    ids = {folded(text): name for name, text in question_headings(model).items()}
    headings = enumerate(folded(cell.removeprefix(NOT_COUNTED)) for cell in header.cells)
    return {at: ids[text] for at, text in headings if text in ids}


def written_date(table: Table) -> str | None:
    """None for any other file."""
    return (
        next((row.cell(DATE) for row in table.top if row.cell(DATE)), "")
        if is_exported(table.header)
        else None
    )
