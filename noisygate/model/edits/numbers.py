"""Edits to what the expert says: numbers, options, and the gates that give them their meaning."""

from dataclasses import replace
from typing import Literal, Self

from pydantic import StrictBool, StrictFloat, StrictInt, StrictStr

from noisygate.errors import ModelError
from noisygate.model import defaults
from noisygate.model.draft import Draft, Pair
from noisygate.model.entries import Entry, Gate, Graded, Origin, Question, Setting, Skill
from noisygate.model.judgements import guess_of, is_by_hand, share_key
from noisygate.model.parameters import Floor, Judged, Leak, Parameter, Prior, Share, Together


class SetGate(Entry):
    """Choose the gate of `question`, which may also be a skill. A guess and a slip keep those names."""

    op: Literal["set_gate"] = "set_gate"
    question: StrictStr
    gate: Gate

    def change(self, draft: Draft) -> None:
        node = draft.node(self.question)
        draft.change(node.id, gate=self.gate)
        if isinstance(node, Question):
            draft.change(node.id, gate_is_default=False)
            if node.gate != self.gate:
                leak, floor = (_if_said(draft.setting(kind(node.id))) for kind in (Leak, Floor))
                draft.put(Leak(node.id), floor or Setting.default(defaults.LEAK))
                draft.put(Floor(node.id), leak)


def _if_said(setting: Setting | None) -> Setting | None:
    """With a note, even a number that nobody set has something to lose."""
    return setting if setting and (is_by_hand(setting) or setting.note) else None


class SetOptions(Entry):
    """Make a question multiple choice, or with 0 an open one. Its guess follows, and keeps its note."""

    op: Literal["set_options"] = "set_options"
    question: StrictStr
    options: StrictInt

    def change(self, draft: Draft) -> None:
        draft.change(draft.question(self.question).id, options=self.options or None)
        guess = guess_of(draft.question(self.question))
        old = draft.setting(guess)
        Unset(parameter=guess).change(draft)
        if old and old.note and isinstance(guess, Floor):
            draft.put(guess, Setting(0.0, note=old.note, is_default=True))


class SetNumber(Entry):
    """Replace all that the model holds about a number. Setting a floor gives the question one."""

    op: Literal["set_number"] = "set_number"
    parameter: Judged
    value: StrictFloat
    range: Pair | None = None
    note: StrictStr = ""
    is_default: StrictBool = False
    origin: Origin | None = None

    @classmethod
    def to(cls, parameter: Judged, setting: Setting) -> Self:
        return cls(parameter=parameter, **{name: getattr(setting, name) for name in Setting.__match_args__})

    def change(self, draft: Draft) -> None:
        draft.put(self.parameter, Setting(self.value, self.range, self.note, self.is_default, self.origin))


class Unset(Entry):
    """Take back what was said of a number. One that a gate needs is a default again, and keeps its note."""

    op: Literal["unset"] = "unset"
    parameter: Judged

    def change(self, draft: Draft) -> None:
        place = self.parameter
        if isinstance(place, Share) and share_key(draft.entry(place.node)) == Prior.key:
            place = Prior(place.node)
        if isinstance(place, Floor | Share | Together):
            draft.put(place, None)
        else:
            draft.put(place, defaults.restored(draft.node(place.node), place, _present(draft, place)))


class SetValue(Entry):
    """Set a number by hand. Its range stretches to contain it. Setting a floor gives the question one."""

    op: Literal["set_value"] = "set_value"
    parameter: Judged
    value: StrictFloat

    def change(self, draft: Draft) -> None:
        place = self.parameter
        if isinstance(place, Together):
            draft.put(place, Setting(self.value))
            return
        old = draft.setting(place) if 0 <= self.value <= 1 else None
        draft.put(place, old.moved_to(self.value) if old else Setting(self.value))
        _displace(draft, place)


class SetRange(Entry):
    """A number that was worked out then stays where it is, as its range is about that value."""

    op: Literal["set_range"] = "set_range"
    parameter: Parameter | Share
    range: Pair | None

    def change(self, draft: Draft) -> None:
        old = _present(draft, self.parameter)
        origin = old.evidence if self.range else old.origin
        draft.put(self.parameter, replace(old, range=self.range, origin=origin))
        if self.range and old.source == "worked out":
            _displace(draft, self.parameter)


class SetNote(Entry):
    op: Literal["set_note"] = "set_note"
    parameter: Parameter | Share
    note: StrictStr

    def change(self, draft: Draft) -> None:
        draft.put(self.parameter, replace(_present(draft, self.parameter), note=self.note))


class CountClass(Entry):
    """Remember a class whose answers the numbers now rest on."""

    op: Literal["count_class"] = "count_class"
    digests: tuple[StrictStr, ...]

    def change(self, draft: Draft) -> None:
        draft.heading["classes"] = tuple(dict.fromkeys((*draft.heading["classes"], *self.digests)))


def _present(draft: Draft, place: Parameter | Share) -> Setting:
    if (setting := draft.setting(place)) is None:
        raise ModelError(f"“{draft.entry(place.node).label}” has no {place.key}; give it one first")
    return setting


def _displace(draft: Draft, place: Parameter | Share) -> None:
    """Where two judgements answer the same question, the later one stands."""
    entry = draft.entry(place.node)
    if isinstance(entry, Graded):
        for step in entry.steps:
            draft.put(Share(step), None)
    elif isinstance(entry, Skill) and entry.share is not None and isinstance(place, Prior | Share):
        Unset(parameter=Prior(entry.id) if isinstance(place, Share) else Share(entry.id)).change(draft)
    elif isinstance(entry, Question) and place == guess_of(entry):
        draft.change(entry.id, options=None)
