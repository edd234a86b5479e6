"""Commands that give a whole set of trial answers at once."""

from typing import Any, Literal

from pydantic import StrictBool

from noisygate.analysis.influence import whole_answer
from noisygate.analysis.typical_learners import Typical, most_telling, typical_answers
from noisygate.model import Answers
from noisygate.ui.core.command import Command, Request
from noisygate.ui.core.view import Marks
from noisygate.ui.core.workspace import Workspace


class MarkAll(Command):
    """Give every question the same answer, or with None no answer. Right is full marks."""

    do: Literal["mark_all"]
    right: bool | None

    def run(self, request: Request) -> None:
        items, right = request.workspace.model.items, self.right
        _try(
            request.workspace, {} if right is None else {item.id: whole_answer(item, right) for item in items}
        )


class TryTypical(Command):
    do: Literal["try_typical"]
    learner: Typical

    def run(self, request: Request) -> None:
        workspace = request.workspace
        _try_typical(workspace, self.learner, self.learner.lacks or workspace.view.skill)


class TryAlone(Command):
    """Leave the overview for what one answer says about one skill."""

    do: Literal["try_alone"]
    question: str
    answer: StrictBool | Marks
    skill: str

    def run(self, request: Request) -> None:
        answers = {self.question: self.answer}
        _try(request.workspace, answers, skill=self.skill, varied=None, shows_overview=False)


TryingCommand = MarkAll | TryTypical | TryAlone


def start_somewhere(workspace: Workspace) -> None:
    """Choose answers and a skill that are worth a look, unless the user has tried some or chosen a number."""
    if not workspace.view.is_untried or workspace.view.varied:
        return
    model = workspace.model
    if telling := workspace.calculation("Choosing a learner to start from", most_telling):
        _try_typical(workspace, *telling)
        return
    # A whole test's answers would need sampling, which takes seconds, or are impossible.
    question = next((each for each in model.questions if each.links), model.questions[0])
    _try(workspace, {question.id: True}, skill=next((link.skill for link in question.links), None))


def _try_typical(workspace: Workspace, learner: Typical, skill: str | None) -> None:
    _try(workspace, typical_answers(workspace.model, learner), typical=learner, skill=skill)


def _try(workspace: Workspace, answers: Answers, **changes: Any) -> None:
    """These answers, and no others."""
    workspace.look(answers={**dict.fromkeys(workspace.view.answers), **answers}, **changes)
