"""What a class's learners have gained, kept and lost between sittings.

Each sitting is scored alone. Starting from a learner's last result would predict little better, and would
hide learning. A change is claimed only between two verdicts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from noisygate.analysis.classroom.summary import ClassSummary, Verdict
from noisygate.inference import Bools
from noisygate.model import Model

Codes = NDArray[np.int8]


class Standing(IntEnum):
    """Where a learner stands on a skill at one sitting."""

    HAS = 0
    LACKS = 1
    UNCLEAR = 2
    NOT_TESTED = 3


class Change(IntEnum):
    GAINED = 0
    KEPT = 1
    LOST = 2
    STILL_LACKS = 3
    UNCLEAR = 4
    NOT_TESTED = 5


_STANDINGS = {
    Verdict.HAS: Standing.HAS,
    Verdict.READY: Standing.LACKS,
    Verdict.WAITING: Standing.LACKS,
    Verdict.NOT_TESTED: Standing.NOT_TESTED,
    Verdict.ABSENT: Standing.NOT_TESTED,
}
_BETWEEN_VERDICTS = {
    (Standing.LACKS, Standing.HAS): Change.GAINED,
    (Standing.HAS, Standing.HAS): Change.KEPT,
    (Standing.HAS, Standing.LACKS): Change.LOST,
    (Standing.LACKS, Standing.LACKS): Change.STILL_LACKS,
}


@dataclass(frozen=True, eq=False)
class Progress:
    skills: list[str]
    """The labels of the skills of every test, the latest test's first."""
    verdicts: Codes
    """[sitting, learner, skill], as a Standing."""
    is_untold: Bools
    """The same way: whether the answers say little about it."""

    @cached_property
    def standings(self) -> Codes:
        """A verdict that the answers say little about would only show how the class as a whole has moved."""
        return np.where(self.is_untold, np.int8(Standing.UNCLEAR), self.verdicts)

    def changes(self, until: int, since: int | None = None) -> Codes:
        """[learner, skill]. By default, since the learner was last tested on the skill."""
        after = self.standings[until]
        before = np.full_like(after, Standing.NOT_TESTED)
        for earlier in self.standings[:until] if since is None else [self.standings[since]]:
            before = np.where(earlier == Standing.NOT_TESTED, before, earlier)
        changes: Codes = np.full_like(after, Change.UNCLEAR)
        changes[(before == Standing.NOT_TESTED) | (after == Standing.NOT_TESTED)] = Change.NOT_TESTED
        for (old, new), change in _BETWEEN_VERDICTS.items():
            changes[(before == old) & (after == new)] = change
        return changes


def progress_of(summaries: Sequence[ClassSummary], learners: Sequence[Mapping[int, int]]) -> Progress:
    """Each learner maps the numbers of their sittings to their rows in those summaries."""
    skills = [skill_names(summary.model) for summary in summaries]
    labels: dict[tuple[str, int], str] = {}
    for own in reversed(skills):
        labels |= {key: label for key, label in own.items() if key not in labels}
    columns = {key: column for column, key in enumerate(labels)}
    found = np.full((len(summaries), len(learners), len(labels)), Standing.NOT_TESTED, dtype=np.int8)
    is_untold = np.zeros(found.shape, dtype=bool)
    standing = np.array([_STANDINGS.get(verdict, Standing.UNCLEAR) for verdict in Verdict])
    for number, (summary, own) in enumerate(zip(summaries, skills, strict=True)):
        present = [at for at, rows in enumerate(learners) if number in rows]
        rows, cells = [learners[at][number] for at in present], np.ix_(present, [columns[key] for key in own])
        found[number][cells], is_untold[number][cells] = (
            standing[summary.verdicts[rows]],
            summary.is_untold[rows],
        )
    return Progress(list(labels.values()), found, is_untold)


def skill_names(model: Model) -> dict[tuple[str, int], str]:
    """Skills are the same in two tests if their labels are. An id may have been reused for another skill."""
    names: dict[tuple[str, int], str] = {}
    for skill in model.reported_skills:
        key = (" ".join(skill.label.casefold().split()), 0)
        while key in names:
            key = (key[0], key[1] + 1)
        names[key] = skill.label
    return names
