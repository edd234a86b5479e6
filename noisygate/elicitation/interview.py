"""The detailed interview: its screens, and the edits that an expert's counts out of 100 make."""

from dataclasses import dataclass, replace

from noisygate.elicitation.changes import Changes, tidied
from noisygate.elicitation.match_share import find_root, shifted
from noisygate.elicitation.meaning import meaning
from noisygate.elicitation.sheet import by_id
from noisygate.elicitation.skill_correlation import AbilityCount
from noisygate.elicitation.working_out import revise, wanted_share
from noisygate.errors import ModelError, NoisyGateError
from noisygate.inference import part_bearing_on
from noisygate.inference import shares as overall_shares
from noisygate.model import (
    Lambda,
    Model,
    Node,
    Parameter,
    Prior,
    Question,
    Range,
    Setting,
    Share,
    Skill,
    defaults,
)
from noisygate.model.edits import Batch, Edit, SetOptions, SetRange, SetValue, apply
from noisygate.model.entries import is_junction
from noisygate.model.judgements import asked_about, held, is_by_hand, is_given
from noisygate.model.network import settings_of
from noisygate.model.structure import ability_link, questions_in_order
from noisygate.model.words import amount, describe, full_label, parameter_name, quoted


@dataclass(frozen=True)
class Screen:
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


def steps(model: Model) -> list[Screen]:
    """Every skill, then every "either of", then every question."""
    ability = model.general_ability
    skills = sorted((skill for skill in model.skills if skill is not ability), key=is_junction)
    waiting = {node.id for node in model.nodes if not is_given(model, node)} - {
        one.id for one in skills if one.auxiliary
    }
    nodes: list[Node] = [*skills, *questions_in_order(model)]
    return [Screen(node.id, full_label(model, node), kind_of(node), node.id in waiting) for node in nodes]


def next_waiting(all_steps: list[Screen], after: int) -> Screen | None:
    """The first other step that is still to be given, going on from index `after` and wrapping round."""
    return next((step for step in all_steps[after + 1 :] + all_steps[:after] if step.is_waiting), None)


_ROUNDING = 1e-12
_MOVED = 1e-6


class ContradictionError(NoisyGateError):
    """Two counts for one question or skill cannot both be true."""


def state_share(
    model: Model, parameter: Parameter | Share, share: float, *, keeps_counts: bool = True
) -> Edit:
    """The edit that makes `share` of the parameter's group of learners succeed.

    For a prior the group is that of `count_meaning`. A λ means something only beside its node's other
    numbers, so when one of those changes, the λs are converted again to keep the counts given for them.
    """
    changes, summary, parameter = Changes(model), "", where_counted(model, parameter)
    if isinstance(parameter, Prior) and (link := ability_link(model, model.skill(parameter.skill))):
        count = AbilityCount(model, link)
        _put_count(changes, count, share, count.range if is_by_hand(model.setting(parameter)) else None)
        summary = f"Changed the share who have {quoted(count.skill.label)} to {amount(share, parameter)}"
    elif isinstance(parameter, Prior | Share):
        changes.make(SetValue(parameter=parameter, value=share))
    else:
        is_tied = isinstance(parameter, Lambda) and wanted_share(model, model.node(parameter.node))
        value = (_value_beside_share if is_tied else _value_for)(model, parameter, share)
        changes.make(SetValue(parameter=parameter, value=value))
    if keeps_counts and not isinstance(parameter, Lambda | Share) and _keep_counts(changes, parameter.node):
        name, now = (
            parameter_name(model, parameter),
            amount(changes.model.setting(parameter).value, parameter),
        )
        summary = summary or f"Changed the {name} to {now}, keeping its other counts"
    return changes.as_edit(summary or describe(changes.edits[0], model, changes.model))


def state_options(model: Model, question_id: str, options: int) -> Edit:
    """The edit that makes a question multiple choice, or with 0 open, and keeps its other counts."""
    changes, edit = Changes(model), SetOptions(question=question_id, options=options)
    changes.make(edit)
    _keep_counts(changes, question_id)
    return changes.as_edit(describe(edit, model, changes.model))


def state_range(model: Model, parameter: Parameter | Share, shares: Range | None) -> Edit:
    """The edit that gives a parameter the range between two shares, or none."""
    parameter = where_counted(model, parameter)
    if isinstance(parameter, Share) and held(model, parameter) is None:
        usual = SetValue(parameter=parameter, value=defaults.PRIOR)
        return Batch(edits=(usual, SetRange(parameter=parameter, range=shares)))
    if isinstance(parameter, Prior) and (link := ability_link(model, model.skill(parameter.skill))):
        return _count_range(AbilityCount(model, link), shares)
    if shares is None or isinstance(parameter, Share):
        return SetRange(parameter=parameter, range=shares)
    low, high = sorted(_value_for(model, parameter, share) for share in shares)
    value = model.setting(parameter).value
    # An end typed as the value's own count must not miss the value by a rounding error.
    low, high = (value if abs(end - value) < 1e-9 else end for end in (low, high))
    return SetRange(parameter=parameter, range=(low, high))


def where_counted(model: Model, place: Parameter | Share) -> Parameter | Share:
    """For a skill that goes together with the others and builds on none, its count is its overall share."""
    link = ability_link(model, model.skill(place.skill)) if isinstance(place, Prior) else None
    is_plain = link and len(model.skill(link.node).links) == 1 and not is_by_hand(model.setting(link))
    return Share(place.node) if is_plain else place


def change_alone(model: Model, parameter: Parameter, value: float) -> Edit:
    """The edit that changes one number and no other. The shares that were given move with it."""
    edit = SetValue(parameter=parameter, value=value)
    plain, usual, changes = apply(model, edit), revise(model, edit), Changes(model)
    changes.make(edit)
    implied = by_id(plain, overall_shares(plain))
    for node in (
        each for each in plain.nodes if list(settings_of(each)) != list(settings_of(usual.node(each.id)))
    ):
        if share := wanted_share(plain, node):
            changes.put({Share(node.id): share.moved_to(implied[node.id])})
    # What is left is tied to a share in other ways: a guess, or a λ from the general ability.
    after = revise(model, changes.as_edit())
    tied = (each for each, old in plain.settings() if abs(after.setting(each).value - old.value) > _MOVED)
    changes.put({each: plain.setting(each).moved_to(plain.setting(each).value) for each in tied})
    also = ", and the shares with it" if len(changes.edits) > 1 else ""
    return changes.as_edit(describe(edit, model, plain) + also)


def _put_count(changes: Changes, count: AbilityCount, value: float, span: Range | None) -> None:
    """As a prior, and as the λ from the general ability if that is not worked out anyway."""
    found = [count.values_at(each) for each in (value, *(span or ()))]
    for each in (count.prior, count.link):
        old, values = count.model.setting(each), [some[each] for some in found]
        if each == count.prior or is_by_hand(old):
            changes.make(SetValue(parameter=each, value=values[0]))
            changes.make(SetRange(parameter=each, range=span and (min(values), max(values))))


def _count_range(count: AbilityCount, shares: Range | None) -> Edit:
    if shares and not min(shares) - 1e-9 <= count.value <= max(shares) + 1e-9:
        value = amount(count.value, count.prior)
        raise ModelError(f"the range must contain the value, {value}; move the value first")
    changes, name = Changes(count.model), quoted(count.skill.label)
    _put_count(changes, count, count.value, shares)
    if shares is None:
        return changes.as_edit(f"Removed the range from the share who have {name}")
    low, high = (amount(share, count.prior) for share in sorted(shares))
    return changes.as_edit(f"Gave the share who have {name} the range {low} to {high}")


def _value_beside_share(model: Model, link: Parameter, count: float) -> float:
    """The λ that gives a count once the node's other numbers have moved to keep its overall share."""
    part = part_bearing_on(model, [link.node])
    sign = 1 if model.node(link.node).gate == "and" else -1

    def revised(shift: float) -> Model:
        return revise(part, SetValue(parameter=link, value=shifted(0.5, sign * shift)))

    shift, _ = find_root(lambda by: meaning(revised(by), link).share(shifted(0.5, sign * by)) - count, 1e-10)
    return _value_for(revised(shift), link, count)


def _keep_counts(changes: Changes, node_id: str) -> bool:
    """Whether any λ had to change."""
    before, after = changes.before, revise(changes.before, changes.as_edit())
    kept = dict[Parameter, Setting]()
    for link in asked_about(before, before.node(node_id)):
        setting = before.setting(link)
        if not isinstance(link, Lambda) or setting.source != "set":
            continue
        if (old := meaning(before, link)) == meaning(after, link):
            continue
        value, *limits = (
            _value_for(after, link, old.share(x)) for x in (setting.value, *(setting.range or ()))
        )
        kept[link] = replace(setting, value=value, range=(min(limits), max(limits)) if limits else None)
    changes.put(kept)
    return bool(kept)


def _value_for(model: Model, parameter: Parameter, share: float) -> float:
    means = meaning(model, parameter)
    lowest, highest = sorted((means.share_at_0, means.share_at_1))
    if isinstance(parameter, Lambda) and not lowest - _ROUNDING <= share <= highest + _ROUNDING:
        raise ContradictionError(f"{_contradiction(model, parameter, share)} Nothing was changed.")
    if highest - lowest < _ROUNDING:
        return model.setting(parameter).value
    return tidied(min(abs((share - means.share_at_0) / (means.share_at_1 - means.share_at_0)), 1.0))


def _contradiction(model: Model, link: Lambda, share: float) -> str:
    """A link's count lies between that of the learners whom no link touches and that of the decided ones."""
    node = model.node(link.node)
    skill = quoted(model.skill(link.skill).label)
    means = meaning(model, link)
    count, decided, plain = (f"{100 * each:.4g}" for each in (share, means.share_at_0, means.share_at_1))
    is_or = node.gate == "or"
    is_past_plain = abs(share - means.share_at_1) <= abs(share - means.share_at_0)
    outcome = "get it right" if isinstance(node, Question) else means.outcome.removeprefix("still ")
    opening = f"That would have {count} of 100 {outcome} {'with' if is_or else 'without'} {skill}, but"
    if isinstance(node, Skill):
        why = "a skill cannot make it harder to have one that builds on it"
        if ability_link(model, node):
            why = f"skills go together, so those learners tend to be {'stronger' if is_or else 'weaker'}"
        bound = f"{'at least' if is_or else 'at most'} {plain}"
        return f"{opening} the first count allows {bound}: {why}. Change one of the two counts."
    if not is_past_plain and is_or:
        return (
            f"{opening} only {decided} of those who see how to do it. Give at most {decided} for that "
            f"skill, or at least {count} for seeing how."
        )
    if not is_past_plain:
        return (
            f"{opening} {decided} by guessing alone. Give at least {decided} for lacking that skill, or at "
            f"most {count} for guessing."
        )
    if is_or:
        return (
            f"{opening} {plain} by guessing without it, and having a skill cannot make a learner do worse. "
            f"Give at least {plain} for that skill, or at most {count} for guessing."
        )
    return (
        f"{opening} only {plain} with every skill, and lacking a skill cannot make a learner do better. "
        f"Give at most {plain} for lacking that skill, or at least {count} for having every skill."
    )
