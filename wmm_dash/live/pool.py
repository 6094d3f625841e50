"""The bounded set of worker threads that all live runs share."""

import heapq
import itertools
import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue

from ..common.threads import give_way, note_rush

_log = logging.getLogger(__name__)

Job = Callable[[], None]
#: Seconds by which jobs start late, on average, when there is no processor time to spare.
_LATE = 0.004

_starting = threading.Lock()
_pools: dict[str, "Pool"] = {}


class Pool:
    """Runs short jobs in the order in which they fall due.

    A run queues one job at a time, so runs take turns. Waiting for a paced step occupies no thread.
    """

    def __init__(self, workers: int, for_long_jobs: int) -> None:
        self._queue: list[tuple[float, int, Job]] = []
        self._long_jobs: SimpleQueue[Job] = SimpleQueue()
        self._lateness = 0.0
        self._tickets = itertools.count()
        self._changed = threading.Condition()
        for number, work in enumerate([self._work] * workers + [self._work_long] * for_long_jobs):
            threading.Thread(target=work, name=f"wmm-worker-{number}", daemon=True).start()

    def submit(self, job: Job, at: float = 0.0, *, long: bool = False) -> None:
        """Run `job` as soon as a worker is free, but not before `time.monotonic()` reaches `at`.

        `long` jobs have workers of their own, so they never hold up everyone else's steps.
        """
        with self._changed:
            entry = (
                max(at, time.monotonic()),
                next(self._tickets),
                partial(self._long_jobs.put, job) if long else job,
            )
            heapq.heappush(self._queue, entry)
            if self._queue[0] is entry:
                self._changed.notify()

    @property
    def is_busy(self) -> bool:
        """Whether a job is waiting for a worker, or jobs have lately had to."""
        with self._changed:
            return self._lateness > _LATE or (bool(self._queue) and self._queue[0][0] <= time.monotonic())

    def _take(self) -> Job:
        with self._changed:
            while (wait := self._queue[0][0] - time.monotonic() if self._queue else 3600) > 0:
                self._changed.wait(wait)
            job = heapq.heappop(self._queue)[2]
            self._lateness += (min(-wait, 10 * _LATE) - self._lateness) / 16
            if self._lateness > 3 * _LATE:
                note_rush()
            if self._queue:
                self._changed.notify()  # another worker now watches the clock for the next job
            return job

    def _work(self) -> None:
        while True:
            _attempt(self._take())

    def _work_long(self) -> None:
        give_way()
        while True:
            _attempt(self._long_jobs.get())


def _attempt(job: Job) -> None:
    try:
        job()
    except Exception:
        _log.exception("A background job failed")


def shared_pool() -> Pool:
    """The process's pool: more workers than these would only queue for the interpreter's lock."""
    return _pool("shared", 2, 2)


def building_pool() -> Pool:
    """The workers that build small runs, which must neither wait behind large ones nor hold up steps."""
    return _pool("building", 2, 0)


def theory_pool() -> Pool:
    """The workers for mean fields, which are apart so that no run ever waits behind one."""
    return _pool("theory", 1, 2)


def _pool(name: str, workers: int, for_long_jobs: int) -> Pool:
    with _starting:
        if name not in _pools:
            _pools[name] = Pool(workers, for_long_jobs)
        return _pools[name]
