"""Say which answers cannot all be true, and what to do about it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from noisygate.checkpoints import checkpoint
from noisygate.errors import ImpossibleAnswersError
from noisygate.inference.arithmetic import Floats
from noisygate.inference.arrays import arrays_of, values_overridden
from noisygate.inference.evidence import Evidence, outcomes_of
from noisygate.inference.marks import log_tables
from noisygate.inference.satisfiability import (
    Clause,
    Dpll,
    OutOfStepsError,
    gate_clauses,
    skill_clauses,
    table_clauses,
)
from noisygate.model import Answers, Graded, Item, Model, Parameter
from noisygate.model.words import FLOOR_NAMES, LEAK_NAMES, counted, parameter_name, quoted

_MOST_NAMED = 8


def impossible(model: Model, answers: Answers, values: Floats, proven: bool = True) -> ImpossibleAnswersError:
    """The error for answers that inference found no profile of skills for."""
    gates = _Gates(model, answers, values)
    conflict, confirmed = _conflict(gates, answers)
    if not (proven or confirmed):
        return ImpossibleAnswersError(
            "Sampling found no set of skills that could give these answers, so they are impossible or very "
            "unlikely. Check the answers, or raise each guess and slip of 0 a little."
        )
    return ImpossibleAnswersError(f"The model gives {_account(gates, conflict)}", conflict)


def impossible_at(
    model: Model, answers: Answers, others: dict[Parameter, float], parameter: Parameter, value: float
) -> ImpossibleAnswersError:
    """The error for a gap in a parameter's curve."""
    error = impossible(model, answers, values_overridden(model, others | {parameter: value}), proven=False)
    name = parameter_name(model, parameter)
    return ImpossibleAnswersError(
        f"There is no posterior with the {name} at {value:g}. {error}", error.conflict
    )


class _Gates:
    """What each node's numbers rule out."""

    def __init__(self, model: Model, answers: Answers, values: Floats) -> None:
        self.model, self.arrays = model, arrays_of(model)
        marks = Evidence.from_answers(self.arrays, answers).marks
        self._allowed = log_tables(self.arrays, marks, values)[0][:, 0] > -np.inf
        self.if_quiet, self.if_fired = (part[..., 0].tolist() for part in self.arrays.outcome_chances(values))
        self._lambdas = self.arrays.split(values)[2][:, 0].tolist()

    def of_skills(self) -> list[Clause]:
        skills = range(len(self.arrays.skills))
        return [
            each
            for skill in skills
            for each in skill_clauses(skill, *self._gate(skill), self.if_quiet[skill])
        ]

    def of_answer(self, name: str, answer: bool | int) -> list[Clause]:
        if (tally := self.arrays.tallies.get(name)) is None:
            return [clause for _, _, clauses in self.of_steps(name, answer) for clause in clauses]
        first, last = self.arrays.first_entries[tally : tally + 2]
        return table_clauses(self.arrays.tally_scopes[tally], self._allowed[first:last])

    def of_steps(self, name: str, answer: bool | int) -> Iterator[tuple[int, int, list[Clause]]]:
        """Each node that the answer settles and that makes demands, with its outcome and its demands."""
        for question, right in () if name in self.arrays.tallies else outcomes_of(self.arrays, name, answer):
            node = len(self.arrays.skills) + question
            if clauses := gate_clauses(
                *self._gate(node), self.if_quiet[node][right], self.if_fired[node][right]
            ):
                yield node, right, clauses

    def _gate(self, node: int) -> tuple[list[tuple[int, float]], bool]:
        links = enumerate(self.arrays.scopes[node], int(self.arrays.first_links[node]))
        return [(skill, self._lambdas[link]) for link, skill in links], bool(self.arrays.acts_if_has[node])


def _conflict(gates: _Gates, answers: Answers) -> tuple[dict[str, bool | int], bool]:
    """Drop answers, in ever smaller blocks, while the rest still conflict. Also whether they surely do."""
    certain, arrays = gates.of_skills(), gates.arrays
    demanded = {
        name: gates.of_answer(name, answers[name])
        for name in (*arrays.questions, *arrays.steps)
        if name in answers
    }
    kept = [name for name in demanded if demanded[name]]
    search = Dpll()
    confirmed = False

    def conflicting(questions: list[str]) -> bool:
        return search.satisfy(certain + [clause for name in questions for clause in demanded[name]]) is None

    with suppress(OutOfStepsError):
        confirmed = conflicting(kept)
        block = len(kept) if confirmed else 1
        while block > 1:
            block = (block + 1) // 2
            for first in reversed(range(0, len(kept), block)):
                checkpoint()
                if conflicting(rest := kept[:first] + kept[first + block :]):
                    kept = rest
    return {name: (int if name in arrays.steps else bool)(answers[name]) for name in kept}, confirmed


def _account(gates: _Gates, conflict: Answers) -> str:
    named = dict(list(conflict.items())[:_MOST_NAMED])
    listed = [_in_words(gates.model.item(name), answer) for name, answer in named.items()]
    if len(conflict) > len(named):
        listed.append(f"{len(conflict) - len(named):,} more")
    if len(listed) == 1:
        return f"no chance to this answer: {listed[0]}. Check the answer, or {_remedy(gates, named)}."
    together = f"{', '.join(listed[:-1])} and {listed[-1]}"
    return f"no chance to these answers together: {together}. Check the answers, or {_remedy(gates, named)}."


def _in_words(item: Item, answer: bool | int) -> str:
    if isinstance(item, Graded):
        return f"{quoted(item.label)} with {counted(answer, 'mark')}"
    return f"{quoted(item.label)} {'right' if answer else 'wrong'}"


def _remedy(gates: _Gates, named: Answers) -> str:
    """A change that lifts a demand of one answer. The others are possible without it."""
    demanding = [
        (gates.model.questions[node - len(gates.arrays.skills)], right, gates.if_quiet[node][right] == 0)
        for name, answer in named.items()
        for node, right, _ in gates.of_steps(name, answer)
    ]
    if not demanding:
        label = quoted(gates.model.item(next(iter(named))).label)
        return f"move each number of exactly 0 or 1 in the marks of {label} a little"
    for question, right, needs_firing in demanding:
        if needs_firing and right != question.distinguished_answer:
            return f"raise the {LEAK_NAMES[question.gate]} on {quoted(question.label)} above 0"
    question, right, needs_firing = demanding[0]
    if needs_firing:
        return f"lower the {LEAK_NAMES[question.gate]} on {quoted(question.label)} below 1"
    if right != question.distinguished_answer:
        return f"lower the {FLOOR_NAMES[question.gate]} on {quoted(question.label)} below 1"
    return f"raise each λ of 0 on {quoted(question.label)} a little"
