"""Which ranges bear on which skills, for one learner's answers."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from noisygate.inference import bearing_skills, by_step, in_any_order
from noisygate.model import Answers, Lambda, Model, Parameter, Question, Range
from noisygate.model.network import parameters_of

Ranges = Mapping[Parameter, Range]


def ranges_of(model: Model) -> dict[Parameter, Range]:
    """Every range that is wider than a point."""
    spans = ((parameter, setting.range) for parameter, setting in model.settings())
    return {parameter: span for parameter, span in spans if span and span[0] < span[1]}


@dataclass(frozen=True, eq=False)
class Cluster:
    """Skills that links and answers tie together. No range but these bears on them."""

    skills: list[str] = field(default_factory=list)
    """Without the auxiliary ones."""
    ranged: list[Parameter] = field(default_factory=list)


def clusters(model: Model, answers: Answers, ranges: Ranges) -> dict[str, Cluster]:
    """The cluster of each reported skill."""
    from networkx.utils import UnionFind  # Here, so that importing noisygate stays quick.

    ties: UnionFind[str] = UnionFind()
    bearing: list[tuple[str, Parameter]] = []

    def skills_of(question: Question) -> list[str]:
        links = question.links
        return [one.skill for one in links if one.lambda_ < 1 or Lambda(question.id, one.skill) in ranges]

    def tie(questions: list[Question]) -> None:
        if skills := [skill for question in questions for skill in skills_of(question)]:
            ties.union(*skills)
            bearing.extend((skills[0], each) for question in questions for each in parameters_of(question))

    for skill in bearing_skills(model, answers):
        ties.union(skill.id, *(link.skill for link in skill.links))
        bearing += [(skill.id, each) for each in parameters_of(skill)]
    for name, right in by_step(model, answers).items():
        question = model.question(name)
        if right == question.distinguished_answer and question.floor is None:
            # Its chance is a product over its skills, and its leak cancels.
            bearing += [(linked, Lambda(name, linked)) for linked in skills_of(question)]
        else:
            tie([question])
    for graded in filter(in_any_order, model.graded):
        if graded.id in answers:
            tie([model.question(step) for step in graded.steps])

    found = defaultdict[str, Cluster](Cluster)
    for skill in model.reported_skills:
        found[ties[skill.id]].skills.append(skill.id)
    for name, parameter in bearing:
        if parameter in ranges:
            found[ties[name]].ranged.append(parameter)
    return {skill: cluster for cluster in found.values() for skill in cluster.skills}
