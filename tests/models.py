"""Small models for tests of the app."""

from noisygate.model import Model
from noisygate.model.edits import Batch, Rename, RenameModel, apply
from testbed.oracles import build


def quiz(name="Test", labels=None):
    model = build(
        {"add": 0.7, "carry": 0.4, "times": 0.55},
        {
            "q1": ("or", 0.1, {"add": 0.2, "carry": 0.3}),
            "q2": ("and", 0.05, {"carry": 0.25, "times": 0.15}),
            "q3": ("and", 0.2, {"times": 0.35}),
            "q4": ("or", 0.25, {"add": 0.4, "times": 0.5}),
        },
    )
    renames = [Rename(id=node, label=label) for node, label in (labels or {}).items()]
    return apply(model, Batch(edits=(RenameModel(name=name), *renames)))


def equations(order="fixed"):
    """One of everything in format version 2. With its marks in any order, it is version 3."""

    def links(**lambdas):
        return [{"skill": skill, "lambda": value} for skill, value in lambdas.items()]

    either = {"auxiliary": True, "gate": "or", "prior": 0}
    skills = [
        {"id": "ability", "prior": 0.5, "auxiliary": True},
        {"id": "expand", "prior": 0.9, "links": links(ability=0.5)},
        {"id": "factorise", "prior": 0.8, "links": links(expand=0, ability=0.4)},
        {"id": "formula", "prior": 0.5},
        {"id": "method", **either, "links": links(factorise=0.3, formula=0.1)},
    ]
    questions = [
        {"id": "1", "gate": "and", "leak": 0.05, "floor": 0.25, "links": links(expand=0.1)},
        {"id": "2a", "gate": "and", "leak": 0.05, "links": links(expand=0.1)},
        {"id": "2b", "gate": "and", "leak": 0.1, "links": links(method=0)},
    ]
    graded = [{"id": "2", "label": "Solve x(x + 4) = 12", "steps": ["2a", "2b"], "order": order}]
    parts = {"skills": skills, "questions": questions, "graded": graded}
    return Model.from_dict({"format": "noisygate", "version": 2, "name": "Equations", **parts})


def chain(length, prior=0.999, auxiliary=False):
    """Each skill needs the one before it, and is listed first. One question tests the last."""
    skills = [
        {
            "id": f"s{n}",
            "prior": prior,
            "auxiliary": auxiliary,
            "links": [{"skill": f"s{n - 1}", "lambda": 0}],
        }
        for n in range(length - 1, 0, -1)
    ]
    question = {"id": "q", "gate": "and", "leak": 0.1, "links": [{"skill": f"s{length - 1}", "lambda": 0.2}]}
    parts = {"skills": [*skills, {"id": "s0", "prior": prior}], "questions": [question]}
    return Model.from_dict({"format": "noisygate", "version": 2, **parts})
