"""Progress: each skill across a class's sittings, for the class and for each learner."""

from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from noisygate.analysis.classroom.progress import Change, Standing, skill_names
from noisygate.model.words import counted, quoted
from noisygate.ui.core.listing import alphabetically, listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.following import CHANGES, STANDINGS, Followed, ProgressView

_MOST_CHOICES = 60
_STANDARD_ERRORS = 2


class SkillProgress(NamedTuple):
    label: str
    column: int
    having: list[tuple[int, int]]
    """For each sitting, how many could do it and how many were tested."""
    counts: list[int]
    """Of each Change."""


def show_heading(workspace: Workspace) -> None:
    state = ProgressView.of(workspace)
    panel(
        "progress_heading",
        classes=state.classes,
        name=state.class_name,
        span=state.span if state.classes else None,
        can_keep=bool(workspace.sittings),
        model_id=workspace.saved.id,
    )


@holding("progress_names", "progress_skills", "progress_learners")
def show(workspace: Workspace) -> None:
    state, view = ProgressView.of(workspace), workspace.view
    if not state.classes:
        return
    followed, (until, since) = state.followed(), state.span
    changes = followed.progress.changes(until, since)
    people, standings = followed.matching.people, followed.progress.standings
    having, tested = (
        (followed.progress.verdicts == Standing.HAS).sum(axis=1),
        (standings != Standing.NOT_TESTED).sum(axis=1),
    )
    skills = [
        SkillProgress(
            label,
            column,
            list(zip(having[:, column].tolist(), tested[:, column].tolist(), strict=True)),
            np.bincount(changes[:, column], minlength=len(Change)).tolist(),
        )
        for column, label in enumerate(followed.progress.skills)
    ]
    rows = sorted(range(len(people)), key=lambda row: alphabetically(people[row].latest.name))
    shown: dict[str, Any] = {
        "sittings": followed.sittings,
        "skills": listing(view, "progress-skills", skills, lambda one: one.label, 20),
        "CHANGES": CHANGES,
        "STANDINGS": STANDINGS,
        "Change": Change,
        "Standing": Standing,
    }
    _show_names(followed, state.class_name, until)
    panel(
        "progress_skills",
        headline=_headline(skills),
        results=followed.results,
        has_several_tests=any(each.test is not followed.sittings[0].test for each in followed.sittings),
        unshared=_unshared(followed),
        **shown,
    )
    learners = listing(view, "progress", rows, lambda row: people[row].latest.name, 40)
    panel(
        "progress_learners",
        learners=learners,
        people=people,
        standings=np.moveaxis(standings, 0, -1),
        changes=changes,
        **shown,
    )


def _show_names(followed: Followed, name: str, until: int) -> None:
    people = followed.matching.people
    names = {entry.id: entry.name for person in people for entry in person.entries.values()}
    # Namesakes can be told apart only by where they stood in the file.
    places = {
        one.id: at for each in followed.sittings for at, one in enumerate(each.sitting.of_class(name), 1)
    }
    panel(
        "progress_names",
        doubts=followed.matching.doubts,
        places=places,
        sittings=followed.sittings,
        new=[one.entries[until] for one in people if min(one.entries) == until][:_MOST_CHOICES],
        missing=[one.latest for one in people if min(one.entries) < until and until not in one.entries][
            :_MOST_CHOICES
        ],
        said=[
            each for kept in followed.sittings for each in kept.sitting.matches if names.keys() >= {*each[:2]}
        ],
        names=names,
    )


def _headline(skills: list[SkillProgress]) -> str:
    """Wrong verdicts make a few gains and losses, so one must clearly outweigh the other."""
    if not any(sum(one.counts[: Change.NOT_TESTED]) for one in skills):
        return "No learner was tested on one skill at both sittings."
    clear, slight = [], []
    for change, opposite in ((Change.GAINED, Change.LOST), (Change.LOST, Change.GAINED)):
        top = max(skills, key=lambda one: one.counts[change] - one.counts[opposite])
        count, against = top.counts[change], top.counts[opposite]
        words = f"Most {CHANGES[change]}: {quoted(top.label)}, by {counted(count, 'learner')}"
        if count > against and count - against >= _STANDARD_ERRORS * sqrt(count + against):
            clear.append(f"{words}.")
        elif count > against:
            slight.append((count - against, f"{words}, which may be chance."))
    return " ".join(clear) or max(slight, default=(0, "On balance, no skill was gained or lost."))[1]


def _unshared(followed: Followed) -> list[str]:
    """Skills that only some of the tests have. One may only have been renamed."""
    names = [skill_names(each.summary.model) for each in followed.results]
    return list(
        {
            key: label
            for own in names
            for key, label in own.items()
            if not all(key in each for each in names)
        }.values()
    )
