"""What each expert has said of one thing, and the linear pool of that.

People give shares, the strength of going together, and some numbers by hand. A default or a number that was
worked out is nobody's opinion.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import fsum

from noisygate import limits
from noisygate.elicitation.changes import tidied
from noisygate.elicitation.experts.matching import Expert
from noisygate.elicitation.experts.shapes import has_set_numbers
from noisygate.elicitation.match_share import free_numbers
from noisygate.elicitation.working_out import wanted_share
from noisygate.model import (
    Floor,
    Graded,
    Judged,
    Lambda,
    Origin,
    Parameter,
    Prior,
    Question,
    Setting,
    Share,
    Skill,
    Together,
)
from noisygate.model.entries import Voice
from noisygate.model.judgements import held, is_by_hand, share_of
from noisygate.model.network import parameters_of, settings_of


@dataclass(frozen=True, slots=True)
class Opinion:
    expert: Expert
    setting: Setting
    is_silent: bool = False
    """The expert has said nothing of it, and the setting is only what follows from the rest."""
    is_absent: bool = False
    """The expert has no such link, which is a λ of 1, or no such floor, which is one of 0."""


Opinions = tuple[Judged, list[Opinion]]


def on_going_together(experts: Sequence[Expert]) -> Iterator[Opinions]:
    said = [held(expert.model, Together()) for expert in experts]
    if any(said):
        pairs = zip(experts, said, strict=True)
        yield (
            Together(),
            [Opinion(one, it or Setting.default(0.0), not it or bool(it.evidence)) for one, it in pairs],
        )


def opinions_on(entry_id: str, holders: Sequence[Expert], alike: Sequence[Expert]) -> Iterator[Opinions]:
    """A share means the same for all `holders` of the entry, a number only for those who drew it `alike`."""
    entry = holders[0].entries[entry_id]
    if isinstance(entry, Graded):
        if any(one.entries[entry_id].share is not None for one in holders):
            yield Share(entry_id), [_on_share(one, entry_id) for one in holders]
        return
    has_share = _goes_by_share(entry_id, holders, alike)
    if has_share:
        yield Share(entry_id), [_on_share(one, entry_id) for one in holders]
    own = (each for one in alike for each in parameters_of(one.nodes[entry_id]))
    for parameter in dict.fromkeys(own):
        if not (has_share and isinstance(parameter, Prior)):
            yield parameter, [found for one in alike if (found := _on_number(one, parameter, has_share))]


def _goes_by_share(node_id: str, holders: Sequence[Expert], alike: Sequence[Expert]) -> bool:
    """Unless the numbers that were set by hand, by one expert or another, would leave nothing to work out."""
    nodes = [expert.nodes[node_id] for expert in alike]
    if isinstance(nodes[0], Skill):
        drawings = {frozenset(link.skill for link in node.links) for node in nodes}
        is_mixed = len(drawings) > 1 and any(one.model.together is not None for one in alike)
        return not nodes[0].auxiliary and (is_mixed or any(node.share is not None for node in nodes))
    by_hand = {each for node in nodes for each, setting in settings_of(node) if is_by_hand(setting)}
    free = (each for one in alike for each in free_numbers(one.model, one.nodes[node_id]))
    is_given = any(expert.nodes[node_id].share is not None for expert in holders)
    return is_given and any(each not in by_hand for each in free)


def _on_share(expert: Expert, entry_id: str) -> Opinion:
    entry = expert.entries[entry_id]
    if said := share_of(entry) if isinstance(entry, Graded) else wanted_share(expert.model, entry):
        return Opinion(expert, said)
    implied = round(expert.shares.get(entry_id, 0.0), 9)
    if isinstance(entry, Skill) and not entry.prior_is_default:
        return Opinion(expert, Setting(implied, note=entry.prior_note))
    return Opinion(expert, Setting.default(implied), is_silent=True)


def _on_number(expert: Expert, parameter: Parameter, has_share: bool) -> Opinion | None:
    node = expert.nodes[parameter.node]
    if isinstance(parameter, Lambda) and all(link.skill != parameter.skill for link in node.links):
        is_known = parameter.skill in expert.nodes and parameter.skill != expert.worked_out_ability
        return Opinion(expert, Setting(1.0), is_absent=True) if is_known else None
    if isinstance(parameter, Floor) and isinstance(node, Question) and node.floor is None:
        # Numbers that were set without a floor allow for it in other ways, so they vouch for its 0.
        is_silent = not has_set_numbers(node)
        return Opinion(expert, Setting(0.0, is_default=is_silent), is_silent, is_absent=True)
    setting = expert.model.setting(parameter)
    # Where shares cannot be pooled, the numbers that follow from an expert's share speak for it.
    speaks_for_share = not has_share and node.share is not None
    is_said = is_by_hand(setting) or speaks_for_share or (setting.evidence and not has_share)
    return Opinion(expert, setting, setting.is_default or not is_said)


def counting(judged: Judged, opinions: Sequence[Opinion]) -> list[Opinion]:
    """Those who spoke. Leaving a link out does not silence those who drew it, even without a number."""
    if any(not (one.is_silent or one.is_absent) for one in opinions):
        return [one for one in opinions if not one.is_silent]
    is_disputed = isinstance(judged, Lambda) and any(one.is_absent for one in opinions)
    is_untouched = all(one.setting.is_default or one.is_absent for one in opinions)
    return list(opinions) if is_disputed or is_untouched else [opinions[0]]


def voices_of(opinions: Sequence[Opinion]) -> list[Voice]:
    return [
        Voice(name=one.expert.name, value=one.setting.value, weight=one.expert.weight) for one in opinions
    ]


def voices_in(setting: Setting) -> tuple[Voice, ...]:
    return setting.origin.voices if setting.origin and setting.source == "pooled" else ()


def pooled(opinions: Sequence[Opinion], counted: Sequence[Opinion], voices: Sequence[Voice]) -> Setting:
    """The weighted mean of the voices, with everybody's notes, and a range that spans all who count."""
    settings = [one.setting for one in counted]
    values = [voice.value for voice in voices]
    ranges = [end for setting in settings for end in setting.range or ()]
    reach = [*values, *ranges, *(setting.value for setting in settings)]
    span = (min(reach), max(reach)) if ranges or min(reach) < max(reach) else None
    is_default = all(setting.is_default for setting in settings)
    agreed = Setting(values[0], span, _notes(opinions), is_default)
    if min(values) == max(values):
        return replace(
            agreed, origin=settings[0].origin if len({one.origin for one in settings}) == 1 else None
        )
    largest = max(voice.weight for voice in voices)
    weights = [voice.weight / largest for voice in voices]
    mean = fsum(weight * value for weight, value in zip(weights, values, strict=True)) / fsum(weights)
    origin = None if is_default else Origin(kind="pooled", voices=tuple(voices))
    return replace(agreed, value=min(max(tidied(mean), min(values)), max(values)), origin=origin)


def _notes(opinions: Sequence[Opinion]) -> str:
    """The first as it is, and each other under its author's name."""
    text = opinions[0].setting.note
    for opinion in opinions[1:]:
        if (note := opinion.setting.note) not in text:
            text = f"{text}\n{opinion.expert.name}: {note}".lstrip("\n")
    return text[: limits.NOTE_LENGTH]
