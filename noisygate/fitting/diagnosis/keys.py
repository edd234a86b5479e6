"""Questions that strong learners get wrong, as they would with a wrong key."""

from __future__ import annotations

from collections.abc import Mapping
from math import sqrt
from typing import TYPE_CHECKING

import numpy as np

from noisygate.elicitation.changes import Changes
from noisygate.fitting.diagnosis.trial import Diagnosis, deviations_needed
from noisygate.inference import Floats, chance_of, table_by_step
from noisygate.model import Lambda, Leak, Model, Question
from noisygate.model.edits import Delete
from noisygate.model.words import full_label, quoted

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_IN_A_HALF = 6
# Of the stronger half: the expert may have hoped for more, and a merely useless question gets more.
_MOST_EXPECTED, _MOST_RIGHT = 0.7, 1 / 3


def wrong_keys(model: Model, table: pd.DataFrame, has: Mapping[str, Floats]) -> list[Diagnosis]:
    """`has` is each learner's chance of each skill."""
    answers = table_by_step(model, table)
    questions = [model.question(name) for name in answers if model.question(name).links]
    checked = (_check(model, each, has, answers[each.id], len(questions)) for each in questions)
    return [found for found in checked if found]


def _check(
    model: Model, question: Question, has: Mapping[str, Floats], answers: Floats, tests: int
) -> Diagnosis | None:
    """Learners are ranked by their chance of getting it right, under the expert's numbers for it."""
    asked = ~np.isnan(answers)
    chances, right = chance_of(question, has)[asked], answers[asked]
    if (half := len(right) // 2) < _FEWEST_IN_A_HALF:
        return None
    order = chances.argsort(kind="stable")
    weaker = int(right[order[:half]].sum())
    stronger = int(right[order[-half:]].sum())
    both = (weaker + stronger) / (2 * half)
    expected = min(float(chances[order[-half:]].mean()), _MOST_EXPECTED)
    reversal = (weaker - stronger - 1) / sqrt(max(2 * half * both * (1 - both), 1e-9))
    shortfall = (half * expected - stronger - 0.5) / sqrt(max(half * expected * (1 - expected), 1e-9))
    is_wrong_mostly = stronger < _MOST_RIGHT * half
    if stronger > weaker or max(reversal, shortfall * is_wrong_mostly) < deviations_needed(tests):
        return None
    name = quoted(full_label(model, question))
    changes = Changes(model)
    changes.make(Delete(links=tuple(Lambda(question.id, link.skill) for link in question.links)))
    return Diagnosis(
        "wrong_key",
        f"Strong learners get {name} wrong",
        f"Of the {half:,} learners who most seem to have its skills, {stronger:,} got it right, against "
        f"{weaker:,} of the {half:,} who least do. Check its key and its wording first.",
        Leak(question.id),
        "Stop it counting",
        changes.as_edit(f"Stopped {name} counting, as strong learners got it wrong"),
    )
