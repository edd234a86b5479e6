"""Seeded tests of 5 skills and 20 questions, with a class that shows one fault in the drawing, or none."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from noisygate import elicit
from noisygate.elicitation.skill_correlation import TYPICAL
from noisygate.fitting.diagnosis import Diagnosis
from noisygate.model import Lambda, Leak, Model, Parameter
from noisygate.model.edits import AddLink, Batch, Delete, SetValue, apply
from testbed.workloads import cohort, scattered, with_ability, with_defaults

_PLANTED_LAMBDA = 0.2


class Case(NamedTuple):
    model: Model
    table: pd.DataFrame
    kind: str | None = None
    place: Parameter | None = None


def is_found(case: Case, found: Sequence[Diagnosis]) -> bool:
    """For a case without a fault, whether anything was found at all."""
    return any(case.kind in (None, each.kind) and case.place in (None, each.place) for each in found)


def _truth(seed: int) -> Model:
    return scattered(5, 20, 3, seed)


def _with_another_link(model: Model) -> tuple[Model, Lambda]:
    question = next(each for each in model.questions if len(each.links) < 3)
    skill = next(each for each in model.skills if all(link.skill != each.id for link in question.links))
    link = Lambda(question.id, skill.id)
    edits = AddLink(question=question.id, skill=skill.id), SetValue(parameter=link, value=_PLANTED_LAMBDA)
    return apply(model, Batch(edits=edits)), link


def true_model(seed: int, size: int) -> Case:
    return Case(_truth(seed), cohort(_truth(seed), size, seed))


def true_model_with_ability(seed: int, size: int) -> Case:
    return Case(model := with_ability(_truth(seed)), cohort(model, size, seed))


def true_drawing_with_defaults(seed: int, size: int) -> Case:
    model, table, *_ = true_model(seed, size)
    return Case(with_defaults(model), table)


def needless_link(seed: int, size: int) -> Case:
    model, link = _with_another_link(_truth(seed))
    return Case(model, cohort(_truth(seed), size, seed), "unsupported_link", link)


def missing_link(seed: int, size: int) -> Case:
    truth, link = _with_another_link(_truth(seed))
    return Case(
        apply(truth, Delete(links=(link,))), cohort(truth, size, seed), "missing_link", Leak(link.node)
    )


def skills_go_together(seed: int, size: int) -> Case:
    return Case(_truth(seed), cohort(elicit(_truth(seed), together=TYPICAL), size, seed), "going_together")


def wrong_key(seed: int, size: int) -> Case:
    """Of four options, the key names a wrong one, which a third of those who err choose."""
    model, table, *_ = true_model(seed, size)
    table["q0"] = (1 - table["q0"]) * (np.random.default_rng(seed).random(size) < 1 / 3)
    return Case(model, table, "wrong_key", Leak("q0"))


SOUND: dict[str, Callable[[int, int], Case]] = {
    "a true model": true_model,
    "a true model whose skills go together": true_model_with_ability,
    "a true drawing with default numbers": true_drawing_with_defaults,
}
FAULTS: dict[str, Callable[[int, int], Case]] = {
    "a test with a needless link": needless_link,
    "a test with a missing link": missing_link,
    "skills that go together strongly": skills_go_together,
    "a test with a wrong key": wrong_key,
}
