"""Findings about a question, and about any gate's links."""

from collections.abc import Iterator, Sequence

from noisygate.analysis.duplicate_questions import copies
from noisygate.analysis.review.finding import Finding, finding, skill_names
from noisygate.elicitation.meaning import out_of_100
from noisygate.inference import shares
from noisygate.model import Floor, Lambda, Leak, Link, Model, Node, Question, steps_of
from noisygate.model.words import LEAK_NAMES, counted, full_label, quoted

IDLE_LAMBDA = 0.995
"""From here up, a link changes no more than 1 answer in 200."""
RARE_SHARE = 0.05
"""An answer that fewer learners give than this makes its question nearly useless."""
_ROUNDING = 1e-12


def question_findings(model: Model) -> Iterator[Finding]:
    for question in model.questions:
        yield from _one_question(model, question)
    yield from _lopsided_questions(model)


def working_links(node: Node) -> list[Link]:
    """Those whose skill changes the node's chances."""
    if isinstance(node, Question):
        is_idle = 1 - node.leak == (node.floor or 0)
    else:
        is_idle = node.prior == (node.gate == "or")
    return [link for link in node.links if link.lambda_ < 1 and not is_idle]


def idle_links(model: Model, node: Node) -> Iterator[Finding]:
    for link in node.links:
        if link.lambda_ >= IDLE_LAMBDA and (
            isinstance(node, Question) or not model.skill(link.skill).auxiliary
        ):
            yield finding(
                "idle_link",
                Lambda(node.id, link.skill),
                f"Having {skill_names(model, [link.skill])} makes "
                f"{'no' if link.lambda_ == 1 else 'next to no'} difference to "
                f"{quoted(full_label(model, node))} (λ is {link.lambda_:g}). "
                "Make the skill matter more, or delete the link.",
            )


def _guess_above_mastery(name: str, question: Question, floor: float) -> Finding:
    guess, slip = (floor, question.leak) if question.gate == "and" else (question.leak, floor)
    return finding(
        "guess_above_mastery",
        Floor(question.id),
        f"On {name}, {out_of_100(guess)} of 100 guess the answer, but only "
        f"{out_of_100(1 - slip)} of 100 get it right with the skills. A right answer would count against the "
        "learner. Lower the guess or the slip.",
    )


def _one_question(model: Model, question: Question) -> Iterator[Finding]:
    name = quoted(full_label(model, question))
    if not question.links:
        yield finding(
            "unlinked_question",
            Leak(question.id),
            f"{name} is linked to no skill, so its answer says nothing about the learner. "
            "Link it to the skills that it needs, or delete it.",
        )
    yield from idle_links(model, question)
    if (guess := question.floor) is not None and guess > 1 - question.leak + _ROUNDING:
        yield _guess_above_mastery(name, question, guess)
    links = working_links(question)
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
        yield finding(
            "decisive_answer",
            Lambda(question.id, flawless[0]),
            f"With λ at 0, one {answer} answer to {name} proves that the learner {conclusion} "
            f"{skill_names(model, flawless)}, whatever else they answer. Raise λ a little, to allow for "
            f"learners who {allowance}.",
        )


def _no_leak(model: Model, question: Question, links: Sequence[Link]) -> Finding:
    answer, conclusion = ("wrong", "lacks") if question.gate == "and" else ("right", "has")
    leak, several = LEAK_NAMES[question.gate], len(links) > 1
    return finding(
        "no_leak" if several else "decisive_answer",
        Leak(question.id),
        f"With a {leak} of 0, one {answer} answer to {quoted(full_label(model, question))} proves "
        f"that the learner {conclusion} {'at least one of ' if several else ''}"
        f"{skill_names(model, [link.skill for link in links])}, whatever else they answer. "
        f"Allow a {leak} of a few in 100.",
    )


def _lopsided_questions(model: Model) -> Iterator[Finding]:
    expected = shares(model)
    steps = ((model.question(step), others) for item, *others in copies(model) for step in steps_of(item))
    for first, others in steps:
        right = expected.right_if_reached(first.id)
        rare = min(right, 1 - right)
        if rare >= RARE_SHARE or not first.links:
            continue
        name = quoted(full_label(model, first))
        who = "learners" if expected.reached[first.id] == 1 else "learners who reach it"
        answer, remedy = ("wrong", "a harder") if right > 0.5 else ("right", "an easier")
        also = f" The same goes for {counted(len(others), 'question')} with the same links and numbers."
        yield finding(
            "lopsided_question",
            Leak(first.id),
            f"By these numbers, {out_of_100(rare)} of 100 {who} would get {name} {answer}, "
            "so it seldom tells learners apart. If that is not your experience, check its numbers; if it is, "
            f"consider {remedy} question.{also if others else ''}",
        )
