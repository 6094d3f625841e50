"""Worker processes that never import the caller's main module.

Those of `multiprocessing` do, so they run a script again unless it has a `__main__` guard, and fail on one
that came from standard input. Forking instead is unsafe once a process has threads.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from ..common import children


class WorkerProcesses(Executor):
    """Calls importable functions in up to `count` processes. A thread starts each one and waits on it."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, "wmm-study")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._killed = False

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        return self._threads.submit(self._call, (function, arguments, keywords))

    def kill(self) -> None:
        """End the workers now, in the middle of whatever they are doing."""
        with self._lock:
            self._killed = True
        for process in self._processes.values():
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            with suppress(OSError), process:  # closes its pipes and waits for it
                pass

    def _call(self, call: tuple[Any, ...]) -> Any:
        process = self._own_process()
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump(call, process.stdin)
            process.stdin.flush()
            answer, error = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise BrokenExecutor("a worker process has ended") from None
        if error:
            raise error
        return answer

    def _own_process(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._killed:
                raise BrokenExecutor("the workers have been ended")
            if (thread := threading.get_ident()) not in self._processes:
                self._processes[thread] = children.start(serve)
            return self._processes[thread]


def serve() -> None:
    """Answer calls until standard input closes."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the answers
    while True:
        try:
            function, arguments, keywords = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            pickle.dump((function(*arguments, **keywords), None), answers)
        except Exception as error:
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
            pickle.dump((None, error), answers)
        answers.flush()
