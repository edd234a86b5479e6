"""Edits to the marks of a question, and how an edit of the whole question reaches each of them."""

from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from statistics import fmean
from string import ascii_lowercase
from typing import Any, Literal, TypeVar

from pydantic import StrictBool, StrictInt, StrictStr

from noisygate import limits
from noisygate.errors import ModelError
from noisygate.model.draft import Draft
from noisygate.model.edits.junctions import AddEither
from noisygate.model.edits.nodes import AddLink, Delete
from noisygate.model.edits.numbers import SetGate, SetNote, SetNumber, SetOptions, SetRange, SetValue, Unset
from noisygate.model.entries import Entry, Graded, Order, Question, Setting
from noisygate.model.marks import moved, plain_label
from noisygate.model.network import Model
from noisygate.model.parameters import Lambda, Share

_E = TypeVar("_E", bound=Entry)
_ROOM_FOR_AN_ENDING = 8


class SetMarks(Entry):
    """Make a question worth so many marks, or with 1 a plain question again. What is not given stays.

    The whole keeps the id, the label and the share. A new mark is a copy of the last, and the last go first.
    A question that gains marks has them in any order, unless it links too many skills for that.
    """

    op: Literal["set_marks"] = "set_marks"
    question: StrictStr
    marks: StrictInt | None = None
    order: Order | None = None

    def change(self, draft: Draft) -> None:
        item = draft.graded.get(self.question) or draft.question(self.question)
        if self.marks is not None and not 1 <= self.marks <= limits.STEPS:
            raise ModelError(f"“{item.label}” can be worth from 1 to {limits.STEPS} marks, not {self.marks}")
        if isinstance(item, Question):
            if self.marks in (None, 1):
                return
            item = _graded(draft, item)
        _resize(draft, item, self.marks or len(item.steps))
        if self.marks == 1:
            _make_plain(draft, draft.graded[item.id])
        elif self.order:
            draft.change(item.id, order=self.order)


class TellApart(Entry):
    """Give each mark a name, so that it can have its own skills and numbers; or make them alike again.

    Marks that become alike take the numbers of the first, the skills of all, and the mean of their shares.
    """

    op: Literal["tell_apart"] = "tell_apart"
    question: StrictStr
    apart: StrictBool = True

    def change(self, draft: Draft) -> None:
        whole = draft.entry(self.question)
        if not isinstance(whole, Graded):
            raise ModelError(f"“{whole.label}” has no marks to tell apart; make it worth several first")
        steps = [draft.question(step) for step in whole.steps]
        if not self.apart:
            _make_alike(draft, whole, steps)
            return
        for place, step in enumerate(steps):
            if step.label == step.id:
                draft.change(step.id, label=plain_label(place))


def _graded(draft: Draft, question: Question) -> Graded:
    if whole := next((one for one in draft.graded.values() if question.id in one.steps), None):
        raise ModelError(f"that is one mark of “{whole.label}”; change what the whole question is worth")
    step = next(_free_ids(draft, question.id))
    draft.add(Question, _copy(question, step) | {"position": question.position}, after=question.id)
    draft.remove(question.id)
    order = "any" if len(question.links) <= limits.ANY_ORDER_SKILLS else "fixed"
    fields = {"id": question.id, "label": question.label, "steps": [step], "order": order}
    draft.add(Graded, fields | _share(question))
    return draft.graded[question.id]


def _resize(draft: Draft, whole: Graded, marks: int) -> None:
    steps, last = list(whole.steps[:marks]), draft.question(whole.steps[-1])
    for step in whole.steps[marks:]:
        draft.remove(step)
    for step in islice(_free_ids(draft, whole.id), marks - len(steps)):
        label = "" if last.label == last.id else plain_label(len(steps))
        draft.add(Question, _copy(last, step) | {"label": label}, after=steps[-1])
        steps.append(step)
    draft.change(whole.id, steps=steps)


def _make_plain(draft: Draft, whole: Graded) -> None:
    step = draft.question(whole.steps[0])
    draft.remove(whole.id)
    share = _share(step if whole.share is None else whole)
    draft.add(Question, step.as_written() | {"id": whole.id, "label": whole.label} | share, after=step.id)
    draft.remove(step.id)


def _make_alike(draft: Draft, whole: Graded, steps: Sequence[Question]) -> None:
    links = {link.skill: link for step in reversed(steps) for link in step.links}
    in_order = [links[skill] for skill in dict.fromkeys(link.skill for one in steps for link in one.links)]
    shares = [whole.share if step.share is None else step.share for step in steps]
    if None not in shares and any(step.share is not None for step in steps):
        draft.put(Share(whole.id), Setting(round(fmean(share or 0.0 for share in shares), 12)))
    for step in steps:
        draft.change(step.id, **_copy(steps[0], step.id) | {"links": in_order})
    draft.change(steps[0].id, position=steps[0].position)


def _copy(question: Question, step: str) -> dict[str, Any]:
    """The fields of a mark that is like a question, with no wording, share or place of its own."""
    unshared = question.fields_for(Share.key, None)
    return question.as_written() | unshared | {"id": step, "label": "", "position": None}


def _share(item: Question | Graded) -> dict[str, Any]:
    return item.fields_for(Share.key, item.setting(Share.key))


def _free_ids(draft: Draft, question: str) -> Iterator[str]:
    stem = question[: limits.ID_LENGTH - _ROOM_FOR_AN_ENDING]
    endings = chain(ascii_lowercase, (f".{number}" for number in count(len(ascii_lowercase) + 1)))
    return (stem + ending for ending in endings if not draft.has(stem + ending))


def on_each_mark(edit: _E, draft: Draft) -> list[_E]:
    """What an edit comes to where it names a graded question in place of a question."""

    def steps(question: str) -> Sequence[str]:
        return draft.graded[question].steps if question in draft.graded else [question]

    def links_to(step: str, skill: str) -> bool:
        return any(link.skill == skill for link in draft.node(step).links)

    changes: list[dict[str, Any]] = [{}]
    match edit:
        case AddLink():
            unlinked = [step for step in steps(edit.question) if not links_to(step, edit.skill)]
            changes = [{"question": step} for step in unlinked] or [{"question": steps(edit.question)[0]}]
        case AddEither() | SetGate() | SetOptions():
            changes = [{"question": step} for step in steps(edit.question)]
        case SetValue() | SetNumber() | SetRange() | SetNote() | Unset():
            numbers = dict.fromkeys(moved(edit.parameter, step) for step in steps(edit.parameter.node))
            changes = [{"parameter": number} for number in numbers]
        case Delete():
            links = [Lambda(step, link.skill) for link in edit.links for step in steps(link.question)]
            changes = [{"links": tuple(links)}]
    return [edit.model_copy(update=change) for change in changes]


def settle_marks(draft: Draft, before: Model) -> None:
    """A mark that is named by its place keeps up when that changes."""
    for old in before.graded:
        new = draft.graded.get(old.id, old)
        for place, step in enumerate(new.steps if new.steps != old.steps else ()):
            mark = draft.questions.get(step)
            if mark and step in old.steps and mark.label == plain_label(old.steps.index(step)):
                draft.change(step, label=plain_label(place))
