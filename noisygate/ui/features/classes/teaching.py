"""What to teach: how far the results can be trusted, one lesson with its learners, and every skill."""

from noisygate.analysis.classroom import words
from noisygate.analysis.classroom.summary import ClassSummary, SkillSummary, Verdict
from noisygate.analysis.classroom.unclear import missed, settling, silence
from noisygate.analysis.classroom.words import cautions
from noisygate.fitting.diagnosis import check_key
from noisygate.inference import shares
from noisygate.model import Item, Model
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import message, panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.class_view import GROUP_LISTS
from noisygate.ui.features.classes.classroom import Classroom

_MOST_MISSED = 4


@holding("class_summary")
def show_heading(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    summary, fit, is_calibrated = classroom.summary(), classroom.fit(), classroom.is_calibrated()
    table = classroom.answers.table
    panel(
        "class_summary",
        summary=summary,
        fit=fit,
        cautions=list(cautions(fit)),
        is_calibrated=is_calibrated,
        shares_only=is_calibrated and classroom.calibration().shares_only,
        is_small=classroom.chosen_calibration is None and not is_calibrated,
        wrong_keys=workspace.job("Checking the key", check_key, summary.model, table),
        impossible=summary.statuses.count("impossible"),
        estimates=summary.statuses.count("estimate"),
        tab=classroom.tab,
        classes=list(classroom.classes),
        class_name=classroom.class_name,
    )


def _chosen(workspace: Workspace, summary: ClassSummary) -> SkillSummary:
    return next(
        (one for one in summary.skills if one.skill.id == Classroom.of(workspace).view.skill),
        summary.skills[0],
    )


@holding("class_skills", is_quiet=True)
def show_skills(workspace: Workspace) -> None:
    summary = Classroom.of(workspace).summary()
    if summary.skills:
        panel(
            "class_skills",
            skills=listing(workspace.view, "class-skills", summary.skills, lambda one: one.skill.label, 40),
            chosen=_chosen(workspace, summary),
            untested=summary.untested,
            view=workspace.view,
            has_waiting=any(one.waiting for one in summary.skills),
            is_exact="estimate" not in summary.statuses,
            is_expected_exactly=shares(summary.model).exact,
        )


def _explain(_: Model, summary: ClassSummary, skill: SkillSummary) -> tuple[list[tuple[Item, int]], str, str]:
    lost = missed(summary, skill, summary.learners_who(skill, Verdict.READY))[:_MOST_MISSED]
    advice = words.advice(settling(summary, skill))
    return lost, advice, words.why_untold(skill, silence(summary, skill))


@holding("class_groups")
def show_groups(workspace: Workspace) -> None:
    summary = Classroom.of(workspace).summary()
    if not summary.skills:
        if summary.untested:
            message("class_groups", "No skill was tested: nobody answered a question that is linked to one.")
        return
    skill = _chosen(workspace, summary)
    lost, advice, untold = workspace.job("Finding what would settle it", _explain, summary, skill)
    groups = {
        verdict: listing(workspace.view, GROUP_LISTS[verdict], summary.learners_who(skill, verdict), str, 35)
        for verdict in words.GROUPS
    }
    panel(
        "class_groups",
        summary=summary,
        skill=skill,
        lesson=words.lesson(skill),
        missed=lost,
        groups=groups,
        titles=words.GROUPS,
        advice=advice,
        untold=untold,
        classes=Classroom.of(workspace).mixed_classes,
        Verdict=Verdict,
    )
