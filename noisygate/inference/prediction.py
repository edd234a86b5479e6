"""What each question that was not asked is likely to show.

Everything follows from the joint posterior of the skills in the question's Markov blanket. Where that would
take too long, it is estimated from draws.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import Bools, Floats, log
from noisygate.inference.arrays import arrays_of
from noisygate.inference.evidence import bearing_skills, by_step
from noisygate.inference.gates import chance_of
from noisygate.inference.joints import Joint, Scope, joints_or_draws
from noisygate.inference.marks import chances_of_marks, chances_won, in_any_order, log_chance_of_answer
from noisygate.inference.sampling.annealing import Draws
from noisygate.model import Answers, Graded, Item, Model, Node, Question, Skill, steps_of

MOST_SHARED = 8


@dataclass(frozen=True)
class Prediction:
    """What one more answer is likely to be, and to tell. `predict` returns these, and has an example."""

    chance_right: float
    """For a step, the chance of attempting it and getting it right. For a graded question, of full marks."""
    information: float
    """The mutual information of the answer and the whole profile of skills, given the answers so far.

    It is how many bits the entropy of the profile is expected to fall by: at most 1 unless there are marks.
    """
    exact: bool
    chance_right_error: float = 0.0
    """The standard error. Like the next, it is 0 where the prediction is exact."""
    information_error: float = 0.0
    chance_of_marks: tuple[float, ...] = field(default=(), repr=False)
    """Of a graded question, for 0 marks and up."""


def predict(model: Model, answers: Answers) -> dict[str, Prediction]:
    """A prediction for each question that can still be asked.

    Parameters
    ----------
    model, answers
        As for `infer`, whose errors it also raises.

    Returns
    -------
    dict
        By id, in the order of the test. A graded question is followed by its steps. In fixed order, a step
        after a wrong one is never reached, and is left out.

    Examples
    --------
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "long", "prior": 0.5}],
    ...     "questions": [{"id": "q", "gate": "and", "links": [{"skill": "long", "lambda": 0}]}],
    ... })
    >>> found = predict(model, {})["q"]
    >>> found.chance_right, found.information
    (0.5, 1.0)
    """
    arrays, given = arrays_of(model), dict[str, bool | int](by_step(model, answers))
    needed = {name: name for name in (*given, *(skill.id for skill in bearing_skills(model, answers)))}
    for name in arrays.tallies.keys() & answers.keys():
        given[name] = answers[name]
        needed |= dict.fromkeys(steps_of(model.item(name)), name)
    blankets = {
        item.id: MarkovBlanket.of(model, steps, needed)
        for item in model.items
        if (steps := _open_steps(model, item, given))
    }
    scopes = {item: tuple(sorted(map(arrays.node, blanket.known))) for item, blanket in blankets.items()}
    joints, drawn = joints_or_draws(model, answers, list(scopes.values()))

    found: dict[str, Prediction] = {}
    for item, blanket in blankets.items():
        checkpoint()
        lots = [drawn[skill] for skill in scopes[item]] if scopes[item] not in joints else []
        joint = _as_joint(scopes[item], lots) if lots else joints[scopes[item]]
        has = {model.skills[skill].id: outcomes for skill, outcomes in joint.has.items()}
        by_marks, won = blanket.chances(model.item(item), has, given, joint.chances.ndim)
        for name, chances in _answers_to_predict(model.item(item), blanket.steps, by_marks, won):
            found[name] = _prediction(chances, joint.chances, lots, name in arrays.steps, blanket.is_whole)
    return found


def _open_steps(model: Model, item: Item, given: Answers) -> list[Question]:
    steps = []
    for step in () if item.id in given else steps_of(item):
        if step not in given:
            steps.append(model.question(step))
        elif not given[step] and not in_any_order(item):
            break
    return steps


def _answers_to_predict(
    item: Item, steps: Sequence[Question], by_marks: list[Floats], won: list[Floats]
) -> Iterator[tuple[str, list[Floats]]]:
    """Each with the chances of its outcomes, the best last."""
    if isinstance(item, Graded) and len(steps) == len(item.steps):
        yield item.id, by_marks
    for step, chance in zip(steps, won, strict=True):
        yield step.id, by_marks if len(steps) == 1 else [np.maximum(1 - chance, 0), chance]


def _as_joint(scope: Scope, lots: list[Draws]) -> Joint:
    has = lots[0].has
    return Joint(
        {skill: lot.has for skill, lot in zip(scope, lots, strict=True)}, np.full(has.shape, 1 / has.size)
    )


def _prediction(
    chances: list[Floats], weights: Floats, lots: list[Draws], is_graded: bool, is_whole: bool
) -> Prediction:
    """From the chance of each outcome under each profile, and each profile's weight."""
    by_profile = np.empty((len(chances), *weights.shape))
    for row, chance in zip(by_profile, chances, strict=True):
        row[...] = chance
    noise = _entropy(by_profile)
    overall = np.minimum(by_profile.reshape(len(chances), -1) @ weights.ravel(), 1)
    information = max(float(_entropy(overall) - noise.ravel() @ weights.ravel()), 0.0)
    errors = [0.0, 0.0]
    if lots:
        means = by_profile.mean(axis=2)
        by_island = np.array([means[-1], _entropy(means) - noise.mean(axis=1)])
        each = [islands.mean_and_error(by_island)[1] for islands in {lot.islands for lot in lots}]
        errors = np.max(each, axis=0).tolist()
    if not is_whole:
        errors[1] += information  # What was found is only an upper bound.
    marks = tuple(overall.tolist()) if is_graded else ()
    return Prediction(float(overall[-1]), information, not lots and is_whole, errors[0], errors[1], marks)


def _entropy(chances: Floats) -> Floats:
    """In bits, of outcomes on the first axis."""
    bits: Floats = 0.0 - (chances * np.log2(np.maximum(chances, 1e-300))).sum(axis=0)
    return bits


@dataclass(frozen=True)
class MarkovBlanket:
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
