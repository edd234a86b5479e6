"""The chance of some answers given only reported skills, with the auxiliary ones summed out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from noisygate.inference.arithmetic import Bools, Floats, log
from noisygate.inference.gates import chance_of
from noisygate.inference.marks import chances_of_marks, chances_won, log_chance_of_answer
from noisygate.model import Answers, Item, Model, Node, Question, Skill, steps_of

MOST_SHARED = 8


@dataclass(frozen=True)
class Blanket:
    """The Markov blanket of some unasked questions, which reaches through auxiliary skills."""

    model: Model
    steps: Sequence[Question]
    known: list[str]
    """Given these skills, no other tells anything more about the answers."""
    private: list[Skill]
    """Auxiliary skills with one child that matters, parents first. They are independent given the rest."""
    shared: list[Skill]
    """The other auxiliary skills, which are summed over."""
    witnesses: list[str]
    """Reported skills and answers that link to any of those. Marks in any order are one answer."""
    is_whole: bool
    """False if there were too many shared skills, which then count among the known."""

    @classmethod
    def of(cls, model: Model, steps: Sequence[Question], needed: Mapping[str, str]) -> Self:
        """`needed` holds the attempted questions, the reported skills, and all that those depend on.

        Each stands for itself, but for a step that is known only by marks in any order: that names its whole.
        """
        inside: dict[str, Node] = {step.id: step for step in steps}
        frontier, known = list(inside.values()), set[str]()
        while frontier:
            node = frontier.pop()
            parents = [model.skill(link.skill) for link in node.links]
            known.update(
                each.id for each in (*parents, node) if isinstance(each, Skill) and not each.auxiliary
            )
            neighbours: list[Node] = [parent for parent in parents if parent.auxiliary]
            if _is_auxiliary(node):
                neighbours += [child for child in model.children(node.id) if child.id in needed]
            elif needed.get(node.id, node.id) != node.id:
                neighbours += map(model.question, steps_of(model.item(needed[node.id])))
            frontier += [each for each in neighbours if each.id not in inside]
            inside |= {each.id: each for each in neighbours}
        if len(inside) == len(steps):
            return cls(model, steps, sorted(known), [], [], [], is_whole=True)
        private, shared = list[Skill](), list[Skill]()
        for skill in model.skills_in_order:
            if skill.auxiliary and skill.id in inside:
                uses = sum(child.id in inside for child in model.children(skill.id))
                (private if uses == 1 else shared).append(skill)
        witnesses = [
            needed[name] for name, node in inside.items() if name in needed and not _is_auxiliary(node)
        ]
        if len(shared) > MOST_SHARED:
            return cls(
                model, steps, sorted(known | {skill.id for skill in shared}), private, [], [], is_whole=False
            )
        return cls(
            model, steps, sorted(known), private, shared, list(dict.fromkeys(witnesses)), is_whole=True
        )

    def chances(
        self, item: Item, known: Mapping[str, Bools], answers: Answers, rank: int
    ) -> tuple[list[Floats], list[Floats]]:
        """Of each score on the steps, from 0 up, and of winning each step's mark.

        `known` holds arrays of at most `rank` axes, and so do the results.
        """
        has: dict[str, Bools | Floats] = dict(known)
        for digit, skill in enumerate(self.shared):
            outcomes = np.arange(2 ** len(self.shared)) >> digit & 1 == 1
            has[skill.id] = outcomes.reshape(-1, *[1] * rank)
        for skill in self.private:
            has[skill.id] = chance_of(skill, has)
        rights = [chance_of(step, has) for step in self.steps]
        scores, won = list(chances_of_marks(item, rights)), chances_won(item, rights)
        if self.shared:
            weights = self._shared_weights(has, answers)
            scores, won = ([(weights * chance).sum(axis=0) for chance in part] for part in (scores, won))
        return scores, won

    def _shared_weights(self, has: Mapping[str, Bools | Floats], answers: Answers) -> Floats:
        logs = np.zeros(())
        for name in (*(skill.id for skill in self.shared), *self.witnesses):
            if name in answers:
                logs = logs + log_chance_of_answer(self.model, name, answers[name], has)
            else:
                skill = self.model.skill(name)
                logs = logs + log(np.where(has[name], chance_of(skill, has), chance_of(skill, has, False)))
        totals = np.logaddexp.reduce(logs, axis=0)
        weights: Floats = np.exp(logs - np.where(totals > -np.inf, totals, 0))
        return weights


def _is_auxiliary(node: Node) -> bool:
    return isinstance(node, Skill) and node.auxiliary
