"""Measure pooling and comparing three experts, for the table in docs/performance.md.

python -m benchmarks.comparing
"""

from collections.abc import Iterator

import numpy as np

import noisygate as ng
from benchmarks.figures import Row, publish, shown, timed, titled
from noisygate.analysis.agreement import agreement
from noisygate.analysis.change_effects import effects_of
from noisygate.elicitation.changes import Changes
from noisygate.elicitation.experts.matching import Expert
from noisygate.elicitation.experts.settling import Comparison, furthest_from
from testbed.workloads import WORKLOADS, banded


def colleague(model: ng.Model, seed: int) -> ng.Model:
    """Differs in every number."""
    rng, changes = np.random.default_rng(seed), Changes(model)
    changes.put(
        {
            parameter: setting.moved_to(float(np.clip(rng.normal(setting.value, 0.1), 0.01, 0.99)))
            for parameter, setting in model.settings()
        }
    )
    return changes.model


def measured(name: str, model: ng.Model) -> Row:
    models = [model, colleague(model, 1), colleague(model, 2)]
    comparison = Comparison.of([Expert(str(place), each) for place, each in enumerate(models)])
    me = comparison.experts[0]
    ranking, effects = timed(
        lambda: effects_of(model, [furthest_from(me, one) for one in comparison.differences()])
    )
    agreeing, agreed = timed(lambda: agreement(models, 0.8))
    return [
        titled(name, model),
        f"{len(effects):,}",
        shown(timed(lambda: ng.pool(models))[0]),
        f"{shown(ranking)} ({sum(not effect.is_rough for effect in effects)})",
        f"{shown(agreeing)} ({agreed.learners if agreed else 0:,})",
    ]


def comparing() -> Iterator[Row]:
    yield ["model", "differences", "pooling", "ranking (scored in full)", "agreement (learners)"]
    yield from (measured("banded", banded(12 * size, 40 * size)) for size in (1, 10, 100))
    yield from (measured(name, WORKLOADS[name]()) for name in ("course", "syllabus"))


if __name__ == "__main__":
    publish("performance.md", [comparing])
