"""A class's learners, its questions and its parallel classes, as tables."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from noisygate.analysis.classroom import words
from noisygate.analysis.classroom.model_fit import QuestionFit, class_fit
from noisygate.analysis.classroom.summary import ClassSummary, Verdict
from noisygate.model import steps_of
from noisygate.ui.core.listing import alphabetically, holds_words, in_order, listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom

_FILTERS = {
    "lack": (Verdict.READY, Verdict.WAITING),
    "are to learn next": (Verdict.READY,),
    "are unclear about": (Verdict.UNCLEAR,),
    "have": (Verdict.HAS,),
}
_QUESTION_KEYS: dict[str, Callable[[QuestionFit], Any]] = {
    "label": lambda each: alphabetically(each.question.label),
    **{name: attrgetter(name) for name in ("asked", "observed", "predicted", "gap")},
}


def listed_learners(workspace: Workspace, summary: ClassSummary) -> Sequence[int]:
    """The rows that the filter and the search leave, in the chosen order."""
    state, search = Classroom.of(workspace).view, workspace.view.searches.get("learners", "")
    sort = state.sorts.get("learners")

    group = state.group

    def find() -> Sequence[int]:
        kind, _, skill_id = group.partition(":")
        skill = next((one for one in summary.skills if one.skill.id == skill_id and kind in _FILTERS), None)
        rows = summary.learners_who(skill, *_FILTERS[kind]) if skill else range(len(summary.names))
        if kind == "impossible":
            rows = [row for row in rows if summary.statuses[row] == kind] or rows
        keys: dict[str, Callable[[int], Any]] = {
            "name": lambda row: alphabetically(summary.names[row]),
            "score": lambda row: (summary.marks[row] / max(summary.out_of[row], 1), summary.marks[row]),
            **{f"={one.skill.id}": partial(_mastery, summary, one.column) for one in summary.skills},
        }
        return in_order([row for row in rows if holds_words(_text(summary, row), search)], sort, keys)

    return workspace.jobs.result(
        "Listing the learners", find, workspace.versions.numbers, (summary, group, search, sort)
    )


def _mastery(summary: ClassSummary, column: int, row: int) -> float:
    return -1 if summary.verdicts[row, column] > Verdict.HAS else float(summary.mastery[row, column])


def _text(summary: ClassSummary, row: int) -> str:
    return f"{summary.names[row]} {'' if summary.statuses[row] == 'exact' else summary.statuses[row]}"


@holding("class_learners")
def show_learners(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    view, state, summary = workspace.view, classroom.view, classroom.summary()
    skills = sorted(summary.skills, key=attrgetter("column"))
    columns = listing(view, "heat-skills", skills, lambda one: one.skill.label, size=20)
    filtered = [one for one in skills if one.skill.id == state.group.partition(":")[2]]
    panel(
        "class_learners",
        learners=listing(view, "learners", listed_learners(workspace, summary), partial(_text, summary), 40),
        skills=columns,
        choices=[*columns.items, *(one for one in filtered if one not in columns.items)],
        summary=summary,
        filters=_FILTERS,
        group=state.group,
        sort=state.sorts.get("learners"),
        is_rough=classroom.fit().is_rough,
        chance=words.chance,
        Verdict=Verdict,
        rows=classroom.rows,
        classes=classroom.mixed_classes,
        kept=classroom.sitting.learners if classroom.sitting else (),
    )


@holding("side_by_side")
def show_side_by_side(workspace: Workspace) -> None:
    classroom = Classroom.of(workspace)
    whole, classes = classroom.summary_of_all(), classroom.side_by_side()
    panel(
        "side_by_side",
        skills=listing(workspace.view, "class-skills", whole.skills, lambda one: one.skill.label, 40),
        classes=classes,
        by_skill={name: {one.skill.id: one for one in each.skills} for name, each in classes.items()},
        has_waiting=any(one.waiting for one in whole.skills),
        is_exact="estimate" not in whole.statuses,
    )


@holding("class_questions", is_quiet=True)
def show_questions(workspace: Workspace) -> None:
    """Beside the user's own numbers, since calibrated ones follow the class."""
    classroom = Classroom.of(workspace)
    fit = workspace.job("Checking your numbers against the class", class_fit, classroom.summary().table)
    sort = classroom.view.sorts.get("class-questions")
    ordered = in_order(fit.questions, sort, _QUESTION_KEYS)
    panel(
        "class_questions",
        questions=listing(workspace.view, "class-questions", ordered, lambda one: one.question.label, 100),
        fit=fit,
        sort=sort,
        steps_of=steps_of,
        is_exact=workspace.shares().exact,
    )
