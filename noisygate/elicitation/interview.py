"""The screens of the detailed interview, and what is still to be asked on each."""

from dataclasses import dataclass

from noisygate.model import Model, Node, Question
from noisygate.model.entries import is_junction
from noisygate.model.judgements import is_given
from noisygate.model.structure import questions_in_order
from noisygate.model.words import full_label


@dataclass(frozen=True)
class Step:
    """One screen of the interview: a skill, an "either of", or a question."""

    id: str
    label: str
    kind: str
    is_waiting: bool
    """Whether it has neither a share nor all its numbers. An "either of" needs none."""

    @property
    def is_skill(self) -> bool:
        return self.kind != "Question"


def kind_of(node: Node) -> str:
    return "Question" if isinstance(node, Question) else "Either of" if is_junction(node) else "Skill"


def steps(model: Model) -> list[Step]:
    """Every skill, then every "either of", then every question."""
    ability = model.general_ability
    skills = sorted((skill for skill in model.skills if skill is not ability), key=is_junction)
    waiting = {node.id for node in model.nodes if not is_given(model, node)} - {
        one.id for one in skills if one.auxiliary
    }
    nodes: list[Node] = [*skills, *questions_in_order(model)]
    return [Step(node.id, full_label(model, node), kind_of(node), node.id in waiting) for node in nodes]


def next_waiting(all_steps: list[Step], after: int) -> Step | None:
    """The first other step that is still to be given, going on from index `after` and wrapping round."""
    return next((step for step in all_steps[after + 1 :] + all_steps[:after] if step.is_waiting), None)
