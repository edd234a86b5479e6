"""Where other experts differ from the first, who is the user."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isclose

from noisygate.elicitation.experts.matching import Expert, matched
from noisygate.elicitation.experts.opinions import (
    Opinion,
    Opinions,
    counting,
    on_going_together,
    opinions_on,
    pooled,
    voices_in,
    voices_of,
)
from noisygate.elicitation.experts.shapes import Clash, fits, shape_of, with_common_marks
from noisygate.model import Item, Judged, Lambda, Question, Setting, Skill
from noisygate.model.judgements import options_of

# Version 2 kept the terms of a pool to six digits.
_ROUNDING = 1e-5


@dataclass(frozen=True)
class NumberDifference:
    parameter: Judged
    opinions: tuple[Opinion, ...]
    """The user's comes first."""
    counted: tuple[Opinion, ...]
    """Those that a pool would count."""

    @property
    def node(self) -> str:
        return self.parameter.node

    @cached_property
    def pooled(self) -> Setting:
        """Where the user's number is a pool already, nobody in it counts twice: their latest word counts."""
        mine, *others = self.counted
        earlier = voices_in(mine.setting) if mine is self.opinions[0] else ()
        voices = {voice.name: voice for voice in earlier}
        for voice in voices_of(others if earlier else self.counted):
            voices[voice.name] = voices.get(voice.name, voice).model_copy(update={"value": voice.value})
        return pooled(self.opinions, self.counted, list(voices.values()))

    @property
    def can_pool(self) -> bool:
        """An earlier point of the history is no second opinion."""
        return any(one.expert is not self.opinions[0].expert for one in self.counted)

    @property
    def is_pooled(self) -> bool:
        mine = self.opinions[0].setting
        if not voices_in(mine):
            return False
        ends = zip(mine.range or (), self.pooled.range or (), strict=False)
        return all(isclose(*pair, rel_tol=_ROUNDING) for pair in [(mine.value, self.pooled.value), *ends])


@dataclass(frozen=True)
class ShapeDifference:
    node: str
    experts: tuple[Expert, ...]
    """All who have the node. The user comes first."""
    dissenters: tuple[Expert, ...]


Difference = NumberDifference | ShapeDifference


@dataclass(frozen=True, eq=False)
class Comparison:
    experts: list[Expert]
    """Matched to the user, who comes first."""
    clashes: list[Clash]

    @classmethod
    def of(cls, experts: Sequence[Expert]) -> "Comparison":
        return cls(*with_common_marks(matched(experts), lambda _: 0))

    def differences(
        self, borrowed: Mapping[Judged, Setting] | None = None, among: Collection[str] | None = None
    ) -> Iterator[Difference]:
        """In the model's order. A number that is still as it was `borrowed` is not the user's own opinion."""
        me = self.experts[0]
        found: list[Opinions | ShapeDifference] = [*on_going_together(self.experts)]
        for name in (each for each in me.entries if among is None or each in among):
            found += self._at(name)
        for one in found:
            if isinstance(one, ShapeDifference):
                yield one
            elif (opinions := one[1])[0].expert is me and _differ(*one):
                is_borrowed = borrowed is not None and _is_echo(opinions, borrowed.get(one[0]))
                voting = [each for each in opinions[is_borrowed:] if not each.expert.is_earlier]
                yield NumberDifference(
                    one[0], tuple(opinions), tuple(counting(one[0], voting or opinions[:1]))
                )

    def _at(self, name: str) -> Iterator[Opinions | ShapeDifference]:
        me, holders = self.experts[0], [expert for expert in self.experts if name in expert.entries]
        alike = holders
        if name in me.nodes:
            shape, node = shape_of(me, name), me.nodes[name]
            # A guess of 25% that was set by hand agrees with four options.
            shape = shape._replace(options=options_of(node)) if isinstance(node, Question) else shape
            alike = [expert for expert in holders if expert is me or fits(expert, name, shape)]
        if dissenters := tuple(expert for expert in holders if expert not in alike):
            yield ShapeDifference(name, tuple(holders), dissenters)
        abilities = {expert.worked_out_ability for expert in self.experts}
        for judged, opinions in opinions_on(name, holders, alike):
            is_derived = isinstance(judged, Lambda) and judged.skill in abilities
            if not (is_derived and all(one.is_silent or one.is_absent for one in opinions)):
                yield judged, opinions

    def only_in(self, expert: Expert, other: Expert) -> list[Skill | Item]:
        """The skills and questions that one expert has and another lacks. Clashes are not among them."""
        known = {*other.nodes, *(one.id for one in other.model.graded)}
        known |= {clash.kept[1].id for clash in self.clashes if clash.left_out[0].name == other.name}
        entries: tuple[Skill | Item, ...] = (*expert.model.reported_skills, *expert.model.items)
        return [entry for entry in entries if entry.id not in known]


def _is_echo(opinions: Sequence[Opinion], borrowed: Setting | None) -> bool:
    mine, *others = opinions
    return mine.setting == borrowed and any(
        one.setting == borrowed and not one.expert.is_earlier for one in others
    )


def _differ(judged: Judged, opinions: Sequence[Opinion]) -> bool:
    """A colleague's silence is no opinion, but what the user has said since an earlier point is a change."""
    counted = counting(judged, opinions)

    def said(opinion: Opinion) -> object:
        return (
            None if opinion.is_silent else (opinion.setting.value, opinion.setting.range, opinion.is_absent)
        )

    mine, *others = opinions
    return any(said(one) != said(mine) for one in others if one.expert.is_earlier or one in counted)
