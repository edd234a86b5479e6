"""Edits that add, link, remove, move and rename."""

from typing import Literal

from pydantic import StrictBool, StrictStr

from noisygate.errors import ModelError
from noisygate.model import defaults
from noisygate.model.draft import Draft, Pair, validated
from noisygate.model.entries import Entry, Gate, Graded, Link, Order, Question, Skill
from noisygate.model.parameters import Lambda
from noisygate.model.validation import cycle_path, find_cycle


class AddSkill(Entry):
    op: Literal["add_skill"] = "add_skill"
    id: StrictStr
    label: StrictStr = ""
    position: Pair | None = None
    auxiliary: StrictBool = False
    gate: Gate = "and"
    after: StrictStr | None = None
    """The skill that it follows in the list. By default it comes last."""

    def change(self, draft: Draft) -> None:
        numbers = {"prior": defaults.PRIOR, "prior_is_default": True}
        draft.add(Skill, self.model_dump(exclude={"op", "after"}) | numbers, self.after)


class AddQuestion(Entry):
    op: Literal["add_question"] = "add_question"
    id: StrictStr
    label: StrictStr = ""
    position: Pair | None = None
    after: StrictStr | None = None
    """The question that it follows in the test. By default it comes last."""

    def change(self, draft: Draft) -> None:
        gate = {"gate": defaults.GATE, "gate_is_default": True}
        leak = {"leak": defaults.LEAK, "leak_is_default": True}
        draft.add(Question, self.model_dump(exclude={"op", "after"}) | gate | leak, self.after)


class AddLink(Entry):
    """Link a skill to its child `question`, which may also be another skill."""

    op: Literal["add_link"] = "add_link"
    question: StrictStr
    skill: StrictStr

    def change(self, draft: Draft) -> None:
        child, skill = draft.node(self.question), draft.skill(self.skill)
        if any(link.skill == skill.id for link in child.links):
            raise ModelError(f"“{skill.label}” is already linked to “{child.label}”")
        if isinstance(child, Skill):
            _refuse_cycle(draft, child, skill)
        value = defaults.of(child, Lambda(child.id, skill.id))
        link = validated(Link, {"skill": skill.id, "lambda": value, "lambda_is_default": True})
        draft.change(child.id, links=(*child.links, link))


def _refuse_cycle(draft: Draft, child: Skill, skill: Skill) -> None:
    links = {child.id: [skill.id]} | {
        other.id: [link.skill for link in other.links]
        for other in draft.skills.values()
        if other is not child
    }
    if cycle := find_cycle(links):
        path = cycle_path([f"“{draft.skills[member].label}”" for member in cycle])
        raise ModelError(f"that link would make a skill build on itself: {path}")


class SetSteps(Entry):
    """Make questions the marks of the graded question `id`, which is added if it is new.

    With no steps the graded question goes, and its steps stay as ordinary questions.
    """

    op: Literal["set_steps"] = "set_steps"
    id: StrictStr
    steps: tuple[StrictStr, ...]
    label: StrictStr = ""
    order: Order | None = None

    def change(self, draft: Draft) -> None:
        if self.id not in draft.graded:
            draft.add(Graded, self.model_dump(exclude={"op"}, exclude_none=True))
        elif self.steps:
            old = draft.graded[self.id]
            draft.change(
                self.id, steps=self.steps, label=self.label or old.label, order=self.order or old.order
            )
        else:
            draft.remove(self.id)


class Delete(Entry):
    """Remove skills, questions and links. A node takes its links with it, a graded question its steps."""

    op: Literal["delete"] = "delete"
    nodes: tuple[StrictStr, ...] = ()
    links: tuple[Lambda, ...] = ()

    def change(self, draft: Draft) -> None:
        for link in self.links:
            draft.link(link.question, link.skill)
        gone, links = {draft.entry(node).id for node in self.nodes}, set(self.links)
        for question in list(draft.graded.values()):
            steps = [step for step in question.steps if step not in gone]
            if question.id in gone or not steps:
                gone |= {question.id, *steps}
            elif len(steps) < len(question.steps):
                draft.change(question.id, steps=steps)
        draft.delete(gone, links)


class Move(Entry):
    """A graded question stands where its first mark does. The others are then placed by the layout."""

    op: Literal["move"] = "move"
    positions: dict[StrictStr, Pair]

    def change(self, draft: Draft) -> None:
        for node, position in self.positions.items():
            first, *others = draft.graded[node].steps if node in draft.graded else [node]
            draft.change(first, position=position)
            for step in others:
                draft.change(step, position=None)


class Rename(Entry):
    op: Literal["rename"] = "rename"
    id: StrictStr
    label: StrictStr

    def change(self, draft: Draft) -> None:
        draft.change(self.id, label=self.label)


class RenameModel(Entry):
    op: Literal["rename_model"] = "rename_model"
    name: StrictStr

    def change(self, draft: Draft) -> None:
        draft.heading["name"] = self.name
