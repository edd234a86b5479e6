"""One browser tab's view of a stored model."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from textwrap import shorten

from noisygate.elicitation.old_notes import upgraded
from noisygate.errors import ModelError
from noisygate.model import Model, edits, words
from noisygate.store import conflicts, receipts
from noisygate.store.autosave import Autosave
from noisygate.store.errors import ConflictError
from noisygate.store.receipts import Receipt
from noisygate.store.timeline import Timeline, as_datetime, common_length

_QUOTED_LENGTH = 120

_Change = Callable[[Timeline, str, list[int]], None]
"""Takes the latest timeline, the author, and the numbers of the revisions that the author has missed."""


@dataclass(frozen=True, slots=True)
class Step:
    """A line in the history, and a state that can be restored."""

    number: int
    summary: str
    time: datetime
    is_current: bool


class OpenModel:
    """Comes from `Store.create` or `Store.open`. Its attributes change only when a method is called.

    Every method that changes the model takes two optional arguments:

    - `receipt`: the change is skipped if this client's message of this number, or a later one, has been dealt
      with. A message that is refused, or changes nothing, counts as dealt with too.
    - `seen`: the `revision` on the user's screen when they made the change; by default, that of the last
      `refresh`. Later changes by others can raise ConflictError. Those of this handle or client never do.
    """

    model: Model
    revision: int
    undo_summary: str | None
    redo_summary: str | None

    def __init__(self, autosave: Autosave) -> None:
        self.id = autosave.id
        self._autosave = autosave
        self._name = secrets.token_urlsafe(6)
        self._own_authors = {self._name}
        self._outside_changes: list[str] = []
        self._timeline = autosave.timeline
        self.revision = self._refreshed_at = len(self._timeline.revisions)
        self._catch_up()

    @property
    def save_problem(self) -> str | None:
        """Why saving fails, and the remedy. None means that `model` is on disk."""
        return self._autosave.problem

    def apply(self, edit: edits.Edit, receipt: Receipt | None = None, *, seen: int | None = None) -> None:
        """Raises ModelError for an invalid edit. One that changes nothing adds no step."""

        def change(timeline: Timeline, author: str, missed: list[int]) -> None:
            after, patch = conflicts.apply_on_latest(timeline, edit, missed)
            if patch:
                timeline.add_step(after, patch, words.describe(edit, upgraded(timeline.model), after), author)

        self._make(change, receipt, seen)

    def undo(self, receipt: Receipt | None = None, *, seen: int | None = None) -> None:
        """Does nothing where `undo_summary` is None."""

        def change(timeline: Timeline, author: str, missed: list[int]) -> None:
            conflicts.refuse_over(timeline, missed, "undo", can_repeat=timeline.undo_summary is not None)
            timeline.undo(author)

        self._make(change, receipt, seen)

    def redo(self, receipt: Receipt | None = None, *, seen: int | None = None) -> None:
        """Does nothing where `redo_summary` is None."""

        def change(timeline: Timeline, author: str, missed: list[int]) -> None:
            conflicts.refuse_over(timeline, missed, "redo", can_repeat=timeline.redo_summary is not None)
            timeline.redo(author)

        self._make(change, receipt, seen)

    def restore(self, step_number: int, receipt: Receipt | None = None, *, seen: int | None = None) -> None:
        """Return to any step of the history, as a new step that can be undone."""

        def change(timeline: Timeline, author: str, missed: list[int]) -> None:
            conflicts.refuse_over(timeline, missed, "restore")
            if _model_at(timeline, step_number) != timeline.model:
                then = shorten(timeline.steps[step_number].summary, _QUOTED_LENGTH, placeholder="…")
                summary = f"Restored step {step_number} ({then})"
                timeline.add_step_on(step_number, {}, summary, author, parent=timeline.current)

        self._make(change, receipt, seen)

    def model_at(self, step_number: int) -> Model:
        """The model as it was at any step of the history."""
        with self._autosave.lock:
            return _model_at(self._timeline, step_number)

    def history(self, limit: int | None = None) -> list[Step]:
        """Newest first. Steps that were undone, and even edited over, are all still here."""
        with self._autosave.lock:
            current = self._timeline.step_after(self.revision)
            steps = [self._timeline.steps[number] for number in range(self._step_count, 0, -1)[:limit]]
        return [Step(step.step, step.summary, as_datetime(step.time), step.step == current) for step in steps]

    def refresh(self) -> bool:
        """Pick up what other tabs have done, and retry a failed save. True if they did anything."""
        with self._autosave.lock:
            self._autosave.synchronise()
            self._catch_up()
            missed = self._by_others(after=self._refreshed_at)
            self._refreshed_at = self.revision
        return bool(missed)

    def take_outside_changes(self) -> list[str]:
        """What other tabs have done, oldest first, as far as it has been picked up and not yet taken."""
        with self._autosave.lock:
            taken, self._outside_changes = self._outside_changes, []
        return taken

    def last_received(self, client: str) -> int:
        """The highest number among the client's messages that have been dealt with, or 0."""
        with self._autosave.lock:
            return self._autosave.receipts.get(client, 0)

    def _make(self, change: _Change, receipt: Receipt | None, seen: int | None) -> None:
        if receipt is not None:
            receipts.check(receipt)
        if seen is not None and type(seen) is not int:
            raise ModelError("the edit names no proper revision; reload the page and try again")
        author = self._name if receipt is None else receipt[0]
        refusal: ModelError | ConflictError | None = None

        def attempt(timeline: Timeline) -> ModelError | ConflictError | None:
            try:
                change(timeline, author, self._by_others(after=self._refreshed_at if seen is None else seen))
            except (ModelError, ConflictError) as error:
                return error  # Raised only after the receipt is saved.
            timeline.model_at(timeline.current)  # Saving needs it, and after an undo it may have to be built.
            return None

        def make_once() -> None:
            nonlocal refusal
            self._follow_merge()
            if receipt is not None and receipt[1] <= self.last_received(author):
                return
            if self._timeline is drafted_on and len(drafted_on.revisions) == drafted_at:
                self._timeline.take_over(draft)
                refusal = draft_refusal
            else:  # Another process has just saved this model.
                refusal = attempt(self._timeline)
            if receipt is not None:
                self._autosave.receipts = receipts.combined(self._autosave.receipts, dict([receipt]))

        with self._autosave.lock:
            self._own_authors.add(author)
            self._follow_merge()
            # The work is done on a draft first, since the transaction keeps out every other model's visitors.
            drafted_on, drafted_at = self._timeline, len(self._timeline.revisions)
            draft_refusal = attempt(draft := drafted_on.draft())
            self._autosave.change(make_once)
            self._catch_up()
            # Only a conflict counts as a refresh: the next edit of a burst has seen no more than this one.
            if isinstance(refusal, ConflictError):
                self._refreshed_at = self.revision
        if refusal is not None:
            raise refusal

    def _by_others(self, after: int) -> list[int]:
        later = enumerate(self._timeline.revisions[max(after, 1) :], max(after, 1) + 1)
        return [number for number, revision in later if revision.author not in self._own_authors]

    def _follow_merge(self) -> None:
        """A merge makes a new timeline, in which the revisions past the fork have other numbers."""
        if self._timeline is not self._autosave.timeline:
            fork = common_length(self._timeline.revisions, self._autosave.timeline.revisions)
            self.revision, self._refreshed_at = min(self.revision, fork), min(self._refreshed_at, fork)
            self._timeline = self._autosave.timeline

    def _catch_up(self) -> None:
        self._follow_merge()
        timeline = self._timeline
        news = self._by_others(after=self.revision)
        self._outside_changes += [timeline.revisions[number - 1].summary for number in news]
        self.model, self.revision, self._step_count = (
            timeline.model,
            len(timeline.revisions),
            len(timeline.steps),
        )
        self.undo_summary, self.redo_summary = timeline.undo_summary, timeline.redo_summary


def _model_at(timeline: Timeline, step_number: int) -> Model:
    if type(step_number) is not int or step_number not in timeline.steps:
        raise ModelError(f"there is no such step: choose one from 1 to {len(timeline.steps)}")
    return timeline.model_at(step_number)
