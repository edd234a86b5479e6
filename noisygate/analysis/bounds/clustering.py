"""Split a model's skills into clusters, for one learner's answers."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from noisygate.analysis.bounds.clusters import Answer, Cluster, Ranges
from noisygate.analysis.bounds.independent import IndependentCluster
from noisygate.inference import bearing_skills, by_step, in_any_order
from noisygate.model import Answers, Floor, Graded, Lambda, Model, Parameter, Skill
from noisygate.model.network import parameters_of


def clusters(model: Model, answers: Answers, ranges: Ranges) -> dict[str, Cluster]:
    """The cluster of each skill that a result or an answer depends on."""
    from networkx.utils import UnionFind  # Here, so that importing noisygate stays quick.

    given = [_answer(model, question, right, ranges) for question, right in by_step(model, answers).items()]
    tallies = [
        _steps(model, graded, answers[graded.id], ranges)
        for graded in model.graded
        if in_any_order(graded) and graded.id in answers
    ]
    skills = bearing_skills(model, answers)
    ties = UnionFind(skill.id for skill in skills)
    for skill in skills:
        ties.union(skill.id, *(link.skill for link in skill.links))
    for answer in given:
        if not _folds(answer):
            ties.union(*answer.skills)
    for steps in tallies:
        ties.union(*(skill for step in steps for skill in step.skills))

    members, bearing = defaultdict(list), defaultdict(list)
    for skill in skills:
        members[ties[skill.id]].append(skill)
    for answer in given:
        by_root = defaultdict(list)
        for skill_id in answer.skills:
            by_root[ties[skill_id]].append(skill_id)
        for root, own in by_root.items():
            bearing[root].append(Answer(answer.question, answer.right, tuple(own)))
    for steps in tallies:
        for root in {ties[skill] for step in steps for skill in step.skills}:
            bearing[root] += steps
    values = {parameter: setting.value for parameter, setting in model.settings()}
    found = {root: _cluster(own, bearing[root], ranges, values) for root, own in members.items()}
    return {skill.id: found[ties[skill.id]] for skill in skills}


def _answer(model: Model, question_id: str, right: bool, ranges: Ranges) -> Answer:
    question = model.question(question_id)
    live = (
        link.skill for link in question.links if link.lambda_ < 1 or Lambda(question_id, link.skill) in ranges
    )
    return Answer(question, right, tuple(live))


def _steps(model: Model, graded: Graded, marks: int, ranges: Ranges) -> list[Answer]:
    """Each bears on the skills of all, even if it links none."""
    mostly_right = 2 * marks > len(graded.steps)
    return [replace(_answer(model, step, mostly_right, ranges), is_known=False) for step in graded.steps]


def _folds(answer: Answer) -> bool:
    return len(answer.skills) < 2 or (answer.distinguished and answer.question.floor is None)


def _cluster(
    skills: list[Skill], answers: list[Answer], ranges: Ranges, values: dict[Parameter, float]
) -> Cluster:
    ids = [skill.id for skill in skills]
    own = {each: values[each] for each in _parameters(skills, answers)}
    if any(skill.links for skill in skills) or not all(each.is_plain for each in answers):
        return Cluster(ranges, ids, answers, own)
    folded: dict[str, list[Answer]] = {skill: [] for skill in ids}
    for answer in filter(_folds, answers):
        for skill in answer.skills:
            folded[skill].append(answer)
    return IndependentCluster(
        ranges, ids, answers, own, folded, [each for each in answers if not _folds(each)]
    )


def _parameters(skills: list[Skill], answers: list[Answer]) -> Iterator[Parameter]:
    for skill in skills:
        yield from parameters_of(skill)
    for answer in answers:
        if answer.question.floor is not None:
            yield Floor(answer.question.id)
        if not (answer.is_plain and answer.distinguished):
            yield answer.leak
        yield from map(answer.link, answer.skills)
