"""A question whose marks nobody has told apart is one question to its author, though the net has several."""

from dataclasses import replace
from typing import Any, TypeVar

from noisygate.model.entries import Graded, Question, Setting
from noisygate.model.judgements import is_by_hand
from noisygate.model.network import Model, settings_of
from noisygate.model.parameters import Floor, Judged, Lambda, Leak

_P = TypeVar("_P", bound=Judged)


def plain_label(place: int) -> str:
    """Of a mark that is told apart and has no wording yet. The first is at place 0."""
    return f"Mark {place + 1}"


def are_alike(model: Model, whole: Graded) -> bool:
    """Whether no mark has wording or a share of its own, and the same was said of each."""
    steps = [model.question(step) for step in whole.steps]
    if any(step.label != step.id or _said(step.setting("share")) for step in steps):
        return False
    first, *others = map(_all_said, steps)
    return all(other == first for other in others)


def alike_with(model: Model, step_id: str) -> Graded | None:
    """The question of which this is a mark, if its marks are alike."""
    whole = model.graded_with(step_id)
    return whole if whole and are_alike(model, whole) else None


def folded(model: Model) -> Model:
    """The model as it is drawn. Of marks that are alike, the first stands for all, named as the whole."""
    alike = {whole.steps[0]: whole for whole in model.graded if are_alike(model, whole)}
    if not alike:
        return model
    hidden = {step for whole in alike.values() for step in whole.steps[1:]}
    questions = tuple(
        one.model_copy(update={"id": whole.id, "label": whole.label}) if (whole := alike.get(one.id)) else one
        for one in model.questions
        if one.id not in hidden
    )
    graded = tuple(whole for whole in model.graded if whole.steps[0] not in alike)
    return model.model_copy(update={"questions": questions, "graded": graded})


def of_first_mark(model: Model, number: _P) -> _P:
    """A number that names a graded question stands for that of each mark, and is read from the first."""
    whole = next((one for one in model.graded if one.id == number.node), None)
    return moved(number, whole.steps[0]) if whole else number


def of_all_marks(model: Model, number: _P) -> _P:
    """The other way round, where the marks are alike."""
    whole = alike_with(model, number.node)
    return moved(number, whole.id) if whole else number


def moved(number: _P, question: str) -> _P:
    """The same number of another question's gate. Any other number stays."""
    return replace(number, question=question) if isinstance(number, Leak | Floor | Lambda) else number


def _all_said(step: Question) -> tuple[Any, ...]:
    numbers = {moved(each, ""): said for each, setting in settings_of(step) if (said := _said(setting))}
    return step.gate, step.options, {link.skill for link in step.links}, numbers


def _said(setting: Setting) -> tuple[Any, ...] | None:
    """What was worked out, or learnt from a class, may differ between marks that are alike."""
    if setting.value is None or not is_by_hand(setting):
        return (setting.note,) if setting.note else None
    return setting.note, *((setting.evidence.said,) if setting.evidence else (setting.value, setting.range))
