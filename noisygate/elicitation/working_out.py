"""Every number that nobody set follows from the drawing and from what the expert said.

`revise` is the way from one model to the next. It works a node out afresh whenever something that bears on it
has changed, and never from its earlier numbers, so the order of entry leaves no trace. The other nodes stay
as they are, whatever wrote them.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from math import inf
from typing import Any

from noisygate.elicitation.changes import Values, extremes, with_nodes, with_settings
from noisygate.elicitation.implications import OverallShare
from noisygate.elicitation.match_share import MODERATE_SHIFT, ShareSolver, find_root, guess_for, shifted
from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.skill_correlation import FULL_GAP, STRONG, AbilityCount, lambda_for, strength
from noisygate.errors import ModelError
from noisygate.model import (
    Floor,
    Graded,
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
    defaults,
)
from noisygate.model.edits import Batch, Edit, SetNumber, SetValue, apply
from noisygate.model.entries import WORKED_OUT
from noisygate.model.judgements import is_by_hand, share_of
from noisygate.model.network import settings_of
from noisygate.model.structure import ability_link, marks_before, questions_in_order

MOST_TOGETHER = 500
"""Skills in a model in which they go together."""

_PLACES = 9
"""Fewer than the solver's, so that a share comes back as it was typed."""


def revise(model: Model, edit: Edit) -> Model:
    """The model after an edit, with all that follows from it. Raises ModelError as `apply` does."""
    before = upgraded(model)
    return worked_out(apply(before, edit), before, edit)


def worked_out(drawn: Model, before: Model, edit: Edit | None = None, afresh: Collection[str] = ()) -> Model:
    """`drawn` is `before` after the edit. Without an edit, each prior is taken to suit its skill's links.

    The nodes in `afresh` are worked out even if nothing has changed for them.
    """
    parts = edit.edits if isinstance(edit, Batch) else (edit,)
    places = (part.parameter for part in parts if isinstance(part, SetValue | SetNumber))
    stated = {place.node for place in places if isinstance(place, Prior | Share)}
    model = _with_ability(drawn, before)
    model = with_nodes(model, *_restated(model, drawn, before if edit else drawn, stated))
    # A share that is typed again mends numbers that another program or an older release left beside it.
    again = {
        part.parameter.node
        for part in parts
        if isinstance(part, SetValue) and isinstance(part.parameter, Share)
    }
    return model if max(model.version, before.version) < 3 else _solved(model, before, {*afresh, *again})


def wanted_share(model: Model, node: Node) -> Setting | None:
    """A node's own share, or for a mark what the average of its question gives it."""
    whole = model.graded_with(node.id)
    if (own := share_of(node)) or whole is None or (average := share_of(whole)) is None:
        return own
    value, *ends = (_share_of_mark(whole, node.id, each) for each in (average.value, *(average.range or ())))
    return replace(average, value=value, range=(ends[0], ends[1]) if ends else None)


def _share_of_mark(whole: Graded, step: str, average: float) -> float:
    """The marks are equally hard. In order, that is for those who reach them."""
    if whole.order == "any" or average in (0, 1):
        return average
    places = range(1, len(whole.steps) + 1)
    shift, _ = find_root(
        lambda by: sum(shifted(0.5, by) ** place for place in places) / len(places) - average
    )
    return shifted(0.5, shift) ** (whole.steps.index(step) + 1)


def _with_ability(model: Model, before: Model) -> Model:
    """With the links that the strength of going together calls for. Their numbers come later."""
    if model.together is None:
        return model
    ability, skills = model.general_ability, list(model.skills)
    if not model.together:
        if ability is None:
            return model
        skills = [_linked(one, [link for link in one.links if link.skill != ability.id]) for one in skills]
        return model.model_copy(update={"skills": tuple(one for one in skills if one.id != ability.id)})
    if len(model.reported_skills) > MOST_TOGETHER and model.together != before.together:
        raise ModelError(f"skills can go together only in a model with at most {MOST_TOGETHER} of them")
    if ability is None:
        skills.append(ability := _new_ability(model))
    link = Link.model_validate({"skill": ability.id, "lambda": 1.0, "lambda_origin": WORKED_OUT})

    # The first word on the strength is also about the λs of an ability that was there already.
    was_there = before.together is None and any(one.id == ability.id for one in before.skills)
    drawn_by_hand = {child.id for child in before.children(ability.id)} if was_there else set()

    def joined(skill: Skill) -> Skill:
        others = [one for one in skill.links if one.skill != link.skill]
        is_linked = len(others) < len(skill.links) and skill.id not in drawn_by_hand
        return skill if is_linked or skill.auxiliary else _linked(skill, [*others, link])

    linked = tuple(map(joined, skills))
    return model if linked == model.skills else Model.model_validate(model.as_written() | {"skills": linked})


def _linked(skill: Skill, links: Sequence[Link]) -> Skill:
    return skill if tuple(links) == skill.links else skill.model_copy(update={"links": tuple(links)})


def _new_ability(model: Model) -> Skill:
    taken = {entry.id for entry in (*model.nodes, *model.graded)}
    names = (f"ability_{number}" if number > 1 else "ability" for number in count(1))
    name = next(name for name in names if name not in taken)
    return Skill(id=name, label="General ability", auxiliary=True, prior=STRONG, prior_origin=WORKED_OUT)


def _restated(model: Model, drawn: Model, before: Model, stated: Collection[str]) -> Iterator[Skill]:
    """A prior holds for learners with certain links. When those change, it is kept as the overall share."""
    known = {skill.id for skill in before.skills}
    for skill in model.reported_skills:
        then = before if skill.id in known and skill.id not in stated else drawn
        old, prior, new = then.skill(skill.id), skill.setting(Prior.key), skill
        is_same = _drawing(old) == _drawing(skill) and (then.together == model.together or not skill.links)
        if not is_same and skill.share is None and (is_by_hand(prior) or prior.evidence):
            new = skill.with_setting(Share.key, _as_share(then, old))
            new = new.with_setting(Prior.key, Setting.default(defaults.PRIOR))
        if new.share is not None and not new.links:
            share = new.setting(Share.key)
            notes = "\n".join(filter(None, [share.note, new.prior_note]))
            new = new.with_setting(Prior.key, replace(share, note=notes)).with_setting(Share.key, None)
        if new is not skill:
            yield new


def _drawing(node: Node) -> tuple[str, set[str]]:
    return node.gate if node.links else "", {link.skill for link in node.links}


def _as_share(model: Model, skill: Skill) -> Setting:
    prior = replace(skill.setting(Prior.key), is_default=False)
    if not skill.links:
        return prior
    overall, link = OverallShare(model, skill), ability_link(model, skill)
    span = extremes(model, [Prior(skill.id), *([link] if link else [])], overall.under)
    value, *ends = (round(each, _PLACES) for each in (overall.now, *(span or ())))
    return Setting(value, (min(value, *ends), max(value, *ends)) if ends else None, prior.note)


def _solved(model: Model, before: Model, afresh: Collection[str]) -> Model:
    """Each node comes after all that it depends on."""
    old, moved, gap = {node.id: node for node in before.nodes}, set[str](), FULL_GAP * strength(model)
    questions: dict[str, Question] = {}
    nodes: list[Node] = [*model.skills_in_order, *questions_in_order(model)]
    for node in nodes:
        was, earlier = old.get(node.id), marks_before(model, node.id)
        is_asked = was is None or node.id in afresh or _brief(model, node) != _brief(before, was)
        inputs = [*earlier, *(link.skill for link in node.links)]
        if (
            was
            and not is_asked
            and moved.isdisjoint(inputs)
            and (was is node or _numbers(was) == _numbers(node))
        ):
            continue
        moved.add(node.id)
        if _keeps_its_fit(node, was, is_asked):
            continue
        steps = [questions.get(step) or model.question(step) for step in earlier]
        new = _node_worked_out(model, node, gap, steps)
        if isinstance(new, Question):
            questions[new.id] = new
        elif new is not node:
            model = with_nodes(model, new)
    return with_nodes(model, *(new for new in questions.values() if new is not model.question(new.id)))


def _brief(model: Model, node: Node) -> tuple[Any, ...]:
    """All that is asked of a node's numbers."""
    share = wanted_share(model, node)
    kind = model.together if isinstance(node, Skill) else (node.options, marks_before(model, node.id))
    return _drawing(node), share and (share.value, share.range), kind


def _numbers(node: Node) -> list[tuple[Parameter, Setting]]:
    return [(each, replace(setting, note="")) for each, setting in settings_of(node)]


def _keeps_its_fit(node: Node, was: Node | None, is_asked: bool) -> bool:
    """What a question is like carries over, however many have its skills, until more is said of it."""
    fitted = {pair for pair in _numbers(node) if pair[1].evidence and not is_by_hand(pair[1])}
    if not fitted or (isinstance(node, Skill) and not node.setting(Prior.key).evidence):
        return False
    is_new = was is None or not fitted <= set(_numbers(was))
    has_gap = any(one.is_default for each, one in settings_of(node) if not isinstance(each, Floor))
    return is_new or not (is_asked or has_gap)


def _node_worked_out(model: Model, node: Node, gap: float, earlier: Sequence[Question]) -> Node:
    old = dict(settings_of(node))
    stale: dict[Parameter, Setting | None] = {
        each: None if isinstance(each, Floor) and not setting.note else defaults.restored(node, each, setting)
        for each, setting in old.items()
        if setting.source == "worked out" and node is not model.general_ability
    }
    bare = with_settings(node, stale) if stale else node
    share = wanted_share(model, bare)
    if share and not (isinstance(bare, Skill) and bare.share is None):
        solver, most = ShareSolver(model, bare, gap, earlier), _furthest_shift(bare, share)
        found = [solver.values_for(each, most) for each in (share.value, *(share.range or ()))]
    else:
        found = _without_share(model, bare, gap)
    settings = {each: _setting(found, each, old) for each in found[0]}
    if isinstance(bare, Skill) and bare.share is None and (prior := Prior(bare.id)) in settings:
        settings[prior] = replace(settings[prior], is_default=True, origin=None)
    new = with_settings(bare, settings) if settings else bare
    return node if new == node else new


def _furthest_shift(node: Node, share: Setting) -> float:
    """A class's share is only an estimate, and is not worth a number that would make one answer decisive."""
    if not share.evidence or isinstance(node, Skill):
        return inf
    is_held = any(is_by_hand(setting) for each, setting in settings_of(node) if isinstance(each, Lambda))
    return MODERATE_SHIFT / 2 if is_held else MODERATE_SHIFT


def _without_share(model: Model, node: Node, gap: float) -> list[Values]:
    """What follows all the same: a guess from the options, and for a skill how it goes with the others."""
    if isinstance(node, Question):
        return [guess_for(node, None)]
    prior, link = node.setting(Prior.key), ability_link(model, node)
    is_unsaid = prior.is_default and not prior.range and not node.auxiliary and model.together is not None
    if link is None or is_by_hand(model.setting(link)):
        return [{Prior(node.id): defaults.PRIOR} if is_unsaid else {}]
    if is_unsaid:
        return [AbilityCount(model, link).values_at(defaults.PRIOR)]
    return [{link: lambda_for(node, each, gap)} for each in (prior.value, *(prior.range or ()))]


def _setting(found: Sequence[Values], parameter: Parameter, old: Mapping[Parameter, Setting]) -> Setting:
    """From the values at a share, and then at the ends of its range."""
    values = [each[parameter] for each in found]
    span = (min(values), max(values)) if min(values) < max(values) else None
    return Setting(values[0], span, old[parameter].note if parameter in old else "", origin=WORKED_OUT)
