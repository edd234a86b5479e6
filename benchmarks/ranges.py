"""How often the search over ranges finds the true extreme, and its speed. For docs/performance.md.

python -m benchmarks.ranges [TABLE ...]
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import noisygate as ng
from benchmarks.figures import Row, publish, shown, timed, titled
from noisygate import timings
from noisygate.analysis.bounds import band, worth_narrowing
from noisygate.analysis.bounds.clusters import ranges_of
from noisygate.analysis.bounds.corners import CredalQuery, every_corner, hill_climb
from noisygate.analysis.influence import influences
from noisygate.analysis.simulation import SimulationError, simulate
from noisygate.examples import EXAMPLES
from testbed.ranges import ranged
from testbed.workloads import WORKLOADS, learners, scattered, with_ability, with_guessing

MODELS = 40
RANGES = 16


def shortfalls(model: ng.Model, seed: int) -> Iterator[float]:
    """How far hill climbing stops short at each end of each skill, against every corner."""
    query = CredalQuery(model, learners(model, 1, seed)[0], ranges_of(model))
    mastery, _ = every_corner(query, list(query.ranges))
    for skill, posteriors in zip(model.reported_skills, mastery.T, strict=True):
        if len(query.clusters[skill.id].ranged) >= RANGES // 2:
            low, high = hill_climb(query, skill.id, timings.BOUNDS_BUDGET)
            yield low.posterior - np.nanmin(posteriors)
            yield np.nanmax(posteriors) - high.posterior


def search_quality() -> Iterator[Row]:
    yield "skills × questions", "ranges reach up to", "extremes", "found", "within 0.001", "worst miss"
    shapes: dict[str, Callable[[int], ng.Model]] = {
        "5 × 10": lambda seed: scattered(5, 10, seed=seed),
        "8 × 20": lambda seed: scattered(8, 20, seed=seed),
        "5 × 10, with guesses and a general ability": lambda seed: with_ability(
            with_guessing(scattered(5, 10, seed=seed))
        ),
    }
    for name, make in shapes.items():
        for reach in (0.1, 0.4):
            models = (ranged(make(seed), RANGES, seed, reach) for seed in range(MODELS))
            misses = np.array([miss for seed, model in enumerate(models) for miss in shortfalls(model, seed)])
            shares = (f"{(misses < tolerance).mean():.1%}" for tolerance in (1e-9, 1e-3))
            yield name, f"± {reach}", f"{len(misses):,}", *shares, f"{misses.max():.4f}"


def typical(calls: list[Callable[[], Any]]) -> str:
    """The median time, and in how many of the calls some result was not exact."""
    times, results = zip(*map(timed, calls), strict=True)
    parts = [result if isinstance(result, list) else [result] for result in results if result]
    inexact = sum(not all(one.exact for one in part) for part in parts)
    return shown(float(np.median(times))) + (f" ({inexact} of {len(calls)} inexact)" if inexact else "")


def models() -> dict[str, ng.Model]:
    named = {name: WORKLOADS[name]() for name in ("exam", "course", "curriculum")}
    return {"largest example": next(each for each in EXAMPLES if each.key == "mechanics").load(), **named}


def range_times() -> Iterator[Row]:
    yield "model", "ranges", "answers", "`bounds`", "`band`", "`worth_narrowing`"
    for name, plain in models().items():
        question = max(plain.questions, key=lambda question: len(question.links))
        skill, one = question.links[0].skill, {question.id: not question.distinguished_answer}
        everything = learners(plain, 3)
        for count, group in ((None, [one] * 3), (16, everything), (None, everything)):
            model = ranged(plain, count)
            queries = (
                ng.bounds,
                partial(band, skill=skill, parameter=ng.Leak(question.id)),
                partial(worth_narrowing, skill=skill),
            )
            cells = (typical([partial(query, model, answers) for answers in group]) for query in queries)
            yield titled(name, model), str(count or "all"), "all" if group is everything else "1", *cells


def other_times() -> Iterator[Row]:
    yield "model", "`influences`", "`simulate`", "learners for the skills", "for the questions"
    for name, model in models().items():
        influence = typical(
            [partial(influences, model, answers, model.skills[0].id) for answers in learners(model, 3)]
        )
        try:
            seconds, found = timed(partial(simulate, model))
        except SimulationError:
            yield titled(name, model), influence, "refused", "0", "0"
        else:
            counts = f"{found.learners:,}", f"{found.question_learners:,}"
            yield titled(name, model), influence, shown(seconds), *counts


if __name__ == "__main__":
    publish("performance.md", (search_quality, range_times, other_times), sys.argv[1:])
