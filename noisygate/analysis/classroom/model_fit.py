"""How far a class's results can be trusted: are the numbers the user's own, and does the model fit?"""

from dataclasses import dataclass
from math import sqrt
from statistics import fmean

import numpy as np
import pandas as pd

from noisygate.inference import Floats, draw_learners, in_any_order, shares, table_by_step
from noisygate.model import Graded, Item, Model, Question, steps_of
from noisygate.model.judgements import completion
from noisygate.model.structure import links_behind

_MANY_DEFAULTS = 1 / 3
# The model misfits as a whole if a third of the questions, and three at least, are 10 points off…
_MANY_QUESTIONS = 1 / 3
_FEWEST_QUESTIONS = 3
_WIDE_GAP = 0.1
# …or if raw scores spread a quarter more or less than it says, and by three standard errors.
_SPREAD_RATIO = 1.25
_STANDARD_ERRORS = 3
_FEWEST_LEARNERS = 10
_MOST_SIMULATED = 2_000
_FEWEST_SIMULATED = 200
_SIMULATED_ANSWERS = 2_000_000


@dataclass(frozen=True)
class QuestionFit:
    """Shares of right answers, or of the marks: by the model alone, and among the `asked` learners."""

    question: Item
    predicted: float
    observed: float
    asked: int

    @property
    def gap(self) -> float:
        return self.observed - self.predicted

    @property
    def clear_gap(self) -> float:
        """The gap less 1/√asked, which is two standard errors at most. Above 0, it is hardly chance."""
        return abs(self.gap) - 1 / sqrt(self.asked)


@dataclass(frozen=True)
class ClassFit:
    questions: list[QuestionFit]
    """Each that someone answered, clearest gap first."""
    numbers: int
    defaults: int
    """Of the skills and questions, those that are still to be given."""
    has_many_defaults: bool
    easier: int
    harder: int
    """Questions whose gap is both clear and wide."""
    spread: float | None
    """How many times as widely the raw scores spread as the model says, if that is clearly not once."""

    @property
    def has_many_gaps(self) -> bool:
        return self.easier + self.harder >= max(_FEWEST_QUESTIONS, _MANY_QUESTIONS * len(self.questions))

    @property
    def misfits(self) -> bool:
        return self.has_many_gaps or self.spread is not None

    @property
    def is_rough(self) -> bool:
        """Whether the results are only a rough guide."""
        return self.has_many_defaults or self.misfits


def class_fit(model: Model, table: pd.DataFrame) -> ClassFit:
    questions = question_fits(model, table)
    gaps = [fit.gap for fit in questions if fit.clear_gap > 0 and abs(fit.gap) >= _WIDE_GAP]
    count = completion(model)
    # The defaults of what was not asked or tested have no bearing on any verdict.
    asked = [model.question(step) for fit in questions for step in steps_of(fit.question)]
    used = {
        *(link.skill for link in links_behind(model, asked)),
        *((model.graded_with(one.id) or one).id for one in asked),
    }
    has_many = sum(entry.id in used for entry in count.waiting) >= max(_MANY_DEFAULTS * len(used), 1)
    easier = sum(gap > 0 for gap in gaps)
    spread = _odd_spread(model, table, questions)
    return ClassFit(questions, count.total, len(count.waiting), has_many, easier, len(gaps) - easier, spread)


def question_fits(model: Model, table: pd.DataFrame) -> list[QuestionFit]:
    asked = table.count().to_dict()
    observed = table.mean().to_dict()
    expected = shares(model)
    fits = []
    items: list[Item] = [*model.questions, *model.graded]
    for item in (each for each in items if asked.get(each.id, 0)):
        if isinstance(item, Graded):
            marks = len(item.steps)
            predicted = fmean(expected.right[step] for step in item.steps)
        else:
            marks, predicted = 1, expected.right_if_reached(item.id)
        fits.append(QuestionFit(item, predicted, float(observed[item.id]) / marks, int(asked[item.id])))
    return sorted(fits, key=lambda fit: -fit.clear_gap)


def step_fit(model: Model, table: pd.DataFrame, question: Question) -> QuestionFit | None:
    """One question, or one mark among the learners who reached it. None if that is known of nobody."""
    whole = model.graded_with(question.id) or question
    columns = [name for name in {whole.id, question.id} if name in table.columns]
    answers = table_by_step(model, table[columns]).get(question.id, np.empty(0))
    if not (asked := int((~np.isnan(answers)).sum())):
        return None
    return QuestionFit(
        question, shares(model).right_if_reached(question.id), float(np.nanmean(answers)), asked
    )


def _odd_spread(model: Model, table: pd.DataFrame, fits: list[QuestionFit]) -> float | None:
    """Against seeded learners from the model, who leave out the questions that real ones left out."""
    wholes = ((fit.question, model.graded_with(fit.question.id)) for fit in fits)
    items = [item for item, whole in wholes if not whole or in_any_order(whole)]
    names = [item.id for item in items]
    full = np.array([len(steps_of(item)) for item in items])
    real = table[names].to_numpy(dtype=float)
    real = real[~np.isnan(real).all(axis=1)]
    if len(real) < _FEWEST_LEARNERS:
        return None
    count = min(max(_SIMULATED_ANSWERS // len(model.nodes), _FEWEST_SIMULATED), _MOST_SIMULATED)
    drawn = draw_learners(model, count, np.random.default_rng(0)).table(names).to_numpy(dtype=float)
    drawn = np.where(np.isnan(real[np.arange(count) * len(real) // count]), np.nan, drawn)

    def deviation(marks: Floats) -> float:
        return float((np.nansum(marks, axis=1) / (~np.isnan(marks) @ full)).std(ddof=1))

    seen, expected = deviation(real), deviation(drawn)
    if not expected:
        return None
    ratio, error = seen / expected, sqrt(0.5 / len(real) + 0.5 / count)
    is_wide = not 1 / _SPREAD_RATIO < ratio < _SPREAD_RATIO
    return ratio if is_wide and abs(ratio - 1) > _STANDARD_ERRORS * error else None
