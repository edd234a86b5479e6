"""Time the core beside pyAgrum, check that they agree, and write the tables of docs/performance.md.

python -m benchmarks.inference [TABLE ...]
"""

import statistics
import sys
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pyagrum

import noisygate as ng
from benchmarks.figures import Row, publish, shown, timed, titled
from noisygate.inference import parameter_curves
from noisygate.model import Answers
from testbed.oracles import agrum_network
from testbed.workloads import WORKLOADS, cohort, learners, scattered, wide, with_ability, with_defaults

SEEDS = range(5)
AGREEMENT = 1e-9
ENGINES = (pyagrum.LazyPropagation, pyagrum.ShaferShenoyInference)
# Each with how many learners to time on a model.
SINGLES = {"quiz": 41, "choice": 21, "exam": 15, "marked-exam": 15, "course": 3, "syllabus": 5, "wide20": 3}
CLASSES = {"quiz": 100_000, "exam": 5000, "rubric": 100}


def median_time(calls: Sequence[Callable[[], Any]]) -> float:
    return statistics.median(timed(call)[0] for call in calls)


def peak_memory(call: Callable[[], Any]) -> str:
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return f"{peak / 1e6:,.0f} MB"


def agrum_mastery(engine: Any, network: Any, model: ng.Model, answers: Answers) -> list[float]:
    inference = engine(network)
    inference.setNumberOfThreads(1)
    inference.setEvidence({question: int(right) for question, right in answers.items()})
    for skill in model.reported_skills:
        inference.addTarget(skill.id)
    inference.makeInference()
    return [inference.posterior(skill.id)[1] for skill in model.reported_skills]


def taking_turns(model: ng.Model, group: Sequence[Answers]) -> tuple[float, float]:
    """Our median time, and that of pyAgrum's faster engine. Stops the run if either disagrees with us."""
    network, times = agrum_network(model), []
    for answers in group:
        seconds, result = timed(partial(ng.infer, model, answers))
        times.append([seconds])
        for engine in ENGINES:
            seconds, mastery = timed(partial(agrum_mastery, engine, network, model, answers))
            np.testing.assert_allclose(list(result.mastery.values()), mastery, rtol=0, atol=AGREEMENT)
            times[-1].append(seconds)
    ours, *theirs = np.median(times, axis=0)
    return ours, min(theirs)


def class_times(model: ng.Model, count: int) -> tuple[float, float]:
    """For each learner. pyAgrum takes them one by one, so the first few are enough to time it."""
    table = cohort(model, count)
    seconds, mastery = timed(partial(ng.score, model, table))
    group = [dict(row == 1) for _, row in table.head(max(3, min(count // 500, 21))).iterrows()]
    np.testing.assert_allclose(
        mastery.iloc[0], list(ng.infer(model, group[0]).mastery.values()), atol=AGREEMENT
    )
    return seconds / count, taking_turns(model, group)[1]


def compared(work: str, times: Sequence[tuple[float, float]]) -> Row:
    ours, theirs = np.mean(times, axis=0)
    ratios = [theirs / ours, *sorted(slow / fast for fast, slow in times)]
    overall, least, *_, most = (f"{ratio:,.{1 if ratio < 10 else 0}f}×" for ratio in ratios)
    return work, shown(ours), shown(theirs), overall, f"{least} to {most}"


def beside_agrum() -> Iterator[Row]:
    yield "work (skills × questions)", "noisygate", "pyAgrum", "faster by", f"over {len(SEEDS)} models"
    for name, count in SINGLES.items():
        models = [WORKLOADS[name](seed=seed) for seed in SEEDS]
        times = [taking_turns(model, learners(model, count)) for model in models]
        yield compared(titled(name, models[0]), times)
    for name, count in CLASSES.items():
        times = [class_times(WORKLOADS[name](seed=seed), count) for seed in SEEDS]
        yield compared(f"class of {count:,} on {name}, per learner", times)


def at_scale() -> Iterator[Row]:
    yield "work (skills × questions)", "median", "slowest", "peak memory", "result"
    for name, count in {"wide200": 9, "tangle": 3, "curriculum10": 5}.items():
        model = WORKLOADS[name]()
        calls = [partial(ng.infer, model, answers) for answers in learners(model, count)]
        times, results = zip(*map(timed, calls), strict=True)
        errors = [max(result.standard_error.values()) for result in results if not result.exact]
        quality = (
            f"{len(errors)} of {count} estimated, standard error ≤ {max(errors):.4f}" if errors else "exact"
        )
        memory = peak_memory(calls[times.index(max(times))])
        yield titled(name, model), shown(statistics.median(times)), shown(max(times)), memory, quality
    model = WORKLOADS["quiz"]()
    call = partial(ng.score, model, cohort(model, 1_000_000))
    seconds = [timed(call)[0] for _ in range(3)]
    spread = shown(statistics.median(seconds)), shown(max(seconds))
    yield "class of 1,000,000 on quiz", *spread, peak_memory(call), "exact"


def curves() -> Iterator[Row]:
    yield "work (skills × questions)", "`infer`", "`sensitivity`", "`parameter_curves`"
    counts = {"quiz": 51, "exam": 31, "course": 11, "curriculum": 7, "wide200": 3, "tangle": 1}
    for name, count in counts.items():
        model = WORKLOADS[name]()
        queries = (
            ng.infer,
            partial(ng.sensitivity, skill="s1"),
            partial(parameter_curves, parameter=ng.Prior("s1")),
        )
        times = [
            [timed(partial(query, model, answers))[0] for query in queries]
            for answers in learners(model, count)
        ]
        one, *others = np.median(times, axis=0)
        yield titled(name, model), shown(one), *(f"{shown(other)} ({other / one:.1f}×)" for other in others)


def interactive() -> Iterator[Row]:
    yield "work (skills × questions)", "time", "result"
    model = scattered(30, 200)
    answers = list(learners(model, 1)[0].items())
    for count in (50, 100, 150):
        seconds, predictions = timed(partial(ng.predict, model, dict(answers[:count])))
        exact = sum(prediction.exact for prediction in predictions.values())
        yield f"`predict`, 30 × 200, {count} answered", shown(seconds), f"{exact} of {len(predictions)} exact"
    for name in ("quiz", "exam"):
        model = WORKLOADS[name]()
        fresh = [partial(ng.infer, model.model_copy(), each) for each in learners(model, 11)]
        yield f"first `infer` on an edited {titled(name, model)}", shown(median_time(fresh)), "exact"


def fitting() -> Iterator[Row]:
    yield "work (skills × questions)", "learners", "`fit`", "result"
    shapes = {"small": scattered(3, 28, 2), "quiz": with_ability(WORKLOADS["quiz"]())}
    sizes = {
        "small": (30_000,),
        "quiz": (5000,),
        "choice": (30, 300),
        "course": (30,),
        "syllabus": (30,),
    }
    for name, counts in sizes.items():
        truth = shapes.get(name) or WORKLOADS[name]()
        for count in counts:
            seconds, found = timed(partial(ng.fit, with_defaults(truth), cohort(truth, count)))
            yield (
                titled(name, truth),
                f"{count:,}",
                shown(seconds),
                "converged" if found.converged else "stopped",
            )


def calibrating() -> Iterator[Row]:
    yield "work (skills × questions)", "with every number set", "from a drawing alone"
    for name in ("choice", "marked-exam", "course", "syllabus", "rubric", "tangle"):
        truth = WORKLOADS[name]()
        table = cohort(truth, 30)
        runs = [timed(partial(ng.calibrate, model, table)) for model in (truth, with_defaults(truth))]
        yield (
            titled(name, truth),
            *(shown(seconds) + " (shares only)" * fit.shares_only for seconds, fit in runs),
        )


def slowest() -> Iterator[Row]:
    yield "model", "result", "`infer`", "`sensitivity`"
    rare = wide(200, 18).to_dict()
    for entry in (*rare["skills"], *rare["questions"]):
        entry |= {"prior": 1e-300} if "prior" in entry else {"gate": "or"}
    models = {
        "5,000 skills, 20,000 questions of up to 5 links": scattered(5000, 20_000, 5),
        "5,000 skills, 13 questions that link them all": wide(5000, 13),
        "200 skills with priors of 1e-300, 18 questions that link them all": ng.Model.from_dict(rare),
    }
    for name, model in models.items():
        answers = {question.id: not question.distinguished_answer for question in model.questions}
        seconds, result = timed(partial(ng.infer, model, answers))
        longer = timed(partial(ng.sensitivity, model, answers, "s1"))[0]
        yield name, "exact" if result.exact else "estimate", shown(seconds), shown(longer)


if __name__ == "__main__":
    pyagrum.setNumberOfThreads(1)
    publish(
        "performance.md",
        (beside_agrum, at_scale, curves, interactive, fitting, calibrating, slowest),
        sys.argv[1:],
    )
