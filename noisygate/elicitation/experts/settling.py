"""Where other experts differ from the user, and the edits that settle it: taking their word, or pooling."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isclose

from noisygate.elicitation.changes import Changes, with_values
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
from noisygate.elicitation.match_share import free_numbers
from noisygate.elicitation.working_out import revise
from noisygate.inference import part_bearing_on
from noisygate.model import (
    Floor,
    Graded,
    Item,
    Judged,
    Lambda,
    Link,
    Model,
    Node,
    Parameter,
    Prior,
    Question,
    Setting,
    Share,
    Skill,
    Together,
    edits,
    steps_of,
)
from noisygate.model.judgements import is_by_hand, options_of
from noisygate.model.network import parameters_of, settings_of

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


Settings = Mapping[Judged, Setting | None]
"""None removes a link, a floor or a share."""


def pooling(me: Expert, differences: Iterable[NumberDifference]) -> Changes:
    return _changes(me, {}, {each.parameter: each.pooled for each in differences})


def can_take(difference: Difference, expert: Expert) -> bool:
    if isinstance(difference, ShapeDifference):
        return expert in difference.dissenters
    mine, *others = difference.opinions
    theirs = next((one for one in others if one.expert is expert), None)
    # Taking it would throw away a number that somebody set for one that nobody did.
    is_silent = theirs is None or not (expert.is_earlier or theirs in difference.counted)
    return theirs is not None and not is_silent and theirs.setting != mine.setting


def taking(me: Expert, expert: Expert, differences: Iterable[Difference]) -> Changes:
    """A gate or a skill's links come with the numbers that were set for them. A share is taken by itself."""
    wanted = [each for each in differences if can_take(each, expert)]
    settings = {
        each.parameter: None
        if opinion.is_absent or (opinion.is_silent and isinstance(each.parameter, Share | Together))
        else opinion.setting
        for each in wanted
        if isinstance(each, NumberDifference)
        for opinion in each.opinions
        if opinion.expert is expert
    }
    nodes = with_what_they_need(
        me, expert, [each.node for each in wanted if isinstance(each, ShapeDifference)]
    )
    return _changes(me, nodes, settings)


def adopting(me: Expert, expert: Expert, entry_id: str) -> Changes:
    """Add a question that only the expert has, or a skill with its links to the user's questions."""
    model = expert.model
    if isinstance(expert.nodes.get(entry_id), Skill):
        links = {
            Lambda(child.id, entry_id): model.setting(Lambda(child.id, entry_id))
            for child in model.children(entry_id)
            if isinstance(me.nodes.get(child.id), Question) and fits(expert, child.id, shape_of(me, child.id))
        }
        return _changes(me, with_what_they_need(me, expert, [entry_id]), dict(links.items()))
    item = model.item(entry_id)
    changes = _changes(me, with_what_they_need(me, expert, steps_of(item)), {})
    if isinstance(item, Graded):
        changes.make(edits.SetSteps(id=item.id, steps=item.steps, label=item.label, order=item.order))
        changes.put({} if item.share is None else {Share(item.id): item.setting(Share.key)})
    return changes


def with_what_they_need(me: Expert, expert: Expert, node_ids: Sequence[str]) -> dict[str, Node]:
    """Some of the expert's nodes, then the skills behind them that the user lacks."""
    found, waiting = dict[str, Node](), list(node_ids)
    for node_id in waiting:
        if node_id not in found:
            node = expert.nodes[node_id]
            links = tuple(link for link in node.links if link.skill != expert.worked_out_ability)
            found[node_id] = node.model_copy(update={"links": links})
            waiting += [link.skill for link in found[node_id].links if link.skill not in me.nodes]
    return found


def furthest_from(me: Expert, difference: Difference) -> list[Node]:
    """The node as the expert who is furthest from the user has it, then others that it needs or moves."""
    if isinstance(difference, NumberDifference):
        mine = difference.opinions[0].setting.value
        heard = [one for one in difference.opinions if one.expert.is_earlier or one in difference.counted]
        value = max((one.setting.value for one in heard), key=lambda value: abs(value - mine))
        if isinstance(difference.parameter, Share | Together):
            return moved_by(me.model, difference.parameter, value)
        return [with_value(me.nodes[difference.node], difference.parameter, value)]
    shape = shape_of(me, difference.node)

    def distance(expert: Expert) -> tuple[bool, int]:
        other = shape_of(expert, difference.node)
        return other.gate != shape.gate, len(other.links ^ shape.links)

    return list(with_what_they_need(me, max(difference.dissenters, key=distance), [difference.node]).values())


def moved_by(model: Model, judged: Share | Together, value: float) -> list[Node]:
    """The nodes that are worked out anew for another value, the nearest first."""
    if isinstance(judged, Share):
        below = model.children(judged.node) if isinstance(model.entry(judged.node), Skill) else []
        model = part_bearing_on(model, [judged.node, *(child.id for child in below)])
    old = {node.id: node for node in model.nodes}
    new = revise(model, edits.SetValue(parameter=judged, value=value)).nodes
    moved = [node for node in new if node != old.get(node.id)]
    return sorted(moved, key=lambda node: (node.id not in old, node.id != judged.node)) or [model.nodes[-1]]


def with_value(node: Node, parameter: Parameter, value: float) -> Node:
    """A node with another value for one number, which may be the λ of a link that it lacks."""
    if isinstance(parameter, Lambda) and all(link.skill != parameter.skill for link in node.links):
        link = Link.model_validate({"skill": parameter.skill, "lambda": value})
        return node.model_copy(update={"links": (*node.links, link)})
    return with_values(node, {parameter: value})


def _changes(me: Expert, nodes: Mapping[str, Node], settings: Settings) -> Changes:
    """Put in whole nodes, and single numbers. Links go before others come, so that none is in the way."""
    wanted: dict[Judged, Setting | None] = {}
    for node in nodes.values():
        wanted |= _in_place_of(me, node)
    wanted |= settings
    held = {each for each in me.model.parameters() if isinstance(each, Lambda)}
    links = [(each, setting) for each, setting in wanted.items() if isinstance(each, Lambda)]
    changes = Changes(me.model)
    changes.make(
        *(edit for node in nodes.values() for edit in _bare(node, is_new=node.id not in me.nodes)),
        # A share takes the place of a prior that was set by hand.
        *(
            edits.Unset(parameter=Prior(each.node))
            for each, new in wanted.items()
            if new and _is_of_skill(me, each)
        ),
        edits.Delete(links=tuple(each for each, setting in links if setting is None and each in held)),
        *(edits.AddLink(question=one.node, skill=one.skill) for one, new in links if new and one not in held),
        *(
            edits.SetNumber.to(each, setting) if setting else edits.Unset(parameter=each)
            for each, setting in wanted.items()
            if setting or not isinstance(each, Lambda)
        ),
    )
    changes.make(*(edit for each in wanted for edit in _giving_way(changes.model, each)))
    if (ability := _idle_ability(changes.model)) and not _idle_ability(me.model):
        changes.make(edits.Delete(nodes=(ability.id,)))
    return changes


def _in_place_of(me: Expert, node: Node) -> Settings:
    """The settings that turn the user's node into this one. The user's own share stays."""
    own = me.nodes.get(node.id)
    found: dict[Judged, Setting | None] = dict.fromkeys(parameters_of(own) if own else ())
    found |= {Floor(node.id): None} if isinstance(node, Question) else {}
    found |= settings_of(node)
    found.pop(Lambda(node.id, me.worked_out_ability or ""), None)
    if own is None and node.share is not None:
        found[Share(node.id)] = node.setting(Share.key)
    elif own and isinstance(node, Skill) and (node.share is not None or own.share is not None):
        del found[Prior(node.id)]
    return found


def _giving_way(model: Model, taken: Judged) -> Iterator[edits.Unset]:
    """A share cannot stand beside a prior that was set by hand, nor once no number is left to give it."""
    entry = None if isinstance(taken, Together) else model.entry(taken.node)
    if entry is None or entry.share is None or isinstance(entry, Graded):
        return
    is_by_prior = isinstance(entry, Skill) and is_by_hand(entry.setting(Prior.key))
    if is_by_prior or not free_numbers(model, entry):
        yield edits.Unset(parameter=Share(entry.id))


def _is_of_skill(me: Expert, judged: Judged) -> bool:
    return isinstance(judged, Share) and isinstance(me.nodes.get(judged.node), Skill)


def _bare(node: Node, is_new: bool) -> Iterator[edits.SingleEdit]:
    if is_new and isinstance(node, Skill):
        yield edits.AddSkill(id=node.id, label=node.label, auxiliary=node.auxiliary, gate=node.gate)
    elif is_new:
        yield edits.AddQuestion(id=node.id, label=node.label)
    if not (is_new and isinstance(node, Question) and node.gate_is_default and node.gate == "and"):
        yield edits.SetGate(question=node.id, gate=node.gate)
    if isinstance(node, Question):
        yield edits.SetOptions(question=node.id, options=node.options or 0)


def _idle_ability(model: Model) -> Skill | None:
    ability = model.general_ability if model.together is None else None
    return ability if ability and not model.children(ability.id) else None
