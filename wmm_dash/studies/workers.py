"""Where cells are computed: processes on this machine, or a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from ..common.errors import InputError, quote

#: Bytes that a worker takes with its libraries and its cache of networks.
_WORKER = 2**29


def workers_within(size: float) -> int:
    """A worker for each core, as far as this many bytes go. A container can see far more cores than that."""
    return max(1, min(os.cpu_count() or 1, int(size // _WORKER)))


@contextmanager
def local_workers(count: int) -> Iterator[tuple[Executor, int]]:
    """Worker processes that end at once when this block is left, or this process is killed."""
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    executor = ProcessPoolExecutor(count, context, _hold_on, (lifeline,))
    try:
        yield executor, count
    finally:
        held_end.close()
        executor.shutdown(cancel_futures=True)


def _hold_on(lifeline: Connection) -> None:
    def exit_when_cut() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_when_cut, daemon=True).start()


@contextmanager
def cluster_workers(address: str) -> Iterator[tuple[Executor, int]]:
    """A Dask cluster's workers, which need wmm-dash installed but no shared disk."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with: pip install distributed") from None
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {quote(address, 200)}") from error
    with client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 4)
