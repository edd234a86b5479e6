"""A workspace's long work. Each job is kept under its name for as long as what it depends on is the same."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from noisygate.errors import NoisyGateError
from noisygate.model import Model
from noisygate.ui.core.job import Job, Worker

_Result = TypeVar("_Result")

UNATTENDED_SECONDS = 10.0
"""How long work goes on without its tab, which may only have lost its connection for a moment."""
# For this long a job does not queue behind the others of its page, since it may be a quick one.
_HEAD_START_SECONDS = 0.3


class UnfinishedError(NoisyGateError):
    """A result is not there yet. Sections catch it with `waiting.holding`."""

    def __init__(self, name: str, is_cancelled: bool) -> None:
        state = "was cancelled. Start it again first" if is_cancelled else "is not done. Try again when it is"
        super().__init__(f"{name} {state}.")
        self.name, self.is_cancelled = name, is_cancelled


class _Entry(NamedTuple):
    job: Job
    model: Model | None
    inputs: Sequence[object]


class Jobs:
    """Only the page's thread calls these methods. Until `begin_run`, it waits for each job to end."""

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self._workers: defaultdict[str, Worker] = defaultdict(Worker)
        self._cancelled: set[Job] = set()
        self._missed: tuple[Job, ...] = ()
        self._patience: float | None = None
        self._is_attended: Callable[[], bool] = lambda: True
        self._last_attended = time.monotonic()

    def begin_run(self, model: Model, patience: float, is_attended: Callable[[], bool]) -> None:
        """A page is about to be drawn from `model`, and will wait `patience` seconds for all its jobs."""
        self._missed, self._patience, self._is_attended = (), patience, is_attended
        self._last_attended = time.monotonic()
        for entry in self._entries.values():
            if entry.model is not None and entry.model is not model:
                entry.job.stop()

    def result(
        self, name: str, compute: Callable[[], _Result], model: Model | None, inputs: Sequence[object]
    ) -> _Result:
        """What `compute` returns or raises, or else UnfinishedError. The name is its key, and is shown.

        `compute` runs on another thread, so it must read nothing that can change.
        """
        entry = self._entries.get(name)
        if entry is None or not self._serves(entry, model, inputs):
            if entry:
                self._cancelled.discard(entry.job)
            entry = self._entries[name] = _Entry(Job(name, compute, self._must_queue), model, inputs)
            self._workers[name].start(entry.job)
            self._wait_for(entry.job)
        job = entry.job
        # What one section had to go without, the others of that run do too, so that they agree.
        if job.is_finished and job not in self._missed:
            result: _Result = job.result()
            return result
        if job not in self._cancelled and job not in self._missed:
            self._missed += (job,)
        raise UnfinishedError(name, job in self._cancelled)

    @property
    def awaited(self) -> list[Job]:
        """Those that the page was last drawn without, and that are still at work."""
        return [job for job in self._missed if job.is_running]

    @property
    def has_news(self) -> bool:
        """Whether drawing the page again would get further."""
        return len(self.awaited) < len(self._missed)

    def cancel(self, name: str) -> None:
        """This job and all that the page waits for stay undone, until `resume` or a change of inputs."""
        named = [self._entries[name].job] if name in self._entries else []
        for job in (*named, *self.awaited):
            self._cancelled.add(job)
            job.stop()

    def resume(self) -> None:
        self._cancelled.clear()

    def clear(self) -> None:
        for entry in self._entries.values():
            entry.job.stop()
        self._entries, self._cancelled, self._missed = {}, set(), ()

    def _serves(self, entry: _Entry, model: Model | None, inputs: Sequence[object]) -> bool:
        job = entry.job
        is_usable = job.is_running or job.is_finished or job in self._cancelled
        return is_usable and entry.model is model and _are_same(entry.inputs, inputs)

    def _wait_for(self, job: Job) -> None:
        start = time.monotonic()
        job.wait(self._patience)
        if self._patience is not None:
            self._patience = max(self._patience - (time.monotonic() - start), 0)

    def _must_queue(self, job: Job) -> bool:
        """Called on the job's thread. They take turns in the page's order, and those of other pages last."""
        now = time.monotonic()
        if self._is_attended():
            self._last_attended = now
        elif now - self._last_attended > UNATTENDED_SECONDS:
            job.stop()
        first = next(iter(self.awaited), job)
        return first is not job and now - job.created > _HEAD_START_SECONDS


def _are_same(before: Sequence[object], now: Sequence[object]) -> bool:
    """A table or an array is the same only as itself."""
    return len(before) == len(now) and all(
        one is other or (not hasattr(one, "shape") and one == other)
        for one, other in zip(before, now, strict=True)
    )
