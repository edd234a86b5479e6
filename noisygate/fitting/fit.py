"""Fit a model's numbers to a class, with the expert counting as so many learners."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from noisygate import timings
from noisygate.elicitation.changes import with_model_settings
from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.working_out import wanted_share
from noisygate.errors import AnswersError, ModelError
from noisygate.fitting.em import Iterate, Objective, squarem
from noisygate.fitting.seen_classes import class_digests, remembering
from noisygate.inference import ClassLikelihood, Floats, Progress
from noisygate.model import Model, Node, Origin, Setting
from noisygate.model.judgements import is_by_hand
from noisygate.model.network import settings_of
from noisygate.model.words import counted

USUAL_WEIGHT = 10.0
DEVIATIONS_IN_A_RANGE = 4
"""A range is read as two standard deviations to either side."""
_LEAST_FOR_A_RANGE = 1.0


def expert_weights(model: Model, weight: float) -> Floats:
    """For each of `model.parameters()`. It is infinite for a number that is to stay as it is."""
    if not (isinstance(weight, Real) and 0 <= weight < math.inf):
        raise ModelError(f"the weight is {weight!r}, and must be a number of learners: 0 or more")
    weights = [
        weight_of(setting, weight, _has_pooled_share(model, node) and setting.source == "worked out")
        for node in model.nodes
        for _, setting in settings_of(node)
    ]
    return np.array(weights, dtype=float)


def _has_pooled_share(model: Model, node: Node) -> bool:
    share = wanted_share(model, node)
    return share is not None and share.source == "pooled"


def weight_of(setting: Setting, weight: float, follows_pool: bool = False) -> float:
    """Agreement is no evidence: the range of a pool can make a number count for less, and never for more.

    >>> [weight_of(Setting(0.5, span, is_default=True), 10) for span in (None, (0.25, 0.75), (0.5, 0.5))]
    [5.0, 15.0, inf]
    """
    if setting.value in (0, 1):
        return math.inf
    if setting.range is None or weight == 0:
        return weight / 2 if setting.is_default else weight
    variance = ((setting.range[1] - setting.range[0]) / DEVIATIONS_IN_A_RANGE) ** 2
    # The size of the beta distribution with this mean and variance.
    size = setting.value * (1 - setting.value) / variance - 1 if variance else math.inf
    most = weight if follows_pool or setting.source == "pooled" else math.inf
    return min(max(size, _LEAST_FOR_A_RANGE), most)


if TYPE_CHECKING:
    import pandas as pd

MOST_ROUNDS = 500
_FEWEST_ROUNDS = 10
PASSES_PER_ROUND = 3
# It has converged once this many rounds in a row have together gained less than the tolerance.
_QUIET_ROUNDS = 3
TOLERANCE = 1e-3
_ROUNDING = 1e-12
_PLACES = 6


@dataclass(frozen=True)
class Fit:
    """A model after a class has corrected its numbers. `fit` and `calibrate` return it, and have examples."""

    model: Model
    """With the fitted numbers."""
    log_likelihood: float
    """Of all the learners whose answers are possible, under the fitted numbers."""
    converged: bool
    """If False, the numbers fit better than those given, but more rounds would move them further."""
    impossible: tuple[Hashable, ...] = ()
    """The learners who were left out, since the model gives their answers no chance."""
    shares_only: bool = False
    """Whether `calibrate` went by the questions' overall shares alone, as a fit would have taken too long."""


def fit(
    model: Model, table: pd.DataFrame, weight: float = USUAL_WEIGHT, *, progress: Progress | None = None
) -> Fit:
    """The numbers that best explain a class's answers, starting from the model's own.

    Parameters
    ----------
    model, table
        As for `score`. A number of exactly 0 or 1 stays as it is.
    weight
        How many learners each of the model's numbers counts as. A default counts as half as many, and a
        number with a range as what the range implies. 0 gives maximum likelihood.
    progress
        Called with the work done and its total, out of 100.

    Returns
    -------
    Fit

    Raises
    ------
    AnswersError
        If the table does not fit the model, or the fit would take too long or could not be exact.

    Examples
    --------
    >>> import pandas as pd
    >>> coin = {"id": "q", "gate": "or", "leak": 0.5}
    >>> model = Model.from_dict({"format": "noisygate", "version": 1, "skills": [], "questions": [coin]})
    >>> found = fit(model, pd.DataFrame({"q": [1] * 10}), weight=10)
    >>> round(found.model.questions[0].leak, 4), found.converged
    (0.75, True)
    """
    model = upgraded(model)
    objective = objective_for(model, table, weight)
    best, converged = maximise(objective, progress=progress)
    fitted = with_fitted(model, best)
    if fitted is not model:
        fitted = remembering(fitted, class_digests(table))
    return as_fit(fitted, table, best.log_likelihoods, converged)


def learners_present(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """Those who answered something. Of more than `most`, always the same random sample."""
    present = table.dropna(how="all")
    return present.sample(most, random_state=0) if len(present) > most else present


def as_fit(
    model: Model, table: pd.DataFrame, logs: Floats, converged: bool, shares_only: bool = False
) -> Fit:
    is_impossible = logs == -np.inf
    impossible = tuple(table.index[is_impossible].tolist())
    return Fit(model, float(logs[~is_impossible].sum()), converged, impossible, shares_only)


def objective_for(model: Model, table: pd.DataFrame, weight: float) -> Objective:
    """Raises AnswersError if fitting would take too long."""
    weights = expert_weights(model, weight)
    likelihood = ClassLikelihood(model, table)
    if likelihood.seconds(most=timings.FIT_BUDGET / _FEWEST_ROUNDS / PASSES_PER_ROUND) == np.inf:
        raise AnswersError(
            f"the answers of these {counted(len(table), 'learner')} tie too many skills together to be "
            "fitted exactly in a reasonable time: fit fewer learners, or one part of the test at a time"
        )
    return Objective(likelihood, weights)


def maximise(
    objective: Objective,
    start: Floats | None = None,
    tolerance: float = TOLERANCE,
    progress: Progress | None = None,
    budget: float | None = None,
) -> tuple[Iterate, bool]:
    """The best point that is found from `start`, or else the expert's numbers, and whether it converged."""
    affordable = (budget or timings.FIT_BUDGET) / PASSES_PER_ROUND / max(objective.likelihood.seconds(), 1e-9)
    rounds = int(min(MOST_ROUNDS, affordable))
    best = objective.at(objective.likelihood.values if start is None else start)
    objectives, done = [best.objective], 0.0
    points, converged = squarem(objective, best), False
    for turn in range(1, rounds + 1):
        best = next(points)
        objectives.append(best.objective)
        gain = objectives[-1] - objectives[max(turn - _QUIET_ROUNDS, 0)]
        if converged := turn >= _QUIET_ROUNDS and gain < tolerance:
            break
        # Gains fall about geometrically, so their logs tell how near the end is.
        first_gain = max(objectives[1] - objectives[0], 2 * tolerance)
        done = max(
            done, turn / rounds, np.log(first_gain / max(gain, tolerance)) / np.log(first_gain / tolerance)
        )
        if progress:
            progress(min(int(100 * done), 99), 100)
    if progress:
        progress(100, 100)
    return best, converged


def with_fitted(model: Model, best: Iterate) -> Model:
    """With each number that moved, and the evidence for it."""
    found = zip(model.settings(), best.values, best.successes, best.trials, strict=True)
    settings = {
        parameter: fitted_setting(setting, value, successes, trials)
        for (parameter, setting), value, successes, trials in found
        if trials > 0 and abs(value - setting.value) > _ROUNDING
    }
    return with_model_settings(model, settings)


def fitted_setting(old: Setting, value: float, successes: float, trials: float) -> Setting:
    """It remembers what the expert said. A range that they gave stretches to hold the value."""
    said = old.evidence.said if old.evidence else old.value if is_by_hand(old) else None
    # A file calls trials tosses, and successes heads.
    tosses = round(float(trials), _PLACES)
    heads = min(max(round(float(successes), _PLACES), 0.0), tosses)
    return old.moved_to(float(value), Origin(kind="fitted", heads=heads, tosses=tosses, said=said))
