"""The live slider, with its sentence, range and note."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, Literal

from noisygate import limits
from noisygate.elicitation.interview import where_counted
from noisygate.elicitation.match_share import free_numbers
from noisygate.elicitation.meaning import count_meaning, meaning, share_meaning
from noisygate.elicitation.skill_correlation import AbilityCount
from noisygate.elicitation.working_out import wanted_share
from noisygate.model import Floor, Lambda, Model, Node, Parameter, Prior, Question, Setting, Share, Skill
from noisygate.model.entries import is_junction
from noisygate.model.judgements import held, is_by_hand
from noisygate.model.marks import of_all_marks
from noisygate.model.structure import ability_link, prerequisites
from noisygate.model.words import FLOOR_NAMES, LEAK_NAMES, origin_in_words, parameter_name, quoted
from noisygate.ui.core.mounting import mount
from noisygate.ui.core.workspace import Workspace

Terms = Literal["stored", "whole class", "counts"]
"""How numbers are put: as the model holds them; the same, but a skill's share for strong and weaker learners
together, and one number for marks that are alike; or every number as a count out of 100."""

# For each kind of number: its title, and what its two ends mean.
_OFTEN, _COMMON = ("never", "always"), ("nobody has it", "everybody has it")
_ESSENTIAL, _HELPS = ("it is essential", "it makes no difference"), ("it always helps", "it never helps")
_WORDING = {
    "prior": ("Prior: how common the skill is", *_COMMON),
    "prior and": ("How common it is, given what it builds on", *_COMMON),
    "prior or": ("How common it is, without what leads to it", *_COMMON),
    "prior among and": ("How common it is among strong learners", *_COMMON),
    "prior among or": ("How common it is among weaker learners", *_COMMON),
    "prior of ability": ("How many learners count as strong", "nobody", "everybody"),
    "prior of junction": ("Another way: managing with none of these", *_OFTEN),
    "guess": ("Guess: right with none of the skills", *_OFTEN),
    "slip": ("Slip: wrong despite all the skills", *_OFTEN),
    "guess and": ("Guess: right without working it out", *_OFTEN),
    "slip or": ("Slip: wrong despite seeing how", *_OFTEN),
    "λ or": ("λ: the skill is there but does not help", *_HELPS),
    "λ and": ("λ: the skill is missing but they get by", *_ESSENTIAL),
    "λ from ability": ("λ: how little being strong matters", "it decides", "it makes no difference"),
}
# What is wrong with a count that would need a λ below 0, and one above 1.
_CONTRADICTIONS = {
    (Question, "or"): ("That is more than the slip allows.", "That is fewer than by guessing."),
    (Question, "and"): ("That is fewer than by guessing.", "That is more than with every skill."),
    (Skill, "or"): ("That is more than can be.", "That is fewer than the first count allows."),
    (Skill, "and"): ("That is fewer than can be.", "That is more than the first count allows."),
}


def show(
    workspace: Workspace,
    key: str,
    parameters: Sequence[Parameter | Share],
    terms: Terms = "stored",
    turn: dict[str, Any] | None = None,
) -> None:
    """`turn` is for the interview's keys; see browser/controls.js."""
    controls = [_control(workspace, parameter, terms) for parameter in parameters]
    mount("controls", key, {"model": workspace.saved.id, "controls": controls, "turn": turn})


def axis_title(model: Model, parameter: Parameter) -> str:
    return _WORDING[_kind(model, parameter)][0]


def count_title(model: Model, skill: Skill) -> str:
    return _WORDING[_count_kind(model, skill)][0]


def count_key(skill: Skill) -> dict[str, Any]:
    """What stands for a skill's count in the browser, where a parameter would."""
    return {"skill": skill.id, "count": True}


def _kind(model: Model, parameter: Parameter) -> str:
    node = model.node(parameter.node)
    to_ability = ability_link(model, node) if isinstance(node, Skill) else None
    if isinstance(parameter, Lambda):
        return "λ from ability" if parameter == to_ability else f"λ {node.gate}"
    if isinstance(node, Question):
        return (
            f"{FLOOR_NAMES[node.gate]} {node.gate}" if isinstance(parameter, Floor) else LEAK_NAMES[node.gate]
        )
    if node.auxiliary and node is model.general_ability:
        return "prior of ability"
    return f"prior among {node.gate}" if to_ability else _count_kind(model, node)


def _count_kind(model: Model, skill: Skill) -> str:
    if is_junction(skill):
        return "prior of junction"
    return f"prior {skill.gate}" if prerequisites(model, skill) else "prior"


def _control(workspace: Workspace, place: Parameter | Share, terms: Terms) -> dict[str, Any]:
    model, in_counts = workspace.model, terms == "counts"
    edited = of_all_marks(model, place) if terms == "whole class" else place
    node, name, is_count = model.node(place.node), parameter_name(model, edited), False
    setting, note_on = held(model, place) or Setting.default(0.0), edited
    value, span, previews = setting.value, setting.range, asdict(place)
    if isinstance(place, Share):
        means, kind, previews = share_meaning(model, node), "prior", {"question": node.id, "count": True}
    else:
        means, kind = meaning(model, place), _kind(model, place)
    if (
        isinstance(node, Skill)
        and isinstance(place, Prior)
        and terms != "stored"
        and (link := ability_link(model, node))
    ):
        count, is_count = AbilityCount(model, link), True
        value, span, previews = count.value, count.range, count_key(node)
        means, kind, name = (
            count_meaning(model, node),
            _count_kind(model, node),
            f"share who have {quoted(node.label)}",
        )
        if isinstance(share := where_counted(model, place), Share) and (given := held(model, share)):
            setting, note_on, span = given, share, given.range
    title, at_0, at_1 = _WORDING[kind]
    unit = "of 100" if in_counts else "" if isinstance(place, Lambda) else "%"
    return {
        "parameter": asdict(edited),
        "previews": previews,
        "name": name,
        "inCounts": in_counts,
        "isCount": is_count,
        "unit": unit,
        "title": means.question if in_counts else title,
        "scale": [] if in_counts else [f"0{unit}: {at_0}", f"{'100%' if unit else '1'}: {at_1}"],
        "meaning": asdict(means),
        "value": value,
        "range": None if setting.source == "worked out" else span,
        "source": setting.source,
        "isSaid": setting.source not in ("default", "worked out"),
        "origin": origin_in_words(setting, place),
        "note": setting.note,
        "noteOn": asdict(note_on),
        "noteLength": limits.NOTE_LENGTH,
        "removal": _removal(model, node, place, means.symbol),
        "followers": "" if in_counts else _followers(model, node, place),
        "contradictions": _CONTRADICTIONS[type(node), node.gate],
        "objection": workspace.objections.get(place, "") if in_counts else "",
    }


def _removal(model: Model, node: Node, place: Parameter | Share, symbol: str) -> str:
    if isinstance(place, Share):
        return ""
    setting = model.setting(place)
    if isinstance(place, Floor):
        return "" if setting.source == "worked out" else f"Remove the {symbol}"
    can_follow = not isinstance(place, Prior) and wanted_share(model, node)
    return "Let it be worked out" if can_follow and is_by_hand(setting) else ""


def _followers(model: Model, node: Node, place: Parameter | Share) -> str:
    """A curve holds every other number still, so the user must know if some will move."""

    def will_move(one: Node) -> bool:
        free = (each for each in free_numbers(model, one) if each != place)
        return any(model.setting(each).source == "worked out" for each in free)

    asking = model.children(node.id) if isinstance(node, Skill) else [node]
    if any(will_move(one) for one in asking if wanted_share(model, one)):
        return "Your shares stay, so other numbers move when you let go."
    return ""
