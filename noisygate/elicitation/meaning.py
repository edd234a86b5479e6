"""What each number means, as a count out of 100 learners."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from noisygate.elicitation.changes import with_values
from noisygate.elicitation.skill_correlation import strong_share
from noisygate.inference import chance_of
from noisygate.model import Floor, Graded, Item, Lambda, Leak, Model, Node, Parameter, Prior, Question, Skill
from noisygate.model.entries import is_junction
from noisygate.model.structure import ability_link, marks_before, prerequisites
from noisygate.model.words import FLOOR_NAMES, LEAK_NAMES, quoted

_MOST_NAMED = 3


@dataclass(frozen=True)
class Meaning:
    """Of the learners in `group`, a share has `outcome`. The share is linear in the parameter."""

    symbol: str
    group: str
    outcome: str
    share_at_0: float
    share_at_1: float

    def share(self, value: float) -> float:
        return (1 - value) * self.share_at_0 + value * self.share_at_1

    @property
    def question(self) -> str:
        return f"{self.group}, how many {self.outcome}?"


def meaning(model: Model, parameter: Parameter) -> Meaning:
    node = model.node(parameter.node)
    if isinstance(node, Skill):
        return _skill_meaning(model, node, parameter)
    return _question_meaning(model, node, parameter)


def _question_meaning(model: Model, question: Question, parameter: Parameter) -> Meaning:
    who = "Of 100 learners who" + (" reach this mark and" if marks_before(model, question.id) else "")
    is_or, alone = question.gate == "or", len(question.links) == 1
    if isinstance(parameter, Floor):
        if is_or:
            return Meaning(FLOOR_NAMES["or"], f"{who} see how to do it", "get it right", 1, 0)
        return Meaning(FLOOR_NAMES["and"], f"{who} cannot work it out", "guess the right answer", 0, 1)
    if isinstance(parameter, Leak):
        only = quoted(model.skill(question.links[0].skill).label) if alone else ""
        if is_or:
            state = f"lack {only}" if alone else "have none of its skills"
            return Meaning(LEAK_NAMES["or"], f"{who} {state}", "guess the right answer", 0, 1)
        state = f"have {only}" if alone else "have all of its skills"
        return Meaning(LEAK_NAMES["and"], f"{who} {state}", "get it right", 1, 0)
    assert isinstance(parameter, Lambda)
    state = _acting(question, model.skill(parameter.skill), alone)
    outcome = "get it right" if is_or else "still get it right"
    return Meaning("λ", f"{who} {state}", outcome, *_when_acting_alone(question, parameter))


def _skill_meaning(model: Model, skill: Skill, parameter: Parameter) -> Meaning:
    if skill.auxiliary and not skill.links and skill is model.general_ability:
        return Meaning("prior", "Of 100 learners", "count as strong all round", 0, 1)
    needed, is_or = prerequisites(model, skill), skill.gate == "or"
    outcome = _having(skill)
    to_ability = ability_link(model, skill)
    # The prior is about the learners on whom no link acts, and that holds for the general ability's too.
    idle, acting = ("weaker ", "strong ") if is_or else ("strong ", "weaker ")
    if isinstance(parameter, Prior):
        return _prior_meaning(skill, needed, idle if to_ability else "")
    assert isinstance(parameter, Lambda)
    if parameter == to_ability:
        group = f"Of 100 {acting}learners{_who_meet(skill, needed)}"
        return Meaning("λ", group, outcome, *_when_acting_alone(skill, parameter))
    mixed = {}
    if to_ability:
        given = {one.id: (one.id == parameter.skill) == is_or for one in needed}
        mixed = {to_ability.skill: strong_share(model, to_ability.skill, given)}
    group = f"Of 100 learners who {_acting(skill, model.skill(parameter.skill), len(needed) == 1)}"
    shares = _when_acting_alone(skill, parameter, mixed)
    return Meaning("λ", group, outcome if is_or else f"still {outcome}", *shares)


def count_meaning(model: Model, skill: Skill) -> Meaning:
    """See skill_correlation.py. Without a general ability, a skill's count is its prior."""
    return _prior_meaning(skill, prerequisites(model, skill), "")


def share_meaning(model: Model, entry: Skill | Item) -> Meaning:
    if isinstance(entry, Graded):
        return Meaning("share", "Of 100 marks that could be earned on it", "are earned", 0, 1)
    outcome = _having(entry) if isinstance(entry, Skill) else "get it right"
    return Meaning(
        "share", "Of 100 learners", "get this far" if marks_before(model, entry.id) else outcome, 0, 1
    )


def _prior_meaning(skill: Skill, needed: Sequence[Skill], kind: str) -> Meaning:
    outcome = _having(skill) + ("" if needed else " before the test")
    return Meaning("prior", f"Of 100 {kind}learners{_who_meet(skill, needed)}", outcome, 0, 1)


def _having(skill: Skill) -> str:
    return "manage this part" if is_junction(skill) else f"have {quoted(skill.label)}"


def _who_meet(skill: Skill, needed: Sequence[Skill]) -> str:
    """The clause for learners on whom none of a skill's prerequisites acts. Empty if it has none."""
    if not needed:
        return ""
    if len(needed) > _MOST_NAMED:
        return f" who have {'none' if skill.gate == 'or' else 'all'} of the skills that it builds on"
    return (
        f" who {'lack' if skill.gate == 'or' else 'have'} {' and '.join(quoted(one.label) for one in needed)}"
    )


def _acting(child: Node, linked: Skill, alone: bool) -> str:
    return f"{'have' if child.gate == 'or' else 'lack'} {'' if alone else 'only '}{quoted(linked.label)}"


def _when_acting_alone(
    child: Node, link: Lambda, mixed: Mapping[str, float] | None = None
) -> tuple[float, float]:
    """The chance of right, or of the skill, with this λ at 0 and at 1. Some have the `mixed` skills."""
    has = {link.skill: float(child.gate == "or"), **(mixed or {})}
    # Links that do not act have no say, so a wide gate costs no more than a narrow one.
    alone = child.model_copy(update={"links": tuple(one for one in child.links if one.skill in has)})
    at_0, at_1 = (float(chance_of(with_values(alone, {link: value}), has)) for value in (0, 1))
    return at_0, at_1


def out_of_100(share: float) -> str:
    """
    >>> [out_of_100(share) for share in (0.82, 0.824, 0.003, 0.999)]
    ['82', 'about 82', 'fewer than 1', 'more than 99']
    """
    count = 100 * share
    if abs(count - round(count)) < 1e-9:
        return str(round(count))
    if count < 1 or count > 99:
        return "fewer than 1" if count < 1 else "more than 99"
    return f"about {int(count + 0.5)}"


def sentence(model: Model, parameter: Parameter) -> str:
    """Such as: Of 100 learners who have only “Long multiplication”, 91 get it right."""
    means = meaning(model, parameter)
    return f"{means.group}, {out_of_100(means.share(model.setting(parameter).value))} {means.outcome}."
