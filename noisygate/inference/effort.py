"""What inference will cost, so that an analysis can fit itself to a budget."""

from dataclasses import dataclass
from typing import Self

from noisygate import timings
from noisygate.inference.arrays import Arrays, arrays_of
from noisygate.inference.evidence import Evidence
from noisygate.inference.exact.rows import layout_of
from noisygate.inference.planner import Plan
from noisygate.inference.solving import plan_for, seconds_each
from noisygate.inference.tallies import tally_seconds
from noisygate.model import Answers, Model


@dataclass(frozen=True)
class Effort:
    arrays: Arrays
    plan: Plan

    @classmethod
    def of(cls, model: Model, answers: Answers) -> Self:
        arrays = arrays_of(model)
        return cls(arrays, plan_for(arrays, Evidence.from_answers(arrays, answers)))

    @property
    def exact(self) -> bool:
        """Whether every query on these answers is exact, whatever the parameters' values."""
        return not self.plan.sampled

    def seconds(self, settings: int = 1) -> float:
        """For one call that solves this many settings of the parameters side by side."""
        return settings * (
            seconds_each(self.arrays, self.plan, max(settings, 1)) + tally_seconds(self.arrays)
        )

    def seconds_for_learners(self, learners: int) -> float:
        """For learners whose answers couple no more than these do."""
        each, layout = seconds_each(self.arrays, self.plan, max(learners, 1)), layout_of(self.arrays)
        return learners * (min(each, layout.seconds) if layout else each)

    @property
    def sensitivity_seconds(self) -> float:
        return self.seconds() * (timings.QUERIES_PER_SENSITIVITY if self.exact else 1)
