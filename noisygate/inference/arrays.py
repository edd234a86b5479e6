"""A model as flat arrays, which is all that the solver sees of it.

Throughout this package a node's *outcome* is 0 (lacks, wrong) or 1 (has, right), and the last axis of an
array runs over cases: learners, settings of the parameters, or anything else that is solved side by side.
An axis of length 1 there stands for every case.
"""

import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from itertools import accumulate
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from noisygate.errors import ModelError
from noisygate.inference.arithmetic import Bools, Floats, Ints
from noisygate.inference.gates import outcome_chances
from noisygate.model import Floor, Lambda, Leak, Model, Parameter, Prior
from noisygate.model.words import parameter_name

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False)
class Arrays:
    """Nodes are numbered in the model's order, the skills first. So are links."""

    skills: dict[str, int]
    questions: dict[str, int]
    """Their numbers count from 0. Add the number of skills to get the node."""
    steps: dict[str, list[int]]
    """The questions of each graded question."""
    tallies: dict[str, int]
    """The graded questions whose marks come in any order, numbered from 0. See `marks`."""
    reported: dict[str, int]
    scopes: list[list[int]]
    """The skills that each node links to."""
    link_counts: Ints
    link_skills: Ints
    acts_if_has: Bools
    """For each node, the outcome of a linked skill in which the link acts: has under OR, lacks under AND."""
    has_floor: Bools
    values: Floats
    """[parameter, 1]: each node's prior or leak, each node's floor or else 0, and each link's λ."""

    @cached_property
    def first_links(self) -> Ints:
        firsts: Ints = self.link_counts.cumsum() - self.link_counts
        return firsts

    @cached_property
    def link_nodes(self) -> Ints:
        return np.arange(len(self.scopes)).repeat(self.link_counts)

    @cached_property
    def is_parameter(self) -> Bools:
        """For each of `values`. Only the floors that no question gives are not."""
        return np.concatenate(
            [np.ones_like(self.has_floor), self.has_floor, np.ones(len(self.link_skills), bool)]
        )

    @cached_property
    def question_names(self) -> list[str]:
        return list(self.questions)

    @cached_property
    def reported_numbers(self) -> Ints:
        return np.array(list(self.reported.values()), dtype=np.intp)

    @cached_property
    def linked_skills(self) -> list[int]:
        """Those that have links of their own. Without any, the skills are independent."""
        return [skill for skill in range(len(self.skills)) if self.scopes[skill]]

    @cached_property
    def tally_scopes(self) -> list[list[int]]:
        """The skills that each tally's steps link, in rising order."""
        first = len(self.skills)
        return [
            sorted({skill for step in self.steps[name] for skill in self.scopes[first + step]})
            for name in self.tallies
        ]

    @cached_property
    def first_entries(self) -> list[int]:
        """Where each tally's table starts among them all, and last of all their total size."""
        return list(accumulate((2 ** len(scope) for scope in self.tally_scopes), initial=0))

    @cached_property
    def first_scores(self) -> list[int]:
        """The same for a list of every score of every tally."""
        return list(accumulate((len(self.steps[name]) + 1 for name in self.tallies), initial=0))

    @cached_property
    def tally_steps(self) -> Ints:
        """[2, step]: the questions that are steps of a tally, and the tally of each."""
        pairs = [(step, tally) for name, tally in self.tallies.items() for step in self.steps[name]]
        return np.array(pairs, dtype=np.intp).reshape(-1, 2).T

    @cached_property
    def tally_shapes(self) -> list[tuple[int, int]]:
        """How many steps and skills each has."""
        return [
            (len(self.steps[name]), len(self.tally_scopes[tally])) for name, tally in self.tallies.items()
        ]

    @cached_property
    def size(self) -> int:
        """About how many numbers folding keeps for one case. A table needs a few for each step and entry."""
        return len(self.values) + sum((1 + steps // 8) << skills for steps, skills in self.tally_shapes)

    @cached_property
    def rows(self) -> int:
        """Answers are laid out with a row for each question, and then one for each tally."""
        return len(self.questions) + len(self.tallies)

    def row(self, name: str) -> int:
        return self.questions[name] if name in self.questions else len(self.questions) + self.tallies[name]

    def split(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """The priors and leaks, the floors, and the λs of an array that is laid out like `values`."""
        nodes = len(self.scopes)
        return values[:nodes], values[nodes : 2 * nodes], values[2 * nodes :]

    def outcome_chances(self, values: Floats) -> tuple[Floats, Floats]:
        """[node, outcome, case], if the node's gate stays quiet and if it fires."""
        is_skill = np.arange(len(self.scopes)) < len(self.skills)
        return outcome_chances(is_skill[:, None], self.acts_if_has[:, None], *self.split(values)[:2])

    def place(self, parameter: Parameter) -> int:
        """Where a parameter lies in `values`. Raises KeyError if the model has no such parameter."""
        match parameter:
            case Prior(skill) if skill in self.skills:
                return self.skills[skill]
            case Leak(question) if question in self.questions:
                return self.node(question)
            case Floor(question) if question in self.questions and self.has_floor[self.node(question)]:
                return len(self.scopes) + self.node(question)
            case Lambda(child, skill) if child in self.questions or child in self.skills:
                node = self.node(child)
                if self.skills.get(skill) in self.scopes[node]:
                    link = int(self.first_links[node]) + self.scopes[node].index(self.skills[skill])
                    return 2 * len(self.scopes) + link
        raise KeyError(parameter)

    def node(self, name: str) -> int:
        return self.skills[name] if name in self.skills else len(self.skills) + self.questions[name]

    def links_of(self, nodes: Ints) -> Ints:
        counts = self.link_counts[nodes]
        offsets: Ints = (self.first_links[nodes] - counts.cumsum() + counts).repeat(counts)
        return offsets + np.arange(len(offsets))

    def with_ancestors(self, nodes: Iterable[int]) -> set[int]:
        """These nodes, and every skill that they depend on."""
        found = set(nodes)
        frontier = list(found)
        while frontier:
            for skill in self.scopes[frontier.pop()]:
                if skill not in found:
                    found.add(skill)
                    frontier.append(skill)
        return found


def once_per_model(compute: Callable[[Model], _T]) -> Callable[[Model], _T]:
    """Keep each result for as long as its model lives. It must not refer to the model.

    Hashing a model is deep and slow, so models are told apart by identity.
    """
    known: dict[int, _T] = {}

    @wraps(compute)
    def remembered(model: Model) -> _T:
        if id(model) not in known:
            known[id(model)] = compute(model)
            weakref.finalize(model, known.pop, id(model), None)
        return known[id(model)]

    return remembered


def values_with(model: Model, parameters: Sequence[Parameter], settings: ArrayLike) -> Floats:
    """[parameter, setting]: the model's values, with `parameters` set to each row of `settings`."""
    arrays, chosen = arrays_of(model), np.asarray(settings, dtype=float)
    values = arrays.values.repeat(len(chosen), axis=1)
    for parameter, column in zip(parameters, chosen.T, strict=True):
        model.setting(parameter)  # Explains a parameter that the model lacks.
        if len(outside := column[~((column >= 0) & (column <= 1))]):
            name = parameter_name(model, parameter)
            raise ModelError(f"the {name} is {outside[0]}, and must be between 0 and 1")
        values[arrays.place(parameter)] = column
    return values


def values_overridden(model: Model, overrides: Mapping[Parameter, float]) -> Floats:
    if not overrides:
        return arrays_of(model).values
    return values_with(model, list(overrides), [list(overrides.values())])


def reported_skill(model: Model, skill_id: str) -> int:
    """A skill's column in results."""
    if model.skill(skill_id).auxiliary:
        raise ModelError(f"skill {skill_id} is auxiliary, and so is in no result; choose another skill")
    return list(arrays_of(model).reported).index(skill_id)


@once_per_model
def arrays_of(model: Model) -> Arrays:
    skills = {skill.id: number for number, skill in enumerate(model.skills)}
    questions = {question.id: number for number, question in enumerate(model.questions)}
    nodes, in_any_order = model.nodes, [graded for graded in model.graded if graded.order == "any"]
    scopes = [[skills[link.skill] for link in node.links] for node in nodes]
    floors = [*(None for _ in skills), *(question.floor for question in model.questions)]
    values = [
        *(skill.prior for skill in model.skills),
        *(question.leak for question in model.questions),
        *(floor or 0.0 for floor in floors),
        *(link.lambda_ for node in nodes for link in node.links),
    ]
    return Arrays(
        skills=skills,
        questions=questions,
        steps={graded.id: [questions[step] for step in graded.steps] for graded in model.graded},
        tallies={graded.id: number for number, graded in enumerate(in_any_order)},
        reported={skill.id: skills[skill.id] for skill in model.reported_skills},
        scopes=scopes,
        link_counts=np.array([len(scope) for scope in scopes], dtype=np.intp),
        link_skills=np.array([skill for scope in scopes for skill in scope], dtype=np.intp),
        acts_if_has=np.array([node.gate == "or" for node in nodes], dtype=bool),
        has_floor=np.array([floor is not None for floor in floors], dtype=bool),
        values=np.array(values, dtype=float)[:, None],
    )
