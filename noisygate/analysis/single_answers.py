"""What one answer alone says about each skill."""

from dataclasses import dataclass

from noisygate.errors import ImpossibleAnswersError
from noisygate.inference import Result, infer
from noisygate.model import Graded, Item, Model


@dataclass(frozen=True, slots=True)
class Outcome:
    answer: bool | int
    result: Result | None
    """None if nobody can give this answer."""


def outcomes(model: Model, item: Item) -> tuple[Outcome, Outcome]:
    """After a wrong answer and after a right one, or after no marks and after full marks."""
    worst, best = (whole_answer(item, right) for right in (False, True))
    return _outcome(model, item, worst), _outcome(model, item, best)


def whole_answer(item: Item, right: bool) -> bool | int:
    """For a graded question, full marks or none."""
    return right * len(item.steps) if isinstance(item, Graded) else right


def _outcome(model: Model, item: Item, answer: bool | int) -> Outcome:
    try:
        return Outcome(answer, infer(model, {item.id: answer}))
    except ImpossibleAnswersError:
        return Outcome(answer, None)
