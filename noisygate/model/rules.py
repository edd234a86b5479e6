"""Rules that span a whole model. They take plain ids, so that they also run on a half-valid file."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from noisygate import limits

# Each hint is a search through all the skills, so a file with thousands of faults gets only a few.
_HINTS = 10
MOST_PROBLEMS = 200
_SHOWN_EACH_SIDE = 6

Parts = Sequence[tuple[str, Sequence[str]]]
"""Ids, each with the ids that it refers to."""


def size_problems(skills: int, questions: int, links: int) -> Iterator[str]:
    sizes = (("skills", skills, limits.SKILLS), ("questions", questions, limits.QUESTIONS))
    for kind, count, limit in (*sizes, ("links", links, limits.LINKS)):
        if count > limit:
            yield f"the model has {count:,} {kind}, and the limit is {limit:,}: split it into smaller models"


def span_problems(questions: Parts, in_any_order: Parts) -> Iterator[str]:
    """Questions come with the skills that they link to, and those marked in any order with their steps."""
    linked = dict(questions) if in_any_order else {}
    for question, steps in in_any_order:
        if (
            count := len({skill for step in steps for skill in linked.get(step, ())})
        ) > limits.ANY_ORDER_SKILLS:
            yield (
                f"graded question {_printable(question)}: its marks link {count:,} skills, and the limit for "
                f"marks in any order is {limits.ANY_ORDER_SKILLS}; split it into smaller questions, or let "
                "each mark build on the one before"
            )


def first_problems(problems: Iterable[str]) -> list[str]:
    """As many as anyone would read, and a count of the rest."""
    rest = iter(problems)
    first = list(islice(rest, MOST_PROBLEMS))
    more = sum(1 for _ in rest)
    return [*first, f"and {more:,} more problems"] if more else first


def id_problems(skills: Parts, questions: Parts, graded: Parts) -> Iterator[str]:
    """Skills and questions come with the skills that they link to, graded questions with their steps."""
    kinds = {"skill": skills, "question": questions, "graded question": graded}
    for node, uses in Counter([node for parts in kinds.values() for node, _ in parts]).items():
        if uses > 1:
            yield f"the id {node!r} is used {uses} times: give each skill and question its own id"
    names = _Names({node: kind for kind, parts in reversed(kinds.items()) for node, _ in parts})
    known = {skill for skill, _ in skills}
    for kind in ("skill", "question"):
        for node, linked in kinds[kind]:
            if len(distinct := set(linked)) < len(linked) or not distinct <= known:
                yield from _link_problems(f"{kind} {_printable(node)}", linked, names)
    if cycle := find_cycle({skill: linked for skill, linked in skills if linked}):
        path = cycle_path([_printable(skill) for skill in cycle])
        yield f"skill {_printable(cycle[0])}: its links form a cycle, {path}; remove one of these links"
    yield from _step_problems(graded, names)


def find_cycle(links: Mapping[str, Sequence[str]]) -> list[str]:
    """Skills of which each is linked to by the next, ending with the first again. Empty if there are none.

    >>> find_cycle({"carry": ["add"], "add": ["carry"]})
    ['carry', 'add', 'carry']
    """
    try:
        TopologicalSorter(links).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def cycle_path(names: Sequence[str]) -> str:
    """
    >>> cycle_path(list("abcdefghijklmnopqa"))
    'a → b → c → d → e → f → (6 more) → m → n → o → p → q → a'
    """
    if (hidden := len(names) - 2 * _SHOWN_EACH_SIDE) > 1:
        names = [*names[:_SHOWN_EACH_SIDE], f"({hidden:,} more)", *names[-_SHOWN_EACH_SIDE:]]
    return " → ".join(names)


@dataclass
class _Names:
    kinds: dict[str, str]
    hints_left: int = _HINTS

    def hint(self, name: str, kind: str) -> str:
        self.hints_left -= 1
        if self.hints_left < 0:
            return ""
        return did_you_mean(name, [node for node, its_kind in self.kinds.items() if its_kind == kind])


def _link_problems(child: str, linked: Sequence[str], names: _Names) -> Iterator[str]:
    for skill, uses in Counter(linked).items():
        place, kind = f"{child}, link to {skill!r}", names.kinds.get(skill)
        if kind is None:
            hint = names.hint(skill, "skill")
            yield f"{place}: there is no skill with this id{hint}; add the skill or correct the link"
        elif kind != "skill":
            yield f"{place}: this is a {kind}, and nothing can depend on one; link to a skill instead"
        if uses > 1:
            yield f"{place}: the link is given {uses} times; keep one"


def _step_problems(graded: Parts, names: _Names) -> Iterator[str]:
    owners: dict[str, str] = {}
    for question, steps in graded:
        for step in steps:
            place = f"graded question {_printable(question)}, step {step!r}"
            kind = names.kinds.get(step)
            if kind is None:
                hint = names.hint(step, "question")
                yield f"{place}: there is no question with this id{hint}; add it or correct the step"
            elif kind != "question":
                yield f"{place}: this is a {kind}, and a step must be an ordinary question"
            elif step in owners:
                yield f"{place}: it is already a step of {owners[step]!r}; give each mark its own question"
            owners.setdefault(step, question)


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def did_you_mean(word: str, choices: Sequence[str]) -> str:
    """A hint to append to a message, or nothing.

    >>> did_you_mean("lamda", ["skill", "lambda"])
    " (did you mean 'lambda'?)"
    """
    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.strip().casefold()[: limits.ID_LENGTH], folded, n=1)
    return f" (did you mean {folded[close[0]]!r}?)" if close else ""
