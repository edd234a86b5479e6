"""The chance of a class's answers, and how it changes with each number."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import tee
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from noisygate import timings
from noisygate.checkpoints import checkpoint
from noisygate.inference.arithmetic import LOGS, Floats, Ints, log
from noisygate.inference.arrays import arrays_of
from noisygate.inference.evidence import Evidence, Outcomes, read_table
from noisygate.inference.exact import chunks
from noisygate.inference.exact.enumeration import Enumeration, expected_counts, switches_for
from noisygate.inference.exact.enumeration_plan import EnumerationPlan, plan_enumeration
from noisygate.inference.folding import Folding, pinned_alike, pinned_parameters
from noisygate.inference.marks import count_quiet, tally_seconds
from noisygate.inference.planner import ComponentPlan
from noisygate.inference.solving import (
    Solver,
    batches,
    component_log_evidence,
    mastery_from,
    seconds_each,
    solve_learners,
)
from noisygate.model import Model

if TYPE_CHECKING:
    import pandas as pd


def log_likelihood(model: Model, table: pd.DataFrame) -> pd.Series[float]:
    """The natural log of the chance of each learner's answers.

    Parameters
    ----------
    model, table
        As for `score`.

    Returns
    -------
    Series
        With the table's index. It is −inf for a learner whose answers are impossible, and NaN for one whose
        answers are too entangled for an exact result.

    Examples
    --------
    >>> import pandas as pd
    >>> coin = {"id": "q", "gate": "or", "leak": 0.5}
    >>> model = Model.from_dict({"format": "noisygate", "version": 1, "skills": [], "questions": [coin]})
    >>> log_likelihood(model, pd.DataFrame({"q": [1, None]})).round(3).tolist()
    [-0.693, 0.0]
    """
    import pandas as pd  # Here, so that importing noisygate stays quick.

    arrays, parts = arrays_of(model), [np.empty(0)]
    for evidence, solver in batches(arrays, *read_table(arrays, table)):
        unknown = np.full(evidence.count, np.nan)
        parts.append(unknown if solver.sampled else solve_learners(arrays, evidence, solver).log_evidence)
    return pd.Series(np.minimum(np.concatenate(parts), 0), index=table.index, name="log_likelihood")


class ClassCounts(NamedTuple):
    """How each number's hidden trials are expected to have gone. See `ExpectedCounts`."""

    successes: Floats
    failures: Floats
    log_likelihoods: Floats
    """[learner]"""


class ClassLikelihood:
    """A model's drawing and a class's answers, planned once for use under many values.

    Values are arrays in the order of `model.parameters()`. A λ that is 0 in the model must stay 0.
    """

    def __init__(self, model: Model, table: pd.DataFrame) -> None:
        self._arrays = arrays = arrays_of(model)
        self._rows, outcomes = read_table(arrays, table)
        self._patterns, self._pattern_of = _distinct(outcomes)
        self._places = np.array([arrays.place(parameter) for parameter in model.parameters()], dtype=np.intp)
        self.values: Floats = arrays.values[self._places, 0]
        self._planned = self._plan(may_enumerate=True)

    def seconds(self, most: float = np.inf) -> float:
        """The estimated time of `count`. Infinite as soon as it passes `most`, or if it cannot be exact."""
        seconds = 0.0
        for batch in self._batches():
            if (seconds := seconds + self._seconds(*batch)) > most or seconds == np.inf:
                return np.inf
        return seconds

    def count(self, values: Floats, weights: Floats | None = None) -> ClassCounts:
        """Summed over the learners, who may have weights. One whose answers are impossible adds nothing."""
        full = self._laid_out(values)
        learners = np.bincount(self._pattern_of, weights, self._patterns.shape[1]).astype(float)
        sums = np.zeros((2, len(full)))
        logs = [np.empty(0)]
        first = 0
        enumeration = None
        for evidence, solver in self._batches():
            own, first = learners[first : first + evidence.count], first + evidence.count
            if isinstance(solver, EnumerationPlan):
                enumeration = enumeration or Enumeration(solver, full)
                switches = switches_for(self._arrays, evidence)
                successes, failures, _, log_evidence = expected_counts(enumeration, switches, own)
            else:
                slopes, trials, log_evidence = self._slopes(evidence, solver, full)
                chances, tried = full[:, 0], trials @ own
                successes = np.clip(chances * (tried + (1 - chances) * (slopes @ own)), 0, tried)
                failures = tried - successes
            sums += successes, failures
            logs.append(log_evidence)
        return ClassCounts(
            sums[0, self._places], sums[1, self._places], np.concatenate(logs)[self._pattern_of]
        )

    def slopes(self, values: Floats) -> Floats:
        """[parameter, learner]: the derivative of each learner's log-likelihood. 0 if it is not exact."""
        full, parts = self._laid_out(values), [np.empty((len(self._places), 0))]
        for evidence, plan in self._plan(may_enumerate=False):
            if isinstance(plan, ComponentPlan) and not plan.sampled:
                parts.append(self._slopes(evidence, plan, full)[0][self._places])
            else:
                parts.append(np.zeros((len(self._places), evidence.count)))
        return np.concatenate(parts, axis=1)[:, self._pattern_of]

    def _batches(self) -> Iterator[tuple[Evidence, Solver]]:
        """Each is planned when it is first wanted, so that a refusal need not wait for them all."""
        self._planned, again = tee(self._planned)
        return again

    def _plan(self, may_enumerate: bool) -> Iterator[tuple[Evidence, Solver]]:
        plan = plan_enumeration(self._arrays)
        may_enumerate &= plan is not None and not plan.has_summed_skills
        return batches(self._arrays, self._rows, self._patterns, may_enumerate)

    def _seconds(self, evidence: Evidence, solver: Solver) -> float:
        if solver.sampled:
            return np.inf
        # Enumeration shares the marks among their steps for all the learners at once.
        sharing = tally_seconds(self._arrays) * (1 if isinstance(solver, EnumerationPlan) else evidence.count)
        solving = evidence.count * seconds_each(self._arrays, solver, evidence.count)
        return timings.QUERIES_PER_SENSITIVITY * (solving + sharing)

    def _laid_out(self, values: Floats) -> Floats:
        full = np.zeros_like(self._arrays.values)
        full[self._places, 0] = values
        return full

    def _slopes(
        self, evidence: Evidence, plan: ComponentPlan, values: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Each [parameter, case]'s slope, its expected trials, and each case's log evidence."""
        arrays, folding = self._arrays, Folding.of(self._arrays, evidence)
        (factors, log_evidence), first = folding.fold(values), len(arrays.skills)
        pinned = pinned_alike(factors, np.zeros(evidence.count))
        for method in plan.exact:
            checkpoint()
            component = method.component
            found = chunks.pinned(method, factors.within(component))
            pinned.put(component, found)
            log_evidence += component_log_evidence(
                component, found.skills[0] + factors.log_weights[component.skills[0]]
            )
        at_zero, at_one = pinned_parameters(folding, values, pinned).swapaxes(0, 1)
        is_possible = log_evidence > -np.inf
        total = np.where(is_possible, LOGS.plus(at_zero + log(1 - values), at_one + log(values)), 0)
        with np.errstate(over="ignore", invalid="ignore"):
            slopes = np.where(is_possible, np.nan_to_num(np.exp(at_one - total) - np.exp(at_zero - total)), 0)

        # An answer shows how the trial of its leak or floor went, if there was one. A prior always has one.
        trials = np.maximum(values * slopes, (values - 1) * slopes)
        trials[:first] = 1
        count_quiet(arrays, evidence.marks, values, pinned.tables, trials)
        has = mastery_from(pinned.skills + factors.log_weights)[arrays.link_skills]
        asked = np.concatenate([np.ones((first, evidence.count)), evidence.attempted(arrays)])[
            arrays.link_nodes
        ]
        trials[2 * len(arrays.scopes) :] = asked * np.where(
            arrays.acts_if_has[arrays.link_nodes, None], has, 1 - has
        )
        return slopes, np.where(is_possible, trials, 0), log_evidence


def _distinct(outcomes: Outcomes) -> tuple[Outcomes, Ints]:
    """The distinct columns, and which of them each column is."""
    seen: dict[bytes, int] = {}
    which = np.array([seen.setdefault(row.tobytes(), len(seen)) for row in outcomes.T.copy()], dtype=np.intp)
    return outcomes[:, np.unique(which, return_index=True)[1]], which
