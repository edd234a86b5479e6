"""Skills that go together more than the model says."""

from typing import NamedTuple

import numpy as np

from noisygate.elicitation.skill_correlation import TYPICAL, in_words, strength
from noisygate.elicitation.working_out import MOST_TOGETHER, revise
from noisygate.fitting.diagnosis.trial import Diagnosis, Trial, gain_needed, times_as_likely
from noisygate.inference import log_likelihood
from noisygate.model import Model, Prior, Together
from noisygate.model.edits import Batch, SetValue

_STRENGTHS = (0.3, 0.55, TYPICAL)
_LEAST_RISE = 0.15


class _Rise(NamedTuple):
    strength: float
    gain: float
    is_clear: bool
    trial: Trial
    """Fitted again at that strength."""


def going_together(model: Model, trial: Trial) -> tuple[list[Diagnosis], Trial]:
    """Tries stronger settings of "Skills go together" on the fitted numbers."""
    if not 2 <= len(model.reported_skills) <= MOST_TOGETHER:
        return [], trial
    best = _stronger(trial, strength(model))
    if not best.is_clear:
        # Even a hint of it could pass for missing links, so the later checks allow for it.
        return [], best.trial
    # Numbers that were fitted at a lower strength make up for some of it, so a higher one may show only now.
    gain = best.gain
    while (further := _stronger(best.trial, best.strength)).is_clear:
        best, gain = further, gain + further.gain
    words = in_words(best.strength)
    suggestion = Diagnosis(
        "going_together",
        "The skills go together more than your model says",
        f"Learners who have one skill tend to have the others. If skills go together {words}, these answers "
        f"are {times_as_likely(gain)}.",
        Prior(model.reported_skills[0].id),
        f"Make them go together {words}",
        Batch(
            edits=(SetValue(parameter=Together(), value=best.strength),),
            summary=f"Made skills go together {words}, as a class's answers suggested",
        ),
    )
    return [suggestion], best.trial


def _stronger(trial: Trial, stated: float) -> _Rise:
    """The likeliest strength from `stated` up."""
    strengths = [stated, *(each for each in _STRENGTHS if each >= stated + _LEAST_RISE)]
    possible = trial.table[trial.objective.learner_weights > 0]
    tried = [trial.fitted, *(_at(trial.fitted, each) for each in strengths[1:])]
    heights = np.array([log_likelihood(each, possible).sum(skipna=False) for each in tried])
    best = int(np.nan_to_num(heights, nan=-np.inf).argmax())
    if not (gain := float(heights[best] - heights[0])) > 0:
        return _Rise(stated, 0.0, False, trial)
    start = {parameter: setting.value for parameter, setting in tried[best].settings()}
    mended = Trial.of(_at(trial.model, strengths[best]), trial.table, start)
    return _Rise(strengths[best], gain, gain >= gain_needed(len(strengths) - 1), mended)


def _at(model: Model, strength: float) -> Model:
    return revise(model, SetValue(parameter=Together(), value=strength))
