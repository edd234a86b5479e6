"""What the expert said, as a model holds it. elicitation/working_out.py derives the other numbers from it."""

from typing import NamedTuple

from noisygate.model.entries import Graded, Item, Node, Question, Setting, Skill
from noisygate.model.network import Model, parameters_of
from noisygate.model.parameters import Floor, Judged, Leak, Parameter, Prior, Share, Together
from noisygate.model.structure import ability_link

# With more, an ordinary guess such as 10% would pass for multiple choice.
_MOST_OPTIONS_IN_A_GUESS = 8


def share_key(entry: Skill | Item) -> str:
    """The overall share of a skill without links is its prior, and is kept there."""
    return Prior.key if isinstance(entry, Skill) and not entry.links and entry.share is None else Share.key


def share_of(entry: Skill | Item) -> Setting | None:
    """The overall share that a skill or a question was given."""
    setting = entry.setting(key := share_key(entry))
    is_said = entry.share is not None if key == Share.key else setting.source not in ("default", "worked out")
    return setting if is_said else None


def held(model: Model, judged: Judged) -> Setting | None:
    """None for a floor, a share or a strength that the model does not have."""
    if isinstance(judged, Share):
        return share_of(model.entry(judged.node))
    if isinstance(judged, Together):
        return None if model.together is None else Setting(model.together, origin=model.together_origin)
    if isinstance(judged, Floor) and model.question(judged.node).floor is None:
        return None
    return model.setting(judged)


def is_by_hand(setting: Setting) -> bool:
    """Whether somebody chose this very number, so that nothing is worked out in its place."""
    if setting.evidence:
        return setting.evidence.said is not None
    return setting.source in ("set", "pooled") or (setting.is_default and setting.range is not None)


def guess_of(question: Question) -> Leak | Floor:
    """A question without that floor has a guess of 0."""
    return (Leak if question.gate == "or" else Floor)(question.id)


def slip_of(question: Question) -> Leak | Floor:
    return (Floor if question.gate == "or" else Leak)(question.id)


def setting_or_zero(question: Question, parameter: Leak | Floor) -> Setting:
    is_absent = isinstance(parameter, Floor) and question.floor is None
    return Setting.default(0.0) if is_absent else question.setting(parameter.key)


def options_of(question: Question) -> int | None:
    """As it was said, or as a guess that was set by hand implies. 0 is open, and None any other guess."""
    guess = setting_or_zero(question, guess_of(question))
    if not guess.value or not is_by_hand(guess):
        return question.options or 0
    if abs(guess.value - 1 / 3) < 0.004:  # People write a third as 0.33.
        return 3
    counts = range(2, _MOST_OPTIONS_IN_A_GUESS + 1)
    return next((count for count in counts if abs(guess.value - 1 / count) < 5e-4), None)


def asked_about(model: Model, node: Node) -> list[Parameter]:
    """A node's parameters, but for its link from the general ability, which is set for all skills at once."""
    unasked = ability_link(model, node)
    return [each for each in parameters_of(node) if each != unasked]


def is_given(model: Model, entry: Skill | Item) -> bool:
    """Whether a skill or a question has a share, or else a value for each of its numbers."""
    if share_of(entry):
        return True
    if isinstance(entry, Graded):
        return all(is_given(model, model.question(step)) for step in entry.steps)
    if (whole := model.graded_with(entry.id)) and whole.share is not None:
        return True
    return not any(model.setting(each).is_default for each in asked_about(model, entry))


class Completion(NamedTuple):
    """The one count of what is still to be given: of skills and questions, as the user counts those."""

    waiting: list[Skill | Item]
    total: int

    @property
    def given(self) -> int:
        return self.total - len(self.waiting)


def completion(model: Model) -> Completion:
    entries: tuple[Skill | Item, ...] = (*model.reported_skills, *model.items)
    return Completion([entry for entry in entries if not is_given(model, entry)], len(entries))
