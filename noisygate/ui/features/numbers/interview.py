"""The detailed interview: one skill or question at a time, in counts out of 100."""

from contextlib import suppress
from dataclasses import dataclass

from noisygate.elicitation.interview import Screen, next_waiting, steps
from noisygate.model import Parameter, Question, Share, Skill
from noisygate.model.judgements import asked_about, options_of
from noisygate.model.structure import prerequisites
from noisygate.ui.core import controls
from noisygate.ui.core.jobs import UnfinishedError
from noisygate.ui.core.listing import listing
from noisygate.ui.core.mounting import panel
from noisygate.ui.core.waiting import holding
from noisygate.ui.core.workspace import Workspace
from noisygate.ui.features.numbers import implied


@dataclass(frozen=True)
class Position:
    """Where the interview is."""

    steps: list[Screen]
    index: int

    @property
    def step(self) -> Screen:
        return self.steps[self.index]

    @property
    def following(self) -> Screen | None:
        return self.steps[self.index + 1] if self.index + 1 < len(self.steps) else None


def current_position(workspace: Workspace) -> Position | None:
    """None is the quick sheet."""
    if workspace.view.step is None:
        return None
    all_steps = workspace.cached("steps", lambda: steps(workspace.model))
    ids = [step.id for step in all_steps]
    return Position(all_steps, ids.index(workspace.view.step)) if workspace.view.step in ids else None


def show_outline(workspace: Workspace, position: Position) -> None:
    shown = listing(
        workspace.view, "outline", position.steps, lambda step: step.label, size=150, start_at=position.index
    )
    panel("outline", steps=shown, current=position.step, completion=workspace.completion)


def show_questions(workspace: Workspace, position: Position) -> None:
    model, step = workspace.model, position.step
    # The marks of a question count as one.
    wholes = {
        each.id: (model.graded_with(each.id) or each).id for each in position.steps if each.kind == step.kind
    }
    alike = list(dict.fromkeys(wholes.values()))
    panel(
        "step_buttons",
        step=step,
        count=len(alike),
        number=alike.index(wholes[step.id]) + 1,
        previous=position.steps[position.index - 1] if position.index else None,
        following=position.following,
        next_default=next_waiting(position.steps, position.index),
    )
    node = model.node(step.id)
    is_question, found = isinstance(node, Question), None
    with suppress(UnfinishedError):  # The next column waits for it. The questions need not.
        found = _implied(workspace, step)
    panel(
        "step",
        step=step,
        node=node,
        linked=[model.skill(link.skill) for link in node.links]
        if isinstance(node, Question)
        else prerequisites(model, node),
        options=options_of(node) if isinstance(node, Question) else None,
        implied=found,
        switched=implied.before_switch(workspace, node),
    )
    asks_gate = is_question and len(node.links) > 1 and model.question(node.id).gate_is_default
    turn = {"step": step.id, "next": position.following and position.following.id, "asksGate": asks_gate}
    # The count of a skill that builds on none is its share already.
    has_share = node.share is not None and not (isinstance(node, Skill) and not prerequisites(model, node))
    asked: list[Parameter | Share] = [*[Share(node.id)] * has_share, *asked_about(model, node)]
    controls.show(workspace, "counts", asked, "counts", turn)


@holding("implications")
def show_implications(workspace: Workspace, position: Position) -> None:
    implied.show(_implied(workspace, position.step))


def _implied(workspace: Workspace, step: Screen) -> implied.Implied:
    return workspace.job("Working out what these imply", implied.for_step, workspace.model.node(step.id))
