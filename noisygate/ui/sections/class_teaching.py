"""What to teach: the skills by how many lack them, and the names behind one skill's counts."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from noisygate.analysis import class_words
from noisygate.analysis.class_settling import settling, silence
from noisygate.analysis.class_summary import ClassSummary, SkillSummary, Verdict
from noisygate.inference import shares
from noisygate.model import Model
from noisygate.ui.listing import Listing, alphabetically, in_order, listing
from noisygate.ui.mounting import message, panel
from noisygate.ui.sections.waiting import holding
from noisygate.ui.state.class_view import GROUP_LISTS
from noisygate.ui.state.workspace import Workspace

_KEYS: dict[str, Callable[[SkillSummary], Any]] = {
    "label": lambda each: alphabetically(each.skill.label),
    **{name: attrgetter(name) for name in ("lacking", "ready", "unclear", "having", "average", "expected")},
}


def _listed(workspace: Workspace, summary: ClassSummary) -> tuple[Listing[SkillSummary], SkillSummary]:
    """The skills on show, and the one that is open."""
    ordered = in_order(summary.skills, workspace.class_view.sorts.get("class-skills"), _KEYS)
    shown = listing(workspace.view, "class-skills", ordered, lambda one: one.skill.label, 50)
    chosen = next((one for one in summary.skills if one.skill.id == workspace.class_view.skill), None)
    return shown, chosen or (shown.items or summary.skills)[0]


@holding("class_skills", is_quiet=True)
def show_skills(workspace: Workspace) -> None:
    summary = workspace.class_summary()
    if not summary.skills:
        if summary.untested:
            message("class_skills", "No skill was tested: nobody answered a question that is linked to one.")
        return
    view, sort = workspace.view, workspace.class_view.sorts.get("class-skills")
    shown, chosen = _listed(workspace, summary)
    panel(
        "class_skills",
        skills=shown,
        chosen=chosen,
        sort=sort,
        view=view,
        has_prerequisites=any(one.builds_on for one in summary.skills),
        is_exact="estimate" not in summary.statuses,
        is_expected_exactly=shares(summary.model).exact,
        untested=summary.untested,
    )


def _explain(_: Model, summary: ClassSummary, skill: SkillSummary) -> tuple[str, str]:
    advice = class_words.advice(settling(summary, skill))
    return advice, class_words.why_untold(skill, silence(summary, skill))


@holding("class_groups")
def show_groups(workspace: Workspace) -> None:
    summary = workspace.class_summary()
    if not summary.skills:
        return
    _, skill = _listed(workspace, summary)
    advice, untold = workspace.job("Finding what would settle it", _explain, summary, skill)
    groups = [
        (
            verdict,
            title,
            listing(workspace.view, GROUP_LISTS[verdict], summary.learners_who(skill, verdict), str, 35),
        )
        for verdict, title in class_words.groups(skill).items()
    ]
    panel(
        "class_groups",
        summary=summary,
        skill=skill,
        groups=groups,
        advice=advice,
        untold=untold,
        is_rough=workspace.class_fit().is_rough,
        chance=class_words.chance,
        Verdict=Verdict,
    )
