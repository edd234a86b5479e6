"""Findings about a skill."""

from collections import defaultdict
from collections.abc import Iterator

from noisygate import timings
from noisygate.analysis.review.finding import Finding, finding, skill_names
from noisygate.analysis.review.questions import idle_links, working_links
from noisygate.inference import shares
from noisygate.model import Lambda, Model, Prior, Skill
from noisygate.model.words import quoted

CLEAR_LEAN = 0.3
"""A question leans on one skill rather than another when their λs differ by this much."""
LEAST_GAIN = 0.15
"""A test should put right at least this share of the verdicts that a skill's overall share gets wrong."""


def skill_findings(model: Model) -> Iterator[Finding]:
    needed_by = _needed_by(model)
    needed, informed = _reach_of_answers(model, needed_by)
    expected = shares(model)
    for skill in model.reported_skills:
        if skill.id not in needed:
            yield _not_needed(skill, is_informed=skill.id in informed)
        if (share := expected.skills[skill.id]) in (0, 1) and (expected.exact or not skill.links):
            yield finding(
                "certain_prior",
                Prior(skill.id),
                f"The model is certain that {'every' if share else 'no'} learner has {quoted(skill.label)}, "
                "whatever they answer. Choose a prior between 1 and 99 of 100.",
            )
    for skill in model.skills:
        yield from idle_links(model, skill)
    for skills in _twins(model, needed_by, needed):
        yield finding(
            "twin_skills",
            Prior(skills[0]),
            f"{skill_names(model, skills)} are tested by exactly the same questions, so the answers say "
            "little about which of them a learner has. Add a question that needs only one of them, or merge "
            "them into one skill.",
        )
    yield from _implied_prerequisites(model)


def _needed_by(model: Model) -> dict[str, dict[str, float]]:
    """For each skill, the λ of each working link from it."""
    needed_by: dict[str, dict[str, float]] = {skill.id: {} for skill in model.skills}
    for node in model.nodes:
        for link in working_links(node):
            needed_by[link.skill][node.id] = link.lambda_
    return needed_by


def _reach_of_answers(model: Model, needed_by: dict[str, dict[str, float]]) -> tuple[set[str], set[str]]:
    """The skills that some answer depends on, and those that answers say anything about."""
    needed = set[str]()
    for skill in reversed(model.skills_in_order):
        if any(child in needed or child not in needed_by for child in needed_by[skill.id]):
            needed.add(skill.id)
    informed = set(needed)
    for skill in model.skills_in_order:
        if any(link.skill in informed for link in working_links(skill)):
            informed.add(skill.id)
    return needed, informed


def _not_needed(skill: Skill, is_informed: bool) -> Finding:
    name = quoted(skill.label)
    remedy = "Link it to a question in which it matters"
    if is_informed:
        message = f"{name} is judged only from the skills that it builds on or goes with. {remedy}."
        return finding("inferred_skill", Prior(skill.id), message)
    message = f"No answer depends on {name}, so the test says nothing about it. {remedy}, or delete it."
    return finding("untested_skill", Prior(skill.id), message)


def _twins(model: Model, needed_by: dict[str, dict[str, float]], needed: set[str]) -> Iterator[list[str]]:
    tested_by = {each.id: needed_by[each.id] for each in model.reported_skills if each.id in needed}
    sharing = defaultdict(list)
    for skill, lambdas in tested_by.items():
        sharing[tuple(lambdas)].append(skill)
    for skills in sharing.values():
        while skills:
            first, *others = skills
            skills = [other for other in others if _told_apart(tested_by[first], tested_by[other])]
            apart = set(skills)
            if twins := [other for other in others if other not in apart]:
                yield [first, *twins]


def _told_apart(one: dict[str, float], other: dict[str, float]) -> bool:
    """Whether some shared question leans clearly on one skill, and some on the other."""
    leans = [one[question] - other[question] for question in one]
    return min(leans) <= -CLEAR_LEAN and max(leans) >= CLEAR_LEAN


def _implied_prerequisites(model: Model) -> Iterator[Finding]:
    """Links that a longer path of AND links repeats. Sets of skills are the binary digits of an integer."""
    digits = {skill.id: 1 << number for number, skill in enumerate(model.skills)}
    built_on, required = dict.fromkeys(digits, 0), dict.fromkeys(digits, 0)
    for skill in (each for each in model.skills_in_order if each.gate == "and"):
        links = [link for link in working_links(skill) if not model.skill(link.skill).auxiliary]
        for link in links:
            built_on[skill.id] |= built_on[link.skill]
            required[skill.id] |= required[link.skill] if link.lambda_ == 0 else 0
        for link in (each for each in links if built_on[skill.id] & digits[each.skill]):
            is_required = bool(required[skill.id] & digits[link.skill])
            paths = required if is_required else built_on
            between = next(each.skill for each in links if paths[each.skill] & digits[link.skill])
            yield _implied(model, Lambda(skill.id, link.skill), between, is_required)
        for link in links:
            built_on[skill.id] |= digits[link.skill]
            required[skill.id] |= digits[link.skill] if link.lambda_ == 0 else 0


def _implied(model: Model, link: Lambda, between: str, is_required: bool) -> Finding:
    child, middle, base = (skill_names(model, [skill]) for skill in (link.node, between, link.skill))
    effect = (
        "changes nothing. Delete it." if is_required else "counts it twice. Delete it, unless you mean that."
    )
    message = f"{child} builds on {middle}, which already builds on {base}, so the link from {base} {effect}"
    return finding("implied_prerequisite", link, message)


def weak_skills(model: Model) -> Iterator[Finding]:
    """By a short seeded simulation, and so only where that is quick."""
    from noisygate.analysis.simulation import skill_accuracies  # Brings in pandas.

    needed_by = _needed_by(model)
    needed = _reach_of_answers(model, needed_by)[0]
    needed = needed.difference(*_twins(model, needed_by, needed))
    for one in skill_accuracies(model, timings.REVIEW_BUDGET) if needed else ():
        if one.skill in needed and one.accuracy + one.margin - one.baseline < LEAST_GAIN * (1 - one.baseline):
            yield finding(
                "weak_skill",
                Prior(one.skill),
                f"Even if the model is right, the test would judge {skill_names(model, [one.skill])} "
                f"correctly for about {100 * one.accuracy:.0f} of 100 learners, and its overall share alone "
                f"for about {100 * one.baseline:.0f}. Add a question that turns on this skill and few "
                "others.",
            )
