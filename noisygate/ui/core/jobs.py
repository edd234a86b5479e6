"""Long work, on threads that give way to pages. A job is kept for as long as its inputs stay the same."""

import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from types import TracebackType
from typing import Any, NamedTuple, TypeVar

from noisygate.checkpoints import SUPERVISOR, checkpoint
from noisygate.errors import NoisyGateError
from noisygate.model import Model

# A page lets go of the interpreter hundreds of times, and each time a busy thread keeps it for this long.
_SWITCH_SECONDS = 0.0005
# A job gets a short turn after each long pause, so that it never starves, nor keeps a lock for ever.
_PAUSE_SECONDS, _TURN_SECONDS = 0.3, 0.03
_NAP_SECONDS = 0.01

_pages_being_drawn: set[int] = set()
_current: ContextVar["Job | None"] = ContextVar("job", default=None)


class _Stopped(BaseException):
    """Unwinds a job. It is no Exception, so that the work cannot take it for a failure of its own."""


@contextmanager
def page_first() -> Iterator[None]:
    """Meanwhile all jobs pause at their next checkpoint, but for one that a page is waiting on."""
    _pages_being_drawn.add(threading.get_ident())
    try:
        yield
    finally:
        _pages_being_drawn.discard(threading.get_ident())


def report(done: int, total: int = 0) -> None:
    """The `progress` argument for work inside a job. A total of 0 is unknown."""
    if job := _current.get():
        job.progress = (done, total)
    checkpoint()


class Job:
    def __init__(self, name: str, compute: Callable[[], Any], must_queue: Callable[["Job"], bool]) -> None:
        """`must_queue` is asked at each checkpoint whether other work comes first. It may stop the job."""
        self.name = name
        self.progress = (0, 0)
        self.created = time.monotonic()
        self.is_finished = False
        """With a result or with an error, unlike one that was stopped on the way."""
        self._compute, self._must_queue = compute, must_queue
        self._result: Any = None
        self._failure: tuple[Exception, TracebackType | None] | None = None
        self._is_stopped = self._is_awaited = False
        self._ended = threading.Event()
        self._turn_ends = 0.0

    @property
    def is_running(self) -> bool:
        return not self._ended.is_set()

    def stop(self) -> None:
        self._is_stopped = True
        self._ended.set()

    def wait(self, seconds: float | None) -> None:
        self._is_awaited = True
        self._ended.wait(seconds)
        self._is_awaited = False

    def result(self) -> Any:
        if self._failure:
            error, traceback = self._failure
            raise error.with_traceback(traceback)
        return self._result

    def run(self) -> None:
        sys.setswitchinterval(_SWITCH_SECONDS)
        _current.set(self)
        SUPERVISOR.set(self._give_way)
        try:
            if self._is_stopped:
                return
            self._result = self._compute()
        except _Stopped:
            return
        except Exception as error:
            self._failure = (error, error.__traceback__)
        self.is_finished = True
        self._ended.set()

    def _give_way(self) -> None:
        arrived = time.monotonic()
        while not self._is_stopped:
            now = time.monotonic()
            if self._is_awaited or now < self._turn_ends:
                return
            if not (self._must_queue(self) or _pages_being_drawn):
                return
            if now - arrived > _PAUSE_SECONDS:
                self._turn_ends = now + _TURN_SECONDS
                return
            self._ended.wait(_NAP_SECONDS)
        raise _Stopped


class Worker:
    """Runs jobs on one thread at a time. Each new one stops the last, so none can pile up."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._latest: Job | None = None
        self._has_thread = False

    def start(self, job: Job) -> None:
        with self._lock:
            if self._latest:
                self._latest.stop()
            self._latest = job
            if not self._has_thread:
                threading.Thread(target=self._work, name=f"job: {job.name}", daemon=True).start()
                self._has_thread = True

    def _work(self) -> None:
        job = None
        while True:
            with self._lock:
                if self._latest is job or self._latest is None:
                    self._latest, self._has_thread = None, False
                    return
                job = self._latest
            job.run()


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
