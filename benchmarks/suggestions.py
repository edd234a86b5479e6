"""How often the checks of a drawing find a planted fault, and how often they cry wolf. For docs/fitting.md.

python -m benchmarks.suggestions
"""

from collections.abc import Iterator

from benchmarks.figures import Row, publish
from noisygate.fitting.diagnosis import diagnose
from testbed.faults import FAULTS, SOUND, is_found

SIZES = (30, 100, 500)
MODELS = {"any false alarm": (SOUND, 60), "found": (FAULTS, 30)}


def rates() -> Iterator[Row]:
    yield "the class comes from", "counted", *(f"{size} learners" for size in SIZES)
    for counted, (kinds, models) in MODELS.items():
        for name, make in kinds.items():
            cases = ([make(seed, size) for seed in range(models)] for size in SIZES)
            hits = (sum(is_found(case, diagnose(case.model, case.table)) for case in each) for each in cases)
            yield name, counted, *(f"{count} of {models}" for count in hits)


if __name__ == "__main__":
    publish("fitting.md", [rates])
