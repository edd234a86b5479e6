"""Edits that make and dissolve an "either of", and what every edit owes to the junctions that exist.

Where λs were set by hand, both edits keep the chances of a learner with all the alternatives and of one with
none, wherever any alternative serves fully. Other λs start as those of any new link.
"""

from collections import Counter
from collections.abc import Iterable
from math import prod
from typing import Any, Literal

from pydantic import StrictStr

from noisygate import limits
from noisygate.errors import ModelError
from noisygate.model import defaults
from noisygate.model.draft import Draft, Pair
from noisygate.model.entries import Entry, Link, Skill, is_junction
from noisygate.model.judgements import is_by_hand
from noisygate.model.network import Model

_PLACES = 6


class AddEither(Entry):
    """Make some of an AND question's skills alternatives, through the junction `id`, which may exist."""

    op: Literal["add_either"] = "add_either"
    id: StrictStr
    question: StrictStr
    skills: tuple[StrictStr, ...]
    position: Pair | None = None

    def change(self, draft: Draft) -> None:
        question = draft.question(self.question)
        links = [draft.link(question.id, skill) for skill in dict.fromkeys(self.skills)]
        if question.gate != "and":
            raise ModelError(f"any one skill will already do for “{question.label}”; switch it to AND first")
        if len(links) < 2:
            raise ModelError("choose at least two skills to make them alternatives")
        known = draft.skills.get(self.id)
        if not (known and is_junction(known) and {link.skill for link in known.links} == {*self.skills}):
            draft.add(
                Skill,
                {"id": self.id, "auxiliary": True, "gate": "or", "prior": 0.0, "position": self.position}
                | {"label": _name(draft.skills[link.skill] for link in links)}
                | {
                    "links": [_link(one.skill, defaults.ALTERNATIVE_LAMBDA, one.lambda_note) for one in links]
                },
            )
        kept = [link for link in question.links if link not in links]
        if all(link.skill != self.id for link in kept):
            draft.change(
                question.id, links=[*kept, _in_place_of(links, self.id, prod(link.lambda_ for link in links))]
            )
        else:
            draft.change(question.id, links=kept)


class Dissolve(Entry):
    """Link a junction's alternatives straight to whatever used it, and remove it."""

    op: Literal["dissolve"] = "dissolve"
    id: StrictStr

    def change(self, draft: Draft) -> None:
        junction = draft.skill(self.id)
        if not is_junction(junction):
            raise ModelError(f"“{junction.label}” is not an “either of”")
        for node in draft.nodes:
            kept = {link.skill: link for link in node.links}
            if (used := kept.pop(junction.id, None)) is not None:
                # Under AND the alternatives come to act together, and under OR each in the junction's place.
                each = used.lambda_ ** (1 / len(junction.links)) if node.gate == "and" else used.lambda_
                new = [
                    _in_place_of([used], one.skill, each, one.lambda_note)
                    for one in junction.links
                    if one.skill not in kept
                ]
                draft.change(node.id, links=[*kept.values(), *new])
        draft.remove(junction.id)


def settle_junctions(draft: Draft, before: Model) -> None:
    """A junction goes with its last use or its last alternative, and its name follows those of its skills."""
    junctions = {one.id: one for one in before.skills if is_junction(one) and one.id in draft.skills}
    while junctions:
        uses = Counter(link.skill for node in draft.nodes for link in node.links)
        idle = {
            one
            for one in junctions
            if not draft.skills[one].links or (before.children(one) and not uses[one])
        }
        if not idle:
            break
        draft.delete(idle)
        junctions = {one: junction for one, junction in junctions.items() if one not in idle}
    for old in junctions.values():
        new = draft.skills[old.id]
        if old.label == new.label == _name(before.skill(link.skill) for link in old.links):
            label = _name(draft.skills[link.skill] for link in new.links)
            if label != new.label:
                draft.change(new.id, label=label)


def _name(alternatives: Iterable[Skill]) -> str:
    return " or ".join(skill.label for skill in alternatives)[: limits.LABEL_LENGTH]


def _in_place_of(links: Iterable[Link], skill: str, value: float, note: str = "") -> dict[str, Any]:
    if any(is_by_hand(link.setting("lambda")) for link in links):
        return _link(skill, value, note) | {"lambda_is_default": False}
    return _link(skill, defaults.LAMBDA, note)


def _link(skill: str, value: float, note: str = "") -> dict[str, Any]:
    return {"skill": skill, "lambda": round(value, _PLACES), "lambda_note": note, "lambda_is_default": True}
