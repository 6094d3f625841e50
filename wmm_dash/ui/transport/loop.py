"""Keeps the pages' work on the event loop, so that stores, feeds, rooms and admission need no locks.

From 3.10 on, Bokeh builds a page and runs its callbacks in threads.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def on_loop(function: Callable[P, T], loop: asyncio.AbstractEventLoop | None = None) -> Callable[P, T]:
    """`function`, made to run on `loop`, or else on the one that is running now, whichever thread calls it.

    A thread waits for the result, and so keeps the lock that it holds on its page's document.
    """
    if (home := loop or _running_loop()) is None:
        return function

    def call(*arguments: P.args, **named: P.kwargs) -> T:
        if _running_loop() is home:
            return function(*arguments, **named)
        result: Future[T] = Future()

        def run() -> None:
            try:
                result.set_result(function(*arguments, **named))
            except Exception as error:
                result.set_exception(error)

        home.call_soon_threadsafe(run)
        while not wait([result], timeout=0.5).done:
            if not home.is_running():  # a thread that waited on would keep the process from ending
                raise CancelledError("the server has stopped")
        return result.result()

    return call


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
