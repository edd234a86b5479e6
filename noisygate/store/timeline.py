"""The whole history of one model, in memory. It only ever grows.

A *step* is a state that the model has been in. A *revision* is one event: a new step, an undo or a redo.
Both are numbered from 1.
"""

import json
import time
from collections.abc import Iterable
from copy import copy
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple

from noisygate.model import Model
from noisygate.store import patches
from noisygate.store.patches import Patch, Tree

_CACHED_MODELS = 8
# The whole document is stored again once the steps since its last copy weigh twice as much as that copy.
# That keeps replays short, and the copies a fixed share of the stored size.
_STEP_WEIGHT = 32  # What a step weighs beyond the characters of its patch.


class Revision(NamedTuple):
    action: Literal["step", "undo", "redo"]
    step: int
    """The step that is current afterwards."""
    summary: str
    author: str
    time: int
    """Microseconds since 1970."""
    parent: int | None = None
    """The step that undoing this one leads to."""
    base: int | None = None
    """The step that `patch` applies to. None where `patch` is the whole tree."""
    patch: str = ""


def as_datetime(microseconds: int) -> datetime:
    return datetime.fromtimestamp(0, UTC) + timedelta(microseconds=microseconds)


def common_length(one: Iterable[Revision], other: Iterable[Revision]) -> int:
    """How many revisions the two start with alike."""
    length = 0
    for first, second in zip(one, other, strict=False):
        if first != second:
            break
        length += 1
    return length


class Timeline:
    def __init__(self, revisions: Iterable[Revision] = ()) -> None:
        self.revisions: list[Revision] = []
        self.steps: dict[int, Revision] = {}
        self._undone: list[int] = []
        self._weight_until_copy = 0
        self._models: dict[int, Model] = {}
        self.extend(revisions)

    @property
    def current(self) -> int:
        return self.revisions[-1].step

    @property
    def model(self) -> Model:
        return self.model_at(self.current)

    @property
    def undo_summary(self) -> str | None:
        step = self.steps[self.current]
        return None if step.parent is None else step.summary

    @property
    def redo_summary(self) -> str | None:
        return self.steps[self._undone[-1]].summary if self._undone else None

    def extend(self, revisions: Iterable[Revision]) -> None:
        for revision in revisions:
            if revision.action == "undo":
                self._undone.append(self.current)
            elif revision.action == "redo":
                del self._undone[-1:]
            else:
                self._undone.clear()
                self.steps[revision.step] = revision
                if revision.base is None:
                    self._weight_until_copy = 2 * len(revision.patch)
                else:
                    self._weight_until_copy -= len(revision.patch) + _STEP_WEIGHT
            self.revisions.append(revision)

    def draft(self) -> "Timeline":
        """A copy on which to try a change. It is shallow, so even 10,000 steps take about 0.1 ms."""
        draft = Timeline()
        vars(draft).update({name: copy(value) for name, value in vars(self).items()})
        return draft

    def take_over(self, draft: "Timeline") -> None:
        """Become a draft that was made since the last revision."""
        vars(self).update(vars(draft))

    def add_step(self, model: Model, patch: Patch, summary: str, author: str) -> None:
        """`patch` leads from the current step to `model`."""
        parent = self.current if self.revisions else None
        if self._weight_until_copy > 0:
            self.add_step_on(parent, patch, summary, author, parent=parent)
        else:
            self.add_step_on(None, patches.to_tree(model), summary, author, parent=parent)
        self._remember(self.current, model)

    def add_step_on(
        self, base: int | None, patch: Patch, summary: str, author: str, *, parent: int | None
    ) -> None:
        text = json.dumps(patch, ensure_ascii=False, separators=(",", ":"))
        self.extend([Revision("step", len(self.steps) + 1, summary, author, _now(), parent, base, text)])

    def undo(self, author: str) -> None:
        if (parent := self.steps[self.current].parent) is not None:
            self.extend([Revision("undo", parent, f"Undid: {self.undo_summary}", author, _now())])

    def redo(self, author: str) -> None:
        if self._undone:
            self.extend([Revision("redo", self._undone[-1], f"Redid: {self.redo_summary}", author, _now())])

    def step_after(self, revision: int) -> int:
        return self.revisions[revision - 1].step

    def model_at(self, step: int) -> Model:
        return self._remember(step, self._models.get(step) or patches.to_model(self.tree_at(step)))

    def tree_at(self, step: int) -> Tree:
        chain = [self.steps[step]]
        while (base := chain[-1].base) is not None:
            chain.append(self.steps[base])
        parsed: list[Patch] = json.loads(f"[{','.join(link.patch for link in reversed(chain))}]")
        tree, *later = parsed
        for patch in later:
            patches.apply_patch(tree, patch)
        return tree

    def change_in(self, revision: int) -> Patch:
        """What a revision other than the first did to the model."""
        event, before = self.revisions[revision - 1], self.step_after(revision - 1)
        if event.base == before:
            patch: Patch = json.loads(event.patch)
            return patch
        return patches.difference(self.tree_at(before), self.tree_at(event.step))

    def _remember(self, step: int, model: Model) -> Model:
        self._models.pop(step, None)
        self._models[step] = model
        if len(self._models) > _CACHED_MODELS:
            del self._models[next(iter(self._models))]
        return model


def _now() -> int:
    return time.time_ns() // 1000
