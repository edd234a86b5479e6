"""The trial answers."""

from contextlib import suppress

from noisygate.analysis.typical_learners import STRONG, WEAK, Typical, skills_lacked
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Result, infer
from noisygate.model import Answers, Model
from noisygate.model.words import counted, quoted
from noisygate.ui.core.jobs import UnfinishedError
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import message, panel
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.classes.classroom import Classroom

_MOST_NAMED = 3


def show(workspace: Workspace) -> None:
    model, view = workspace.model, workspace.view
    learner = view.typical
    panel(
        "answers",
        model=model,
        view=view,
        items=listing(view, "answers", model.items, lambda each: f"{each.label} {each.id}", 40),
        extremes={"A strong learner": STRONG, "A weak learner": WEAK},
        lacking=[(skill.label, Typical(lacks=skill.id)) for skill in model.reported_skills],
        portrait=learner and workspace.cached("portrait", lambda: _portrait(model, learner), learner),
    )


def class_model(workspace: Workspace) -> Model | None:
    """The calibrated model that stands in for the user's while one learner of a class is on show."""
    return Classroom.of(workspace).calibrated_for_learner()


def result(workspace: Workspace) -> Result:
    calibrated, given = class_model(workspace), workspace.view.answers
    try:
        return workspace.job_on(
            calibrated or workspace.versions.numbers, "Weighing the answers", infer, given
        )
    except ImpossibleAnswersError:
        # The error names the answers at fault, and must do so as they are called now.
        return workspace.job_on(calibrated or workspace.versions.worded, "Finding the conflict", infer, given)


def may_be_possible(workspace: Workspace) -> bool:
    """False once the page has said why the answers are impossible."""
    try:
        with suppress(UnfinishedError):
            result(workspace)
    except ImpossibleAnswersError as error:
        message("impossible", str(error), warning=True)
        return False
    return True


def in_words(model: Model, answers: Answers) -> str:
    """Such as: right on “3 × 4”, and wrong on “13 × 14”."""
    graded = [each for each in model.graded if each.id in answers]
    if graded and len(answers) > _MOST_NAMED:
        most = len(answers) + sum(len(each.steps) - 1 for each in graded)
        return f"{sum(answers.values())} of {counted(most, 'mark')} on {counted(len(answers), 'question')}"
    parts = []
    for right, word in ((True, "right"), (False, "wrong")):
        if labels := [each.label for each in model.questions if answers.get(each.id) is right]:
            parts.append(f"{word} on {named(labels, 'question')}")
    parts += [f"{counted(answers[each.id], 'mark')} on {quoted(each.label)}" for each in graded]
    return ", and ".join(parts) or "no answers"


def named(labels: list[str], noun: str, most: int = _MOST_NAMED) -> str:
    if len(labels) > most:
        return counted(len(labels), noun)
    return (" and " if len(labels) == 2 else ", ").join(map(quoted, labels))


def _portrait(model: Model, learner: Typical) -> str:
    lacked = skills_lacked(model, learner)
    others = [skill.label for skill in lacked if skill.id != learner.lacks]
    if learner.lacks:
        return f"And so also lacks {named(others, 'other skill')}." if others else ""
    if len(lacked) == len(model.reported_skills):
        return "Has none of the skills."
    return f"Has every skill but {named(others, 'skill')}." if others else "Has every skill."
