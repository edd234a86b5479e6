"""Parallel classes: several files, sheets or values of a column, read alike and joined into one table."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, count
from pathlib import PurePath

import pandas as pd

from noisygate import limits
from noisygate.analysis.classroom.same_learners import spelling
from noisygate.formats.answers import ClassAnswers
from noisygate.formats.answers.doubts import Doubt
from noisygate.formats.messages import excerpt, listed
from noisygate.formats.tables.cells import folded
from noisygate.store.sittings import Marking
from noisygate.ui.features.uploads.class_upload import ClassUpload

_NO_CLASS = "No class"
SHARED = ("pass_mark", "blank", "missing", "attempt", "key", "full")
"""The options that hold for every file of a sitting."""


def title_of(file: ClassUpload) -> str:
    return file.choices.get("sheet") or PurePath(file.name).stem or file.name


def mark_alike(files: Sequence[ClassUpload], leader: ClassUpload) -> None:
    """What is said about marks holds for all, or else the same answers would get different verdicts."""
    for file in files:
        file.change(**{option: getattr(leader.options, option) for option in SHARED})


def _best_marks(files: Sequence[ClassUpload], kept: Marking) -> dict[str, Decimal]:
    """Where no full marks are stated, the best mark in any of the classes stands in for them."""
    best = dict(kept.best_marks)
    for scale in (scale for file in files for scale in file.scales if scale.is_guessed):
        best[scale.question] = max(scale.full, best.get(scale.question, scale.full))
    return best


def _stated_marks(files: Sequence[ClassUpload], kept: Marking) -> dict[str, Decimal]:
    return kept.stated_marks | {question: full for file in files for question, full in file.stated.items()}


def lend_full_marks(files: Sequence[ClassUpload], kept: Marking) -> None:
    best, stated = _best_marks(files, kept), _stated_marks(files, kept)
    for file in files:
        file.borrow(best, stated)


def marking_of(files: Sequence[ClassUpload], kept: Marking) -> Marking:
    """What a class that joins later must be read with."""
    said = {option: getattr(files[0].options, option) for option in SHARED}
    return Marking(**said, best_marks=_best_marks(files, kept), stated_marks=_stated_marks(files, kept))


def unlike_the_kept(files: Sequence[ClassUpload], kept: Marking) -> Iterator[Doubt]:
    """The kept marks cannot be read again."""
    now = marking_of(files, kept)
    labels = {scale.question: scale.label for file in files for scale in file.scales}
    full = now.best_marks | now.stated_marks | now.full
    ways = [
        f"{excerpt(labels[question])} as out of {best.normalize():f}"
        for question, best in kept.best_marks.items()
        if question in labels and full[question] != best
    ]
    ways += ["with another pass mark"] * (kept.pass_mark not in (None, now.pass_mark))
    ways += ["with another rule for blanks"] * (kept.blank != now.blank)
    ways += ["with another key"] * (not kept.key.items() <= now.key.items())
    if ways:
        yield Doubt(
            f"The kept answers were read otherwise: {listed(ways)}. So the same answers may get different "
            "verdicts. To read all alike, delete the kept classes and bring every file together."
        )


def joined(kept: ClassAnswers | None, files: Sequence[tuple[str, ClassAnswers]]) -> ClassAnswers:
    """Each learner has a class. A file comes with the name that its class has unless a column says more."""
    classes, doubts = list(kept.classes if kept else ()), list[Doubt]()
    for title, answers in files:
        own = _classes_in(answers, title)
        if len(set(own)) > limits.PARALLEL_CLASSES:
            doubts.append(
                Doubt(f"Over {limits.PARALLEL_CLASSES} classes are shown as one.", is_convention=True)
            )
            own = [title] * len(own)
        taken = set(classes)
        names = {name: unused_name(name, title, taken) for name in set(own)}
        classes += map(names.__getitem__, own)
    tables = [each.table for each in (kept, *(answers for _, answers in files)) if each]
    table = tables[0] if len(tables) == 1 else pd.concat(tables)
    doubts += _with_the_same_learners(table, classes) if files and tables[1:] else ()
    return ClassAnswers(table, (), tuple(doubts), tuple(classes))


def _classes_in(answers: ClassAnswers, title: str) -> list[str]:
    if not answers.classes:
        return [title] * len(answers.table)
    first: dict[str, str] = {}
    names = {
        name: first.setdefault(folded(name), name or _NO_CLASS) for name in dict.fromkeys(answers.classes)
    }
    return [names[name] for name in answers.classes]


def unused_name(name: str, title: str, taken: set[str]) -> str:
    if name not in taken:
        return name
    longer = name if name == title else f"{name} ({title})"
    numbered = (f"{longer} ({number})" if number > 1 else longer for number in count(1))
    return next(each for each in numbered if each not in taken)


def rows_by_class(classes: Sequence[str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(classes):
        rows.setdefault(name, []).append(row)
    return rows


def are_mostly_the_same(names: Sequence[str], others: Sequence[str]) -> bool:
    one, other = roster(names), roster(others)
    return 2 * len(one & other) > min(len(one), len(other))


def roster(names: Sequence[str]) -> set[tuple[str, ...]]:
    """The names by which a class can be known. Every class has a learner number 1."""
    return {spelling(name) for name in names[: limits.KEPT_LEARNERS] if any(map(str.isalpha, name))} - {()}


def _with_the_same_learners(table: pd.DataFrame, classes: Sequence[str]) -> Iterator[Doubt]:
    names = {name: table.index[rows].tolist() for name, rows in rows_by_class(classes).items()}
    for one, other in combinations(names, 2):
        if are_mostly_the_same(names[one], names[other]):
            yield Doubt(
                f"{excerpt(one)} and {excerpt(other)} have mostly the same names. If that is one class "
                "sitting the test again, remove the file and bring it alone: each sitting is scored alone."
            )
            return
