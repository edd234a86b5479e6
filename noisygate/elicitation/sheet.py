"""The quick sheet: one overall share for each skill and question, from which their numbers are worked out."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from statistics import fmean
from typing import NamedTuple

from noisygate import inference, limits
from noisygate.elicitation.changes import with_settings
from noisygate.elicitation.match_share import ShareSolver
from noisygate.elicitation.old_notes import upgraded
from noisygate.elicitation.skill_correlation import FULL_GAP, strength
from noisygate.elicitation.working_out import revise, wanted_share
from noisygate.errors import ModelError
from noisygate.model import (
    Graded,
    Item,
    Lambda,
    Model,
    Node,
    Parameter,
    Question,
    Setting,
    Share,
    Skill,
    Together,
    steps_of,
)
from noisygate.model.edits import Batch, Edit, SetMarks, SetOptions, SetValue, SingleEdit, Unset
from noisygate.model.entries import Order
from noisygate.model.judgements import is_by_hand, options_of, share_of
from noisygate.model.network import settings_of
from noisygate.model.structure import marks_before, prerequisites, questions_in_order
from noisygate.model.validation import did_you_mean
from noisygate.model.words import counted, full_label, kind_of_question, quoted, share_in_words

QUESTION_WORDS = {"very easy": 90, "easy": 80, "medium": 60, "hard": 40, "very hard": 25}
SKILL_WORDS = {"nearly all": 95, "most": 75, "half": 50, "some": 30, "few": 15}

_SAME = {True: 1e-7, False: 0.02}
"""By whether the shares are exact."""


def shares(model: Model) -> dict[str, float]:
    """The overall share of each reported skill and each question, as the model's numbers imply it.

    Parameters
    ----------
    model
        If its skills are too entangled for exact shares, they are estimates, and a warning says so.

    Returns
    -------
    dict
        From ids to the share of all learners who have the skill or get the question right. A step that
        follows others includes reaching it. A graded question has the average share of its marks.

    Examples
    --------
    >>> model = Model.from_dict({
    ...     "format": "noisygate", "version": 1,
    ...     "skills": [{"id": "add", "prior": 0.5}],
    ...     "questions": [{"id": "q", "gate": "or", "links": [{"skill": "add", "lambda": 0.2}]}],
    ... })
    >>> {name: round(share, 2) for name, share in shares(model).items()}
    {'add': 0.5, 'q': 0.4}
    """
    implied = inference.shares(model)
    if not implied.exact:
        warnings.warn("these shares are estimates, with a standard error of up to 0.005", stacklevel=2)
    return by_id(model, implied)


def by_id(model: Model, implied: inference.Shares) -> dict[str, float]:
    averages = {
        one.id: sum(implied.right[step] for step in one.steps) / len(one.steps) for one in model.graded
    }
    return implied.skills | implied.right | averages


def elicit(
    model: Model,
    shares: Mapping[str, float] | None = None,
    *,
    options: Mapping[str, int] | None = None,
    together: float | None = None,
) -> Model:
    """A model that holds what an expert says, with its other numbers worked out from that.

    Parameters
    ----------
    model
        What is not named stays, and so does every number that was set by hand.
    shares
        From ids to overall shares, as `shares` gives them. One that the drawing or the numbers set by hand
        put out of reach is kept all the same, and a warning says why.
    options
        From the ids of multiple-choice questions to their number of options. 0 makes a question open.
    together
        How strongly skills go together, from 0 to 1. In real classes it is about 0.8.

    Returns
    -------
    Model

    Raises
    ------
    ModelError
        For an unknown id, or a number that is out of range.

    Examples
    --------
    >>> link = {"skill": "add", "lambda": 0.2, "lambda_is_default": True}
    >>> question = {"id": "q", "gate": "and", "leak": 0.1, "leak_is_default": True, "links": [link]}
    >>> parts = {"skills": [{"id": "add", "prior": 0.5}], "questions": [question]}
    >>> model = Model.from_dict({"format": "noisygate", "version": 1, **parts})
    >>> question = elicit(model, {"add": 0.8, "q": 0.7}, options={"q": 4}).question("q")
    >>> question.floor, round(question.leak, 2), round(question.links[0].lambda_, 2)
    (0.25, 0.22, 0.24)
    """
    shares, options = dict({} if shares is None else shares), dict({} if options is None else options)
    if problems := list(_problems(model, shares, options, together)):
        raise ModelError(*problems)
    # The average of a question comes before its marks, which it would otherwise replace.
    wholes = {one.id for one in model.graded}
    names = sorted(shares, key=lambda name: name not in wholes)
    edits = [
        *(
            edit
            for name, count in options.items()
            for edit in ShareEntry(name, options=int(count)).edits(model)
        ),
        *(SetValue(parameter=Share(name), value=float(shares[name])) for name in names),
        *([] if together is None else [SetValue(parameter=Together(), value=float(together))]),
    ]
    revised = revise(model, Batch(edits=tuple(edits)))
    for row in newly_missed(upgraded(model), revised):
        warnings.warn(f"{row.entry.id}: {row.why_not(revised).reason}", stacklevel=2)
    return revised


def _problems(
    model: Model, shares: Mapping[str, float], options: Mapping[str, int], together: float | None
) -> Iterator[str]:
    questions = [one.id for one in (*model.questions, *model.graded)]
    everything = [*(skill.id for skill in model.reported_skills), *questions]
    for given, known, kind in ((shares, everything, "skill or question"), (options, questions, "question")):
        for name in sorted(given.keys() - set(known), key=str)[:10]:
            yield f"there is no {kind} {name!r}{did_you_mean(str(name), known)}"
    chances = {f"the share of {name}": share for name, share in shares.items()}
    for name, chance in (chances | ({} if together is None else {"together": together})).items():
        if isinstance(chance, bool) or not (isinstance(chance, Real) and 0 <= chance <= 1):
            yield f"{name} is {chance!r}, and must be a number from 0 to 1, such as 0.6 for 60%"
    for name, count in options.items():
        if not (isinstance(count, Integral) and (count == 0 or 2 <= count <= limits.OPTIONS)):
            yield f"{name} has {count!r} options, and must have from 2 to {limits.OPTIONS}, or 0 if open"


@dataclass(frozen=True)
class Miss:
    reason: str
    is_held_back: bool = False
    """Whether the share could be reached if the numbers that were set by hand might move."""


@dataclass(frozen=True)
class ShareRow:
    entry: Skill | Item
    share: float
    """What the numbers imply."""
    given: Setting | None
    is_missed: bool
    """Whether the numbers do not give the share that was asked of them."""

    def why_not(self, model: Model) -> Miss:
        assert self.given is not None
        opening = f"{100 * self.given.value:.4g} of 100 cannot be reached"
        if isinstance(node := self.entry, Graded):
            return Miss(f"{opening}: its marks allow only {100 * self.share:.3g}.", is_held_back=True)
        loose = with_settings(node, dict.fromkeys(_may_move(node), Setting.default(0.0)))
        wanted, gap = self.given.value, FULL_GAP * strength(model)
        nearest, freed = (
            _clipped(wanted, *ShareSolver(model, one, gap).reach(wanted)) for one in (node, loose)
        )
        if abs(nearest - wanted) < _SAME[True]:
            return Miss(
                f"Its numbers give {100 * self.share:.3g}, and not {100 * wanted:.4g}.", is_held_back=True
            )
        if abs(freed - wanted) < _SAME[True]:
            return Miss(f"{opening}: numbers that were set by hand allow {_limit(wanted, nearest)}.", True)
        return Miss(f"{opening}: {_obstacle(model, node, wanted, freed)}")


def _clipped(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def _limit(wanted: float, nearest: float) -> str:
    return f"{'no more' if wanted > nearest else 'no fewer'} than {100 * nearest:.3g}"


def _obstacle(model: Model, node: Node, wanted: float, nearest: float) -> str:
    limit = _limit(wanted, nearest)
    if isinstance(node, Skill):
        names = " and ".join(quoted(skill.label) for skill in prerequisites(model, node)[:3])
        return f"it builds on {names}, which allows {limit}. Change that share or that link."
    if wanted > nearest and marks_before(model, node.id):
        return f"{limit} get the marks before it. Give fewer here, or more for those."
    return f"its skills and its gate allow {limit}. Check those in its details."


def _may_move(node: Node) -> list[Parameter]:
    """Of the numbers that were set by hand. A strict prerequisite describes the subject, and never moves."""
    return [
        each
        for each, setting in settings_of(node)
        if is_by_hand(setting)
        and not (isinstance(node, Skill) and isinstance(each, Lambda) and not setting.value)
    ]


def rows(model: Model, implied: inference.Shares) -> list[ShareRow]:
    """The skills, then the questions as a learner meets them. One with marks is followed by its steps."""
    overall, found = by_id(model, implied), []
    entries: list[Skill | Item] = [*model.reported_skills]
    for question in questions_in_order(model):
        whole = model.graded_with(question.id)
        entries += [whole, question] if whole and whole.steps[0] == question.id else [question]
    for entry in entries:
        given, share = share_of(entry), overall[entry.id]
        is_missed = given is not None and abs(given.value - share) > _SAME[implied.exact]
        found.append(ShareRow(entry, share, given, is_missed and _is_asked(model, entry)))
    return found


def _is_asked(model: Model, entry: Skill | Item) -> bool:
    """A class's answers overrule a share, and so do the shares of single marks their average."""
    if isinstance(entry, Graded):
        steps = [model.question(step) for step in entry.steps]
        return all(step.share is None and _is_asked(model, step) for step in steps)
    share = wanted_share(model, entry)
    is_fitted = any(one.evidence and not is_by_hand(one) for _, one in settings_of(entry))
    return not (is_fitted or (share and share.evidence))


class Expectation(NamedTuple):
    """What the shares that were given add up to. Defaults have no part in it."""

    average: float | None
    """The share of the marks that learners earn."""
    weakest: Skill | None
    """The skill that the fewest have, if one stands out."""


def expectation(model: Model) -> Expectation:
    marks = [share.value for question in model.questions if (share := wanted_share(model, question))]
    skills = {skill.id: share.value for skill in model.reported_skills if (share := share_of(skill))}
    lowest = sorted(skills, key=skills.__getitem__)[:2]
    stands_out = len(lowest) == 2 and skills[lowest[0]] < skills[lowest[1]]
    return Expectation(fmean(marks) if marks else None, model.skill(lowest[0]) if stands_out else None)


def newly_missed(before: Model, after: Model) -> list[ShareRow]:
    """The shares that an edit has put out of reach, or has given in vain."""

    def missed(model: Model) -> list[ShareRow]:
        has_shares = any(entry.share is not None for entry in (*model.nodes, *model.graded))
        return [row for row in rows(model, inference.shares(model)) if row.is_missed] if has_shares else []

    found = missed(after)
    known = {(row.entry.id, row.given) for row in missed(before)} if found else set()
    return [row for row in found if (row.entry.id, row.given) not in known]


@dataclass(frozen=True)
class ShareEntry:
    """What was typed in a row. With `overrides`, numbers that were set by hand may move too."""

    id: str
    share: float | None = None
    options: int | None = None
    marks: int | None = None
    order: Order | None = None
    overrides: bool = False
    clears: bool = False
    """Whether the share is taken back."""

    def edits(self, model: Model) -> Iterator[SingleEdit]:
        entry = model.entry(self.id)
        nodes = [entry] if isinstance(entry, Skill) else [model.question(step) for step in steps_of(entry)]
        for node in nodes if self.overrides else ():
            yield from (Unset(parameter=each) for each in _may_move(node))
            # A guess of 1/k that was set by hand still stands for so many options.
            if isinstance(node, Question) and (options := options_of(node)) is not None:
                yield SetOptions(question=node.id, options=options)
        if self.options is not None:
            yield SetOptions(question=self.id, options=self.options)
        if self.marks is not None or self.order:
            yield SetMarks(question=self.id, marks=self.marks, order=self.order)
        if self.clears:
            yield Unset(parameter=Share(self.id))
        if self.share is not None:
            yield SetValue(parameter=Share(self.id), value=self.share)


def fill(model: Model, entries: Sequence[ShareEntry]) -> Edit:
    edits = tuple(edit for entry in entries for edit in entry.edits(model))
    return Batch(edits=edits, summary=_summary(model, entries)[: limits.LABEL_LENGTH])


def _summary(model: Model, entries: Sequence[ShareEntry]) -> str:
    if len(entries) != 1:
        return f"Filled in {counted(len(entries), 'row')} of the quick sheet"
    typed, entry = entries[0], model.entry(entries[0].id)
    name = quoted(full_label(model, entry))
    if typed.clears:
        return f"Took back the share for {name}"
    if typed.share is None and typed.options is None:
        return ""  # The edit of its marks names itself.
    if typed.share is None:
        return f"Made {name} {kind_of_question(typed.options or 0)}"
    return f"Said that {share_in_words(model, Share(entry.id), f'{100 * typed.share:.4g}%')}"
