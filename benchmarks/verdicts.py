"""How true the verdicts are when the teacher is somewhat wrong: python -m benchmarks.verdicts"""

import warnings
from collections.abc import Iterator

import numpy as np

import noisygate as ng
from benchmarks.figures import Row, publish
from testbed.classes import KINDS, case, verdicts

CLASSES = 12
LEARNERS = 30


def simulated_classes() -> Iterator[Row]:
    yield "test", "Brier: as typed", "calibrated", "from the drawing alone", "calibrated: claimed", "upheld"
    for kind in KINDS:
        found, truth = [], []
        for seed in range(CLASSES):
            one = case(kind, seed)
            table = one.table.iloc[:LEARNERS]
            models = (one.model, *(ng.calibrate(each, table).model for each in (one.model, one.drawing)))
            found.append([ng.score(model, table)[one.has.columns].to_numpy() for model in models])
            truth.append(one.has.iloc[:LEARNERS].to_numpy())
        scores = [verdicts(each, np.concatenate(truth)) for each in np.concatenate(found, axis=1)]
        yield (
            kind,
            *(f"{each.brier:.3f}" for each in scores),
            f"{scores[1].claimed:.0%}",
            f"{scores[1].upheld:.0%}",
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # Some of the teachers' shares are out of reach, as real ones are.
    publish("trust.md", [simulated_classes])
