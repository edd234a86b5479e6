"""Seeded synthetic models, and learners drawn from them."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from noisygate.model import Model, Node, defaults
from noisygate.model.edits import Batch, SetNumber, apply

Span = tuple[float, float]


def scattered(skills: int, questions: int, most_links: int = 4, seed: int = 0) -> Model:
    """Each question links from one to `most_links` skills, chosen anywhere."""
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, min(most_links, skills), size=questions, endpoint=True)
    return _with_numbers(rng, skills, [rng.choice(skills, count, replace=False) for count in counts])


def banded(skills: int, questions: int, seed: int = 0) -> Model:
    """A curriculum: each question links up to four of eight consecutive skills."""
    rng = np.random.default_rng(seed)
    firsts, counts = rng.integers(skills - 7, size=questions), rng.integers(1, 5, size=questions)
    scopes = [
        first + rng.choice(8, count, replace=False) for first, count in zip(firsts, counts, strict=True)
    ]
    return _with_numbers(rng, skills, scopes)


def wide(skills: int, questions: int, seed: int = 0) -> Model:
    """Every question links every skill, so weakly that both answers stay likely."""
    lambdas = (1 - 3 / skills, 1 - 0.5 / skills)
    return _with_numbers(np.random.default_rng(seed), skills, [range(skills)] * questions, lambdas)


def with_guessing(model: Model, share: float = 1.0) -> Model:
    """This share of the questions get both a guess and a slip."""
    document, rng = model.to_dict(), np.random.default_rng(model.link_count)
    for question in document["questions"]:
        if rng.random() < share:
            question["floor"] = 1 / float(rng.choice([2, 4, 5])) if question["gate"] == "and" else 0.05
    return Model.from_dict(document)


def with_ability(model: Model) -> Model:
    """The skills go together, through one auxiliary skill."""
    document, rng = model.to_dict(), np.random.default_rng(model.link_count)
    for skill in document["skills"]:
        skill["links"] = [*skill.get("links", []), {"skill": "ability", "lambda": rng.uniform(0.15, 0.5)}]
    document["skills"].insert(0, {"id": "ability", "prior": 0.5, "auxiliary": True})
    return Model.from_dict(document)


def with_prerequisites(model: Model) -> Model:
    """A skill builds on up to two of the four before it, two times in three without exception."""
    document, rng = model.to_dict(), np.random.default_rng(model.link_count)
    for number, skill in enumerate(document["skills"]):
        earlier = rng.permutation(range(max(number - 4, 0), number))[: rng.binomial(2, 0.5)]
        skill["links"] = [{"skill": f"s{each}", "lambda": 0.2 * (rng.random() < 1 / 3)} for each in earlier]
        skill["prior"] = rng.uniform(0.7, 0.95) if len(earlier) else skill["prior"]
    return Model.from_dict(document)


def with_marks(model: Model, every: int = 1, marks: int = 3, order: str = "any") -> Model:
    """Every so many questions, one gets several marks. Each needs one or more of the question's skills."""
    document, rng = model.to_dict(), np.random.default_rng(model.link_count)
    questions, graded = [], []
    for number, question in enumerate(document["questions"]):
        if number % every:
            questions.append(question)
            continue
        steps, links = [f"{question['id']}.{mark}" for mark in range(marks)], question["links"]
        for step in steps:
            chosen = rng.permutation(len(links))[: rng.integers(len(links)) + 1]
            questions.append(question | {"id": step, "links": [links[link] for link in chosen]})
        graded.append({"id": question["id"], "steps": steps, "order": order})
    return Model.from_dict(document | {"questions": questions, "graded": graded})


def with_defaults(model: Model) -> Model:
    """The same drawing, as it is before anyone has given a number. Those of exactly 0 stay."""
    values = {"prior": defaults.PRIOR, "leak": defaults.LEAK, "floor": 0.25, "lambda": defaults.LAMBDA}
    free = (parameter for parameter, setting in model.settings() if setting.value)
    edits = tuple(SetNumber(parameter=each, value=values[each.key], is_default=True) for each in free)
    return apply(model, Batch(edits=edits))


def rubric(seed: int = 0) -> Model:
    """Ten skills, and nine levels in a grid. A question needs one of some skills and one of some levels."""
    rng, grid = np.random.default_rng(seed), list(product(range(3), repeat=2))

    def links(skills: Iterable[str], most: float) -> list[dict[str, Any]]:
        return [{"skill": skill, "lambda": rng.uniform(most / 8, most)} for skill in skills]

    skills: list[dict[str, Any]] = [{"id": f"s{number}", "prior": 0.5} for number in range(10)]
    for row, column in grid:
        below = (f"x{r}{c}" for r, c in ((row - 1, column), (row, column - 1)) if min(r, c) >= 0)
        skills.append({"id": f"x{row}{column}", "prior": 0.8, "links": links(below, 0)})
    questions: list[dict[str, Any]] = []
    for row, column in grid * 12:
        name, levels = f"q{len(questions)}", [f"x{r}{c}" for r, c in grid if r >= row and c >= column]
        parts = {f"{name}a": [f"s{n}" for n in rng.choice(10, 3, replace=False)], f"{name}b": levels}
        for part, alternatives in parts.items():
            skills.append(
                {"id": part, "auxiliary": True, "gate": "or", "prior": 0.1, "links": links(alternatives, 0.4)}
            )
        questions.append({"id": name, "gate": "and", "leak": 0.05, "links": links(parts, 0)})
    return Model.from_dict({"format": "noisygate", "version": 2, "skills": skills, "questions": questions})


WORKLOADS: dict[str, Callable[..., Model]] = {
    "quiz": partial(scattered, 8, 20, 4),
    "exam": partial(scattered, 15, 60, 5),
    "course": partial(scattered, 30, 100, 4),
    "curriculum": partial(banded, 200, 1000),
    "curriculum10": partial(banded, 2000, 10_000),
    "wide20": partial(wide, 20, 12),
    "wide200": partial(wide, 200, 24),
    "choice": lambda seed=0: with_ability(with_guessing(scattered(12, 40, 3, seed))),
    "able-exam": lambda seed=0: with_ability(scattered(15, 60, 5, seed)),
    "syllabus": lambda seed=0: with_ability(with_prerequisites(banded(200, 1000, seed))),
    "rubric": rubric,
    "marked-exam": lambda seed=0: with_marks(with_ability(scattered(12, 20, 3, seed)), marks=4),
    "tangle": partial(scattered, 100, 600, 6),
}


def workload(name: str, seed: int = 0) -> tuple[Model, dict[str, bool | int]]:
    """A model from WORKLOADS, and one learner's answers to all its questions."""
    model = WORKLOADS[name](seed=seed)
    return model, learners(model, 1, seed)[0]


def learners(model: Model, count: int, seed: int = 0) -> list[dict[str, bool | int]]:
    table, graded = cohort(model, count, seed), {each.id for each in model.graded}
    return [
        {
            name: marks if name in graded else bool(marks)
            for name, marks in zip(table.columns, row, strict=True)
        }
        for row in table.to_numpy(dtype=int).tolist()
    ]


def cohort(model: Model, count: int, seed: int = 0) -> pd.DataFrame:
    """Learners × questions, from acting out each gate: 1 for right, 0 for wrong, or marks in any order."""
    rng = np.random.default_rng([seed, count])
    has: dict[str, NDArray[np.bool_]] = {}

    def act_out(node: Node, if_quiet: NDArray[np.bool_], floor: float | None = None) -> NDArray[np.bool_]:
        is_or, fired = node.gate == "or", np.zeros(count, dtype=bool)
        for link in node.links:
            fired |= (has[link.skill] == is_or) & (rng.random(count) >= link.lambda_)
        return np.where(fired, (rng.random(count) < floor) != is_or if floor else is_or, if_quiet)

    for skill in model.skills_in_order:
        has[skill.id] = act_out(skill, rng.random(count) < skill.prior)
    columns = {
        each.id: act_out(each, (rng.random(count) < each.leak) == (each.gate == "or"), each.floor)
        for each in model.questions
    }
    totals = {
        each.id: np.sum([columns.pop(step) for step in each.steps], axis=0)
        for each in model.graded
        if each.order == "any"
    }
    return pd.DataFrame(columns | totals, dtype=float)


def _with_numbers(
    rng: np.random.Generator, skills: int, scopes: Iterable[Iterable[int]], lambdas: Span = (0.05, 0.7)
) -> Model:
    questions = [
        {
            "id": f"q{number}",
            "gate": "or" if rng.random() < 0.5 else "and",
            "leak": rng.uniform(0.02, 0.25),
            "links": [{"skill": f"s{skill}", "lambda": rng.uniform(*lambdas)} for skill in scope],
        }
        for number, scope in enumerate(scopes)
    ]
    priors = [{"id": f"s{number}", "prior": rng.uniform(0.2, 0.8)} for number in range(skills)]
    return Model.from_dict({"format": "noisygate", "version": 1, "skills": priors, "questions": questions})
