"""One piece of long work, on a thread that gives way to pages. `jobs.py` starts, keeps and ends them."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import TracebackType
from typing import Any

from noisygate.checkpoints import SUPERVISOR, checkpoint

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
