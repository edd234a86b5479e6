"""Weak spots that show in a model's links and numbers, before anyone has answered."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from noisygate import timings
from noisygate.analysis.simulation import duplicate_questions, skill_accuracies
from noisygate.elicitation import sheet
from noisygate.elicitation.meaning import out_of_100
from noisygate.elicitation.old_notes import upgraded
from noisygate.inference import shares
from noisygate.model import (
    Floor,
    Item,
    Lambda,
    Leak,
    Link,
    Model,
    Node,
    Parameter,
    Prior,
    Question,
    Skill,
    steps_of,
)
from noisygate.model.judgements import completion
from noisygate.model.words import LEAK_NAMES, counted, full_label, quoted

Severity = Literal["problem", "advice"]
_NAMES_SHOWN = 4
# In the order of the review.
KINDS: dict[str, tuple[Severity, str]] = {
    "untested_skill": ("problem", "A skill that no question tests"),
    "unlinked_question": ("problem", "A question with no skill"),
    "guess_above_mastery": ("problem", "A guess that beats having the skills"),
    "missed_share": ("problem", "A share that the numbers do not give"),
    "certain_prior": ("problem", "A skill that no answer can change"),
    "decisive_answer": ("problem", "One answer decides a skill for ever"),
    "twin_skills": ("problem", "Skills that the questions cannot tell apart"),
    "weak_skill": ("advice", "A skill that the test says little about"),
    "inferred_skill": ("advice", "A skill that no question needs"),
    "no_leak": ("advice", "No room for a lucky guess or a slip"),
    "idle_link": ("advice", "A link that has no effect"),
    "implied_prerequisite": ("advice", "A prerequisite that others already imply"),
    "lopsided_question": ("advice", "A question that nearly everyone or no one gets right"),
    "defaults": ("advice", "Values still at their defaults"),
}
CLEAR_LEAN = 0.3
"""A question leans on one skill rather than another when their λs differ by this much."""
LEAST_GAIN = 0.15
"""A test should put right at least this share of the verdicts that a skill's overall share gets wrong."""
IDLE_LAMBDA = 0.995
"""From here up, a link changes no more than 1 answer in 200."""
RARE_SHARE = 0.05
"""An answer that fewer learners give than this makes its question nearly useless."""
_ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class Finding:
    """`place` is where to mend it: a Prior stands for its skill, a Leak for its question."""

    kind: str
    severity: Severity
    title: str
    message: str
    place: Parameter


def _finding(kind: str, place: Parameter, message: str) -> Finding:
    return Finding(kind, *KINDS[kind], message, place)


def _skill_names(model: Model, skill_ids: Sequence[str]) -> str:
    names = [quoted(model.skill(skill).label) for skill in skill_ids[:_NAMES_SHOWN]]
    if len(skill_ids) > _NAMES_SHOWN:
        names.append(counted(len(skill_ids) - _NAMES_SHOWN, "other skill"))
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def review(model: Model) -> list[Finding]:
    """All findings, problems before advice, with those of one kind together."""
    model = upgraded(model)
    findings = [*_plain_findings(model), *_weak_skills(model), *_defaults(model)]
    order = list(KINDS)
    return sorted(findings, key=lambda each: order.index(each.kind))


def problems(model: Model) -> list[Finding]:
    """The findings of that severity, which need no simulation."""
    return [each for each in _plain_findings(upgraded(model)) if each.severity == "problem"]


def _plain_findings(model: Model) -> list[Finding]:
    return [*_skill_findings(model), *_question_findings(model), *_missed_shares(model)]


def grouped(findings: Sequence[Finding]) -> list[list[Finding]]:
    """The findings of each kind, which share a title and a severity."""
    groups = defaultdict(list)
    for each in findings:
        groups[each.kind].append(each)
    return list(groups.values())


def _missed_shares(model: Model) -> Iterator[Finding]:
    for row in sheet.rows(model, shares(model)):
        if row.is_missed:
            message = f"{quoted(full_label(model, row.entry))}: {row.why_not(model).reason}"
            yield _finding("missed_share", _place(row.entry), message)


def _defaults(model: Model) -> Iterator[Finding]:
    if waiting := (count := completion(model)).waiting:
        yield _finding(
            "defaults",
            _place(waiting[0]),
            f"Still to be given: {len(waiting):,} of the {count.total:,} skills and questions. Defaults know "
            "nothing about your subject: give a share for each, or let a class's answers calibrate them.",
        )


def _place(entry: Skill | Item) -> Parameter:
    return Prior(entry.id) if isinstance(entry, Skill) else Leak(steps_of(entry)[0])


def _skill_findings(model: Model) -> Iterator[Finding]:
    needed_by = _needed_by(model)
    needed, informed = _reach_of_answers(model, needed_by)
    expected = shares(model)
    for skill in model.reported_skills:
        if skill.id not in needed:
            yield _not_needed(skill, is_informed=skill.id in informed)
        if (share := expected.skills[skill.id]) in (0, 1) and (expected.exact or not skill.links):
            yield _finding(
                "certain_prior",
                Prior(skill.id),
                f"The model is certain that {'every' if share else 'no'} learner has {quoted(skill.label)}, "
                "whatever they answer. Choose a prior between 1 and 99 of 100.",
            )
    for skill in model.skills:
        yield from _idle_links(model, skill)
    for skills in _twins(model, needed_by, needed):
        yield _finding(
            "twin_skills",
            Prior(skills[0]),
            f"{_skill_names(model, skills)} are tested by exactly the same questions, so the answers say "
            "little about which of them a learner has. Add a question that needs only one of them, or merge "
            "them into one skill.",
        )
    yield from _implied_prerequisites(model)


def _needed_by(model: Model) -> dict[str, dict[str, float]]:
    """For each skill, the λ of each working link from it."""
    needed_by: dict[str, dict[str, float]] = {skill.id: {} for skill in model.skills}
    for node in model.nodes:
        for link in _working_links(node):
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
        if any(link.skill in informed for link in _working_links(skill)):
            informed.add(skill.id)
    return needed, informed


def _not_needed(skill: Skill, is_informed: bool) -> Finding:
    name = quoted(skill.label)
    remedy = "Link it to a question in which it matters"
    if is_informed:
        message = f"{name} is judged only from the skills that it builds on or goes with. {remedy}."
        return _finding("inferred_skill", Prior(skill.id), message)
    message = f"No answer depends on {name}, so the test says nothing about it. {remedy}, or delete it."
    return _finding("untested_skill", Prior(skill.id), message)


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
        links = [link for link in _working_links(skill) if not model.skill(link.skill).auxiliary]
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
    child, middle, base = (_skill_names(model, [skill]) for skill in (link.node, between, link.skill))
    effect = (
        "changes nothing. Delete it." if is_required else "counts it twice. Delete it, unless you mean that."
    )
    message = f"{child} builds on {middle}, which already builds on {base}, so the link from {base} {effect}"
    return _finding("implied_prerequisite", link, message)


def _weak_skills(model: Model) -> Iterator[Finding]:
    """By a short seeded simulation, and so only where that is quick."""
    needed_by = _needed_by(model)
    needed = _reach_of_answers(model, needed_by)[0]
    needed = needed.difference(*_twins(model, needed_by, needed))
    for one in skill_accuracies(model, timings.REVIEW_BUDGET) if needed else ():
        if one.skill in needed and one.accuracy + one.margin - one.baseline < LEAST_GAIN * (1 - one.baseline):
            yield _finding(
                "weak_skill",
                Prior(one.skill),
                f"Even if the model is right, the test would judge {_skill_names(model, [one.skill])} "
                f"correctly for about {100 * one.accuracy:.0f} of 100 learners, and its overall share alone "
                f"for about {100 * one.baseline:.0f}. Add a question that turns on this skill and few "
                "others.",
            )


def _question_findings(model: Model) -> Iterator[Finding]:
    for question in model.questions:
        yield from _one_question(model, question)
    yield from _lopsided_questions(model)


def _working_links(node: Node) -> list[Link]:
    """Those whose skill changes the node's chances."""
    if isinstance(node, Question):
        is_idle = 1 - node.leak == (node.floor or 0)
    else:
        is_idle = node.prior == (node.gate == "or")
    return [link for link in node.links if link.lambda_ < 1 and not is_idle]


def _idle_links(model: Model, node: Node) -> Iterator[Finding]:
    for link in node.links:
        if link.lambda_ >= IDLE_LAMBDA and (
            isinstance(node, Question) or not model.skill(link.skill).auxiliary
        ):
            yield _finding(
                "idle_link",
                Lambda(node.id, link.skill),
                f"Having {_skill_names(model, [link.skill])} makes "
                f"{'no' if link.lambda_ == 1 else 'next to no'} difference to "
                f"{quoted(full_label(model, node))} (λ is {link.lambda_:g}). "
                "Make the skill matter more, or delete the link.",
            )


def _guess_above_mastery(name: str, question: Question, floor: float) -> Finding:
    guess, slip = (floor, question.leak) if question.gate == "and" else (question.leak, floor)
    return _finding(
        "guess_above_mastery",
        Floor(question.id),
        f"On {name}, {out_of_100(guess)} of 100 guess the answer, but only "
        f"{out_of_100(1 - slip)} of 100 get it right with the skills. A right answer would count against the "
        "learner. Lower the guess or the slip.",
    )


def _one_question(model: Model, question: Question) -> Iterator[Finding]:
    name = quoted(full_label(model, question))
    if not question.links:
        yield _finding(
            "unlinked_question",
            Leak(question.id),
            f"{name} is linked to no skill, so its answer says nothing about the learner. "
            "Link it to the skills that it needs, or delete it.",
        )
    yield from _idle_links(model, question)
    if (guess := question.floor) is not None and guess > 1 - question.leak + _ROUNDING:
        yield _guess_above_mastery(name, question, guess)
    links = _working_links(question)
    if links and question.leak == 0:
        yield _no_leak(model, question, links)
    # An auxiliary skill has λs of its own, which leave the room for doubt.
    flawless = [link.skill for link in links if link.lambda_ == 0 and not model.skill(link.skill).auxiliary]
    if flawless and not question.floor:
        answer, conclusion, allowance = (
            ("right", "has", "get by without a skill")
            if question.gate == "and"
            else ("wrong", "lacks", "have a skill and still go wrong")
        )
        yield _finding(
            "decisive_answer",
            Lambda(question.id, flawless[0]),
            f"With λ at 0, one {answer} answer to {name} proves that the learner {conclusion} "
            f"{_skill_names(model, flawless)}, whatever else they answer. Raise λ a little, to allow for "
            f"learners who {allowance}.",
        )


def _no_leak(model: Model, question: Question, links: Sequence[Link]) -> Finding:
    answer, conclusion = ("wrong", "lacks") if question.gate == "and" else ("right", "has")
    leak, several = LEAK_NAMES[question.gate], len(links) > 1
    return _finding(
        "no_leak" if several else "decisive_answer",
        Leak(question.id),
        f"With a {leak} of 0, one {answer} answer to {quoted(full_label(model, question))} proves "
        f"that the learner {conclusion} {'at least one of ' if several else ''}"
        f"{_skill_names(model, [link.skill for link in links])}, whatever else they answer. "
        f"Allow a {leak} of a few in 100.",
    )


def _lopsided_questions(model: Model) -> Iterator[Finding]:
    expected = shares(model)
    steps = (
        (model.question(step), others)
        for item, *others in duplicate_questions(model)
        for step in steps_of(item)
    )
    for first, others in steps:
        right = expected.right_if_reached(first.id)
        rare = min(right, 1 - right)
        if rare >= RARE_SHARE or not first.links:
            continue
        name = quoted(full_label(model, first))
        who = "learners" if expected.reached[first.id] == 1 else "learners who reach it"
        answer, remedy = ("wrong", "a harder") if right > 0.5 else ("right", "an easier")
        also = f" The same goes for {counted(len(others), 'question')} with the same links and numbers."
        yield _finding(
            "lopsided_question",
            Leak(first.id),
            f"By these numbers, {out_of_100(rare)} of 100 {who} would get {name} {answer}, "
            "so it seldom tells learners apart. If that is not your experience, check its numbers; if it is, "
            f"consider {remedy} question.{also if others else ''}",
        )
