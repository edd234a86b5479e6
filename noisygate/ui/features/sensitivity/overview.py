"""The whole test at a glance: how far a right and a wrong answer to each question move each skill."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from noisygate.analysis.influence import Outcome, outcomes, skills_used
from noisygate.model import Item, Model
from noisygate.ui.core.jobs import report
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace

_ROWS, _COLUMNS = 40, 12
_LEAST_MOVE = 0.005


class _Row(NamedTuple):
    item: Item
    wrong: Outcome
    right: Outcome
    moved: set[str]
    """The skills that either answer moves enough to show."""
    used: set[str]


@holding("overview")
def show(workspace: Workspace) -> None:
    model, view, before = workspace.model, workspace.view, workspace.shares()
    items = listing(view, "overview", model.items, lambda each: f"{each.label} {each.id}", _ROWS)
    rows = workspace.job("Trying each question", _rows, items.items, before.skills)
    moved = [skill for skill in model.reported_skills if any(skill.id in row.moved for row in rows)]
    panel(
        "overview",
        items=items,
        rows=rows,
        skills=listing(view, "overview_skills", moved, str, _COLUMNS),
        unmoved=len(model.reported_skills) - len(moved),
        shares=before,
        has_indirect=any(row.moved - row.used for row in rows),
    )


def _rows(model: Model, items: Sequence[Item], before: Mapping[str, float]) -> list[_Row]:
    rows = []
    for item in items:
        both = outcomes(model, item)
        posteriors = [outcome.result.mastery for outcome in both if outcome.result]
        moved = {
            skill
            for after in posteriors
            for skill in after
            if abs(after[skill] - before[skill]) >= _LEAST_MOVE
        }
        rows.append(_Row(item, *both, moved, skills_used(model, item)))
        report(len(rows), len(items))
    return rows
