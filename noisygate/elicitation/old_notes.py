"""Reading what versions 1 and 2 said in notes. Nothing else looks inside a note.

There, a number that was not set by hand has a note that ends with a line such as "Worked out as 0.2341 from
an overall share of 65%." The line counts only while the number still has that value.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from noisygate.elicitation.changes import extremes, with_nodes, with_settings
from noisygate.elicitation.implications import OverallShare
from noisygate.elicitation.skill_correlation import left_out, strength
from noisygate.model import Judged, Model, Node, Origin, Parameter, Prior, Question, Setting, Share, Skill
from noisygate.model.entries import WORKED_OUT
from noisygate.model.judgements import guess_of, options_of
from noisygate.model.network import details_of, settings_of
from noisygate.model.structure import ability_link

_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]\d+)?"
_LINE = re.compile(r"(?:\A|\n)Worked out as (\S+) from (.+)\.\s*\Z")
_SHARE = re.compile(rf"an overall share of ({_NUMBER})%")
_TOGETHER = "how strongly skills go together"
_VOICE = re.compile(rf"({_NUMBER}%?) \(([^()]+)\)(?: × ({_NUMBER}))?")
_CLASS = re.compile(
    r"the answers of (?P<learners>\d[\d,]{0,14}) learners?"
    rf"(?: \(class (?P<digest>\w{{1,32}})\) and the (?P<kind>default|earlier) (?P<said>{_NUMBER}%?).*)?"
)
_PLACES = 9


def upgraded(model: Model) -> Model:
    """The same numbers, with what their notes say as fields. Without such notes, the model itself."""
    if model.version > 2:
        return model
    noted = [node for node in model.nodes if any(map(_LINE.search, details_of(node, "note")))]
    if not noted:
        return model
    origins = [_origin(setting) for _, setting in model.settings()]
    digests = (found["digest"] for each in origins if (found := _CLASS.fullmatch(each)) and found["digest"])
    is_together = _TOGETHER in origins and model.general_ability is not None and not left_out(model)
    heading = {"classes": tuple(dict.fromkeys(digests)), "together": strength(model) if is_together else None}
    chosen = [one for one in model.questions if options_of(one)]
    nodes = {node.id: node for node in (*noted, *chosen)}.values()
    return with_nodes(model, *(_read(model, node, is_together) for node in nodes)).model_copy(update=heading)


def _origin(setting: Setting) -> str:
    line = _LINE.search(setting.note)
    return line[2] if line and line[1] == f"{setting.value:.4g}" and not setting.is_default else ""


def _read(model: Model, node: Node, is_together: bool) -> Node:
    old = dict(settings_of(node))
    new = {each: _setting(each, setting, is_together) for each, setting in old.items()}
    said = (_SHARE.fullmatch(_origin(setting)) for setting in old.values())
    share = next((Setting(_chance(f"{found[1]}%")) for found in said if found), None)
    if isinstance(node, Question):
        options = options_of(with_settings(node, new))
        if options and new[guess := guess_of(node)].source == "set" and not new[guess].range:
            new[guess] = replace(new[guess], origin=WORKED_OUT)
            node = node.model_copy(update={"options": options})
    elif share or is_together:
        share = _skill_share(model, node, new, share)
    return with_settings(node, new).with_setting(Share.key, share)


def _skill_share(
    model: Model, skill: Skill, new: dict[Parameter, Setting], share: Setting | None
) -> Setting | None:
    """A skill that only goes with the others kept its share as a prior and a λ, which are now worked out."""
    prior, link = Prior(skill.id), ability_link(model, skill)
    is_plain = (
        link and len(skill.links) == 1 and new[link].origin == WORKED_OUT and new[prior].source == "set"
    )
    if not (share or is_plain):
        return None
    own: list[Parameter] = [prior, link] if link else [prior]
    overall = OverallShare(model, skill)
    value = share.value if share else round(overall.now, _PLACES)
    ends = [round(end, _PLACES) for end in extremes(model, own, overall.under) or ()]
    note = new[prior].note
    new[prior] = replace(new[prior], note="", is_default=False, origin=WORKED_OUT)
    return Setting(value, (min(value, *ends), max(value, *ends)) if ends else None, note)


def _setting(parameter: Judged, old: Setting, is_together: bool) -> Setting:
    plain, origin = replace(old, note=_LINE.sub("", old.note)), _origin(old)
    if origin == _TOGETHER:
        return replace(plain, origin=WORKED_OUT if is_together else None)
    if _SHARE.fullmatch(origin):
        # A range on such a number was given by hand, and is about the value that it has.
        return plain if old.range else replace(plain, origin=WORKED_OUT)
    with suppress(ValidationError):  # Anyone can edit a note.
        if origin.startswith("pooling "):
            return replace(
                plain, origin=Origin.model_validate({"kind": "pooled", "voices": [*_voices(origin)]})
            )
        if found := _CLASS.fullmatch(origin):
            return replace(plain, origin=_fitted(parameter, old.value, found))
    return old if origin else plain


def _voices(origin: str) -> Iterator[dict[str, Any]]:
    for value, name, weight in _VOICE.findall(origin):
        yield {"name": name, "value": _chance(value), "weight": float(weight or 1)}


def _fitted(parameter: Judged, value: float, found: re.Match[str]) -> Origin:
    """The note counts the class. Every learner bears on a prior, and about half on any other number."""
    tosses = int(found["learners"].replace(",", "")) / (1 if isinstance(parameter, Prior) else 2)
    said = _chance(found["said"]) if found["kind"] == "earlier" else None
    return Origin(kind="fitted", tosses=tosses, heads=value * tosses, said=said)


def _chance(text: str) -> float:
    """
    >>> _chance("7%"), _chance("0.07")
    (0.07, 0.07)
    """
    return min(round(float(text.removesuffix("%")) / (100 if text.endswith("%") else 1), 15), 1.0)
