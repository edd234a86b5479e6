"""How strongly skills go together: each is linked to a general ability, which half of all learners have.

Such a skill has two numbers, a prior and a λ, which are easier to think of as a count and a gap. The *count*
is the share who have the skill, strong and weaker learners together, among those on whom none of its
prerequisites acts. The *gap* is the log odds ratio between strong and weaker learners. Any count from 0 to 1
goes with any gap, so one can change while the other stays. The model's strength is that gap, on a scale to 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice
from math import exp, log, sqrt
from statistics import median

from noisygate.elicitation.changes import Values, extremes, tidied, with_values
from noisygate.elicitation.implications import OverallShare
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import chance_of, part_bearing_on, revealing, skill_shares
from noisygate.model import Lambda, Model, Prior, Range, Skill
from noisygate.model.judgements import is_by_hand
from noisygate.model.structure import ability_link

FULL_GAP = 5.0
TYPICAL = 0.8
"""Skills that half of all learners have then correlate as those of real classes do; see docs/fitting.md."""
STRONG = 0.5

_WORDS = ((0.0, "not at all"), (0.35, "a little"), (0.65, "moderately"), (1.0, "strongly"))
_WIDEST_GAP = 12.0
_NEARLY_CERTAIN = 1 - 1e-6


def strength(model: Model) -> float:
    """As it was said, or else as the numbers of a general ability that was drawn by hand imply."""
    if model.together is not None:
        return model.together
    ability = model.general_ability
    links = [Lambda(child.id, ability.id) for child in model.children(ability.id)] if ability else []
    gaps = [_own_gap(model, link) for link in links if is_by_hand(model.setting(link))]
    return min(round(median([gap for gap in gaps if gap is not None] or [0.0]) / FULL_GAP, 6), 1.0)


def is_unsaid(model: Model) -> bool:
    """Whether nobody has given a strength, nor drawn a general ability."""
    return model.together is None and model.general_ability is None


def in_words(strength: float) -> str:
    return next(words for most, words in _WORDS if strength <= most)


def left_out(model: Model) -> list[Skill]:
    """Skills that stand apart while others go together, as they may in a file from elsewhere."""
    ability = model.general_ability
    joined = {child.id for child in model.children(ability.id)} if ability else set()
    return [skill for skill in model.reported_skills if joined and skill.id not in joined]


def _own_gap(model: Model, link: Lambda) -> float | None:
    """None for a skill that everyone has, which fits every gap."""
    skill, lambda_ = model.skill(link.node), model.setting(link).value
    plain = _plain(skill, skill.prior)
    if min(plain, lambda_) > _NEARLY_CERTAIN:
        return None
    below = lambda_ * (1 - plain)
    return min(log((1 - lambda_ * plain) / below), _WIDEST_GAP) if below else _WIDEST_GAP


def lambda_for(skill: Skill, prior: float, gap: float) -> float:
    plain = _plain(skill, prior)
    return min(1 / (plain + exp(gap) * (1 - plain)), 1.0)


def split(share: float, strong: float, gap: float) -> tuple[float, float]:
    """The chances for strong and for weaker learners that have this gap, and average to this share.

    >>> [round(chance, 3) for chance in split(0.5, strong=0.5, gap=4)]
    [0.881, 0.119]
    """
    if share >= 1:
        return 1.0, 1.0
    odds = exp(gap)
    middle = strong * odds + 1 - strong + share * (odds - 1)
    root = sqrt(max(middle**2 - 4 * strong * (odds - 1) * share * odds, 0))
    high = min(2 * share * odds / (middle + root), 1.0)
    return high, high / (high + odds * (1 - high))


def _plain(skill: Skill, chance: float) -> float:
    """Under OR everything is mirrored: the links act on the chance of lacking the skill."""
    return chance if skill.gate == "and" else 1 - chance


def strong_share(model: Model, ability: str, given: Mapping[str, bool]) -> float:
    """The share of strong learners among those who have and lack these skills."""
    if given:
        skills = [ability, *given]
        try:
            part = revealing(part_bearing_on(model, skills), skills)
            return skill_shares(part, given=given).mastery[ability]
        except ImpossibleAnswersError:
            pass  # There are no such learners, so any mixture describes them.
    return model.skill(ability).prior


class AbilityCount:
    """The count of the skill at the end of a link from the general ability."""

    def __init__(self, model: Model, link: Lambda) -> None:
        self.model = model
        self.link = link
        self.skill = model.skill(link.node)
        self.prior = Prior(self.skill.id)
        self._idle = {
            one.skill: self.skill.gate == "and" for one in self.skill.links if one.skill != link.skill
        }
        self._strong = strong_share(model, link.skill, self._idle)
        own = _own_gap(model, link) if is_by_hand(model.setting(link)) else None
        self._gap = FULL_GAP * strength(model) if own is None else own

    @property
    def value(self) -> float:
        return self._under({})

    @property
    def range(self) -> Range | None:
        return extremes(self.model, (self.prior, self.link), self._under)

    def values_at(self, count: float) -> Values:
        """The prior and the λ that give a count, and keep the gap."""
        chance = split(_plain(self.skill, count), _plain(self.skill, self._strong), self._gap)[0]
        prior = tidied(_plain(self.skill, chance))
        return {self.prior: prior, self.link: lambda_for(self.skill, prior, self._gap)}

    def _under(self, values: Values) -> float:
        has = {**self._idle, self.link.skill: self._strong}
        return round(float(chance_of(with_values(self.skill, values), has)), 10)


@dataclass(frozen=True)
class Illustration:
    """Two skills that show what a strength means. They have no prerequisites, which would blur it."""

    skills: tuple[Skill, Skill] | None
    """None stands for two that half of all learners have."""
    shares: tuple[float, float]
    strong: float
    now: float
    """Of those who have the first skill, the share who have the second."""

    def also_have(self, strength: float) -> float:
        """What `now` would be at another strength."""
        (high, low), (other_high, other_low) = (
            split(share, self.strong, strength * FULL_GAP) for share in self.shares
        )
        return (self.strong * high * other_high + (1 - self.strong) * low * other_low) / self.shares[0]


def illustration(model: Model) -> Illustration:
    ability = model.general_ability
    strong = ability.prior if ability else STRONG
    plain = (skill for skill in model.reported_skills if len(skill.links) == bool(ability_link(model, skill)))
    with_shares = ((skill, OverallShare(model, skill).now) for skill in plain)
    pair = list(islice((each for each in with_shares if 0.05 <= each[1] <= 0.95), 2))
    if len(pair) < 2:
        imagined = Illustration(None, (0.5, 0.5), strong, 0.5)
        return replace(imagined, now=imagined.also_have(strength(model)))
    (first, share), (second, other) = pair
    found = skill_shares(part_bearing_on(model, [first.id, second.id]), given={first.id: True})
    return Illustration((first, second), (share, other), strong, found.mastery[second.id])
