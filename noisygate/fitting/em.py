"""Expectation-maximisation, sped up by SQUAREM (Varadhan and Roland, 2008).

The objective is the log-likelihood plus, for each number θ that the expert gave as e and that counts as w
learners, w (e log θ + (1 − e) log(1 − θ)).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.inference import ClassLikelihood, Floats

# A free number keeps this far from 0 and 1, from where no step could bring it back.
_EDGE = 1e-12
_STRIDE_GROWTH = 4.0


class Iterate(NamedTuple):
    values: Floats
    objective: float
    log_likelihoods: Floats
    """[learner]"""
    successes: Floats
    trials: Floats
    """How many learners bear on each number. The successes are those who count towards a higher value."""
    following: Floats
    """The values after one more step of EM."""


@dataclass(frozen=True, eq=False)
class Objective:
    """Over the learners whose answers are possible. No step changes who they are."""

    likelihood: ClassLikelihood
    expert_weights: Floats

    def at(self, values: Floats) -> Iterate:
        successes, failures, logs = self.likelihood.count(values)
        is_free = np.isfinite(self.expert_weights)
        weights = self.expert_weights[is_free]
        stated = self.likelihood.values[is_free]
        own = values[is_free]
        expert = weights @ (stated * np.log(own) + (1 - stated) * np.log1p(-own))

        trials, following = successes + failures, values.copy()
        totals = trials[is_free] + weights
        best = np.divide(successes[is_free] + weights * stated, totals, out=own.copy(), where=totals > 0)
        following[is_free] = np.clip(best, np.minimum(own, _EDGE), np.maximum(own, 1 - _EDGE))
        objective = float(logs[logs > -np.inf].sum() + expert)
        return Iterate(values, objective, logs, successes, trials, following)


def squarem(objective: Objective, start: Iterate) -> Iterator[Iterate]:
    """Ever better points, without end. Each costs two or three passes over the class."""
    here = start
    longest = 1.0
    is_free = np.isfinite(objective.expert_weights)
    while True:
        checkpoint()
        plain = objective.at(here.following)
        first, second, third = (
            _log_odds(each[is_free]) for each in (here.values, plain.values, plain.following)
        )
        step, bend = second - first, third - 2 * second + first
        stride = float(np.clip(np.linalg.norm(step) / (np.linalg.norm(bend) + 1e-150), 1, longest))
        leap = here.values.copy()
        leap[is_free] = _chances(first + 2 * stride * step + stride**2 * bend)
        landed = objective.at(objective.at(leap).following if stride > 1 else plain.following)
        if landed.objective >= plain.objective:
            longest *= _STRIDE_GROWTH if stride == longest else 1
        else:
            landed, longest = plain, max(stride / _STRIDE_GROWTH, 1)
        # Only rounding can make a plain step worse.
        yield (here := landed if landed.objective >= here.objective else here)


def _log_odds(chances: Floats) -> Floats:
    log_odds: Floats = np.log(chances) - np.log1p(-chances)
    return log_odds


def _chances(log_odds: Floats) -> Floats:
    chances: Floats = 1 / (1 + np.exp(-np.clip(log_odds, np.log(_EDGE), -np.log(_EDGE))))
    return chances
