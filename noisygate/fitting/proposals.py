"""What calibrating would change in the things that the expert said, and the edit that keeps some of it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

from noisygate.elicitation.sheet import by_id
from noisygate.fitting.calibration import count_answers
from noisygate.inference import shares
from noisygate.model import Item, Judged, Model, Node, Setting, Share, Skill, Together, steps_of
from noisygate.model.edits import AddLink, AddSkill, Batch, CountClass, SetNumber, SingleEdit
from noisygate.model.judgements import held, is_by_hand, share_key, share_of
from noisygate.model.network import settings_of

if TYPE_CHECKING:
    import pandas as pd

_LEAST_MOVE = 0.005


@dataclass(frozen=True)
class Proposal:
    judged: Judged
    own: Setting | None
    """What the model has now. None if nobody has given it."""
    value: float
    """Once calibrated."""
    observed: float | None = None
    """The share in the class itself. That of a skill is the learners' average chance of having it."""

    @property
    def surprise(self) -> float:
        return (
            abs((self.value if self.observed is None else self.observed) - self.own.value)
            if self.own
            else 0.0
        )


def proposals(model: Model, calibrated: Model, table: pd.DataFrame, mastery: pd.DataFrame) -> list[Proposal]:
    """The biggest surprises first. `mastery` is the class's, under the calibrated numbers."""
    counts = count_answers(model, table)
    observed = {name: count.right / count.asked for name, count in counts.items() if count.asked}
    observed |= {str(name): float(value) for name, value in mastery.mean().dropna().items()}
    implied, found = by_id(calibrated, shares(calibrated)), []
    if model.together is None and calibrated.together is not None:
        found.append(Proposal(Together(), None, calibrated.together))
    for entry in _rows(model):
        parts = steps_of(entry)
        seen = [observed[name] for name in parts if name in observed]
        if seen and any(
            _is_new(share_of(calibrated.node(name)), share_of(model.node(name))) for name in parts
        ):
            found.append(Proposal(Share(entry.id), share_of(entry), implied[entry.id], fmean(seen)))
    for node in model.nodes:
        for each, own in settings_of(node):
            new = held(calibrated, each)
            is_own_number = new and is_by_hand(new) and each.key != share_key(node)
            if new and is_own_number and abs(new.value - own.value) >= _LEAST_MOVE:
                found.append(Proposal(each, own, new.value))
    return sorted(found, key=lambda one: -one.surprise)


def _rows(model: Model) -> Iterator[Skill | Item]:
    """Marks stay together until the expert tells them apart."""
    yield from model.reported_skills
    for item in model.items:
        steps = [model.question(step) for step in steps_of(item)]
        is_told_apart = any(one.share is not None and _said(one) is not None for one in steps)
        yield from steps if is_told_apart else [item]


def _said(node: Node) -> float | None:
    evidence = node.setting(Share.key).evidence
    return evidence.said if evidence else node.share


def _is_new(new: Setting | None, old: Setting | None) -> bool:
    """Whether a share rests on answers that it did not have."""
    if not (new and new.evidence and new.evidence.tosses):
        return False
    if not (old and old.evidence):
        return True
    return new.evidence.tosses > old.evidence.tosses or abs(new.value - old.value) >= _LEAST_MOVE


def keeping(model: Model, calibrated: Model, left: Collection[Judged], summary: str) -> Batch:
    """The edit that gives the model its calibrated numbers, but for the proposals that are `left`."""
    apart = {name for each in left if isinstance(each, Share) for name in steps_of(model.entry(each.node))}
    edits: list[SingleEdit] = [CountClass(digests=calibrated.classes)]
    ability, is_together = calibrated.general_ability, Together() not in left
    if is_together and ability and model.together is None and calibrated.together is not None:
        edits += [
            AddSkill(id=ability.id, label=ability.label, auxiliary=True),
            *(AddLink(question=child.id, skill=ability.id) for child in calibrated.children(ability.id)),
            SetNumber(parameter=Together(), value=calibrated.together, origin=calibrated.together_origin),
        ]
    for node in calibrated.nodes:
        # Without the general ability a skill's numbers would mean something else, so only its share is kept.
        has_numbers = is_together or not isinstance(node, Skill) or (node.auxiliary and node is not ability)
        settings: dict[Judged, Setting] = dict(settings_of(node)) if has_numbers else {}
        if node.id in apart:
            settings = {
                each: one for each, one in settings.items() if is_by_hand(one) and each.key != share_key(node)
            }
        elif node.share is not None:
            settings[Share(node.id)] = node.setting(Share.key)
        edits += [SetNumber.to(each, one) for each, one in settings.items() if each not in left]
    return Batch(edits=tuple(edits), summary=summary)
