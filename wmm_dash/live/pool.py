"""The bounded set of worker threads that all live runs share."""

import heapq
import itertools
import logging
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import cache, partial

_log = logging.getLogger(__name__)

Job = Callable[[], None]


class Pool:
    """Runs short jobs in the order in which they fall due.

    A run queues one job at a time, so runs take turns. Waiting for a paced step occupies no thread.
    """

    def __init__(self, workers: int, for_long_jobs: int) -> None:
        self._queue: list[tuple[float, int, Job]] = []
        self._long_jobs: deque[Job] = deque()
        self._room_for_long = for_long_jobs
        self._tickets = itertools.count()
        self._changed = threading.Condition()
        for number in range(workers):
            threading.Thread(target=self._work, name=f"wmm-worker-{number}", daemon=True).start()

    def submit(self, job: Job, at: float = 0.0, *, long: bool = False) -> None:
        """Run `job` as soon as a worker is free, but not before `time.monotonic()` reaches `at`.

        Only some workers take `long` jobs at a time, so those never hold up everyone else's steps.
        """
        with self._changed:
            entry = max(at, time.monotonic()), next(self._tickets), partial(self._admit, job) if long else job
            heapq.heappush(self._queue, entry)
            self._changed.notify()

    def _admit(self, job: Job) -> None:
        with self._changed:
            self._long_jobs.append(job)
            if not self._room_for_long:
                return
            self._room_for_long -= 1
        while True:
            with self._changed:
                if not self._long_jobs:
                    self._room_for_long += 1
                    return
                job = self._long_jobs.popleft()
            _attempt(job)

    def _take(self) -> Job:
        with self._changed:
            while (wait := self._queue[0][0] - time.monotonic() if self._queue else 3600) > 0:
                self._changed.wait(wait)
            job = heapq.heappop(self._queue)[2]
            if self._queue:
                self._changed.notify()  # another worker now watches the clock for the next job
            return job

    def _work(self) -> None:
        while True:
            _attempt(self._take())


def _attempt(job: Job) -> None:
    try:
        job()
    except Exception:
        _log.exception("A background job failed")


@cache
def shared_pool() -> Pool:
    """The process's pool: a worker for each core, and two more for long jobs."""
    return Pool(min(os.cpu_count() or 2, 14) + 2, for_long_jobs=2)
