"""Skills that the answers tie together, and the ranges that bear on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from noisygate.model import Lambda, Leak, Model, Parameter, Prior, Question, Range

Ranges = Mapping[Parameter, Range]
Corner = dict[Parameter, float]
Switch = dict[Parameter, tuple[float, float]]
"""Parameters that move together, each with a choice of two values, one for each position."""


def ranges_of(model: Model) -> dict[Parameter, Range]:
    """Every range that is wider than a point."""
    spans = ((parameter, setting.range) for parameter, setting in model.settings())
    return {parameter: span for parameter, span in spans if span and span[0] < span[1]}


def corner_at(switch: Switch, position: int) -> Corner:
    return {parameter: choice[position] for parameter, choice in switch.items()}


def touches_certainty(choice: tuple[float, float]) -> bool:
    return 0 in choice or 1 in choice


@dataclass(frozen=True)
class Answer:
    """An answered question, with those of its skills that can affect it."""

    question: Question
    right: bool
    skills: tuple[str, ...]
    is_known: bool = True
    """False for a step behind marks in any order, where `right` is only a guess."""

    @property
    def is_plain(self) -> bool:
        """Whether its numbers push a known way."""
        return self.is_known and self.question.floor is None

    @property
    def distinguished(self) -> bool:
        return self.right == self.question.distinguished_answer

    @property
    def leak(self) -> Leak:
        return Leak(self.question.id)

    def link(self, skill: str) -> Lambda:
        return Lambda(self.question.id, skill)


@dataclass(frozen=True, eq=False)
class Cluster:
    """No range outside a cluster bears on its skills. `values` holds every parameter that does."""

    ranges: Ranges
    skills: list[str]
    answers: list[Answer]
    values: Corner

    @cached_property
    def ranged(self) -> list[Parameter]:
        return [parameter for parameter in self.values if parameter in self.ranges]

    def oriented(self, parameter: Parameter, rising: bool) -> Switch:
        """The parameter's range, if it has one, with the end that lowers the posterior first."""
        if parameter not in self.ranges:
            return {}
        low, high = self.ranges[parameter]
        return {parameter: (low, high) if rising else (high, low)}

    def raising(self, skill: str) -> Switch:
        """The ranges nearest to a skill, turned the way that usually raises it. A start for a search."""
        switch = self.oriented(Prior(skill), rising=True)
        for answer in self.answers:
            switch |= (
                self.oriented(answer.link(skill), rising=not answer.right) if skill in answer.skills else {}
            )
        return switch

    def switches(self, skill: str) -> tuple[Switch, list[Switch]]:
        """The ranges whose direction for a skill is settled, here none, and the open ones."""
        return {}, self.open_switches({})

    def open_switches(self, settled: Switch) -> list[Switch]:
        return [self.oriented(parameter, True) for parameter in self.ranged if parameter not in settled]
