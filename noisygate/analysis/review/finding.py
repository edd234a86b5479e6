"""What the review can find."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from noisygate.model import Model, Parameter
from noisygate.model.words import counted, quoted

Severity = Literal["problem", "advice"]

_NAMES_SHOWN = 4

# In the order of the review.
KINDS: dict[str, tuple[Severity, str]] = {
    "untested_skill": ("problem", "A skill that no question tests"),
    "unlinked_question": ("problem", "A question with no skill"),
    "guess_above_mastery": ("problem", "A guess that beats having the skills"),
    "missed_share": ("problem", "A share that the numbers do not give"),
    "certain_prior": ("problem", "A skill that no answer can change"),
    "decisive_answer": ("problem", "One answer decides a skill for ever"),
    "twin_skills": ("problem", "Skills that the questions cannot tell apart"),
    "weak_skill": ("advice", "A skill that the test says little about"),
    "inferred_skill": ("advice", "A skill that no question needs"),
    "no_leak": ("advice", "No room for a lucky guess or a slip"),
    "idle_link": ("advice", "A link that has no effect"),
    "implied_prerequisite": ("advice", "A prerequisite that others already imply"),
    "lopsided_question": ("advice", "A question that nearly everyone or no one gets right"),
    "defaults": ("advice", "Values still at their defaults"),
}


@dataclass(frozen=True, slots=True)
class Finding:
    """`place` is where to mend it: a Prior stands for its skill, a Leak for its question."""

    kind: str
    severity: Severity
    title: str
    message: str
    place: Parameter


def finding(kind: str, place: Parameter, message: str) -> Finding:
    return Finding(kind, *KINDS[kind], message, place)


def skill_names(model: Model, skill_ids: Sequence[str]) -> str:
    names = [quoted(model.skill(skill).label) for skill in skill_ids[:_NAMES_SHOWN]]
    if len(skill_ids) > _NAMES_SHOWN:
        names.append(counted(len(skill_ids) - _NAMES_SHOWN, "other skill"))
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
