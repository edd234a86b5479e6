"""Models derived from another, which give some of its skills and questions the same chances."""

from collections.abc import Collection, Iterable

from noisygate.inference.arrays import arrays_of
from noisygate.model import Graded, Model


def part_bearing_on(model: Model, ids: Iterable[str]) -> Model:
    """The model of some skills and questions, and of all that they depend on, with the same shares.

    A step brings its whole graded question.
    """
    arrays, nodes = arrays_of(model), list[int]()
    for name in ids:
        entry = model.skill(name) if name in arrays.skills else model.graded_with(name) or model.item(name)
        nodes += map(arrays.node, entry.steps if isinstance(entry, Graded) else [entry.id])
    kept, first = sorted(arrays.with_ancestors(nodes)), len(arrays.skills)
    questions = tuple(model.questions[node - first] for node in kept if node >= first)
    graded = {whole.id: whole for question in questions if (whole := model.graded_with(question.id))}
    skills = tuple(model.skills[node] for node in kept if node < first)
    return model.model_copy(
        update={"skills": skills, "questions": questions, "graded": tuple(graded.values())}
    )


def revealing(model: Model, skills: Collection[str]) -> Model:
    """The same model, with these skills in its results even if they are auxiliary."""
    hidden = {skill for skill in skills if model.skill(skill).auxiliary}
    shown = [
        each.model_copy(update={"auxiliary": False}) if each.id in hidden else each for each in model.skills
    ]
    return model.model_copy(update={"skills": tuple(shown)}) if hidden else model
