"""The bounded set of worker threads that all live runs share."""

import heapq
import itertools
import logging
import os
import threading
import time
from collections.abc import Callable
from functools import cache

_log = logging.getLogger(__name__)

Job = Callable[[], None]


class Pool:
    """Runs short jobs in the order in which they fall due.

    A run queues one job at a time, so runs take turns. Waiting for a paced step occupies no thread.
    """

    def __init__(self, workers: int) -> None:
        self._queue: list[tuple[float, int, Job]] = []
        self._tickets = itertools.count()
        self._changed = threading.Condition()
        for number in range(workers):
            threading.Thread(target=self._work, name=f"wmm-worker-{number}", daemon=True).start()

    def submit(self, job: Job, at: float = 0.0) -> None:
        """Run `job` as soon as a worker is free, but not before `time.monotonic()` reaches `at`."""
        with self._changed:
            heapq.heappush(self._queue, (max(at, time.monotonic()), next(self._tickets), job))
            self._changed.notify()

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
            try:
                self._take()()
            except Exception:
                _log.exception("A background job failed")


@cache
def shared_pool() -> Pool:
    """The process's pool. Two workers more than cores keep runs moving while long builds are under way."""
    return Pool(min(os.cpu_count() or 2, 14) + 2)
