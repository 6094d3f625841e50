"""Where cells are computed: processes on this machine, or a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager

from ..common import memory
from ..common.errors import InputError, quote
from ..common.parameters import Number
from .processes import WorkerProcesses

WORKERS = Number(
    "workers", "Workers", None, low=1, high=1024, whole=True, help="Processes; one for each core by default."
)
#: Bytes that a worker takes with its libraries and its cache of networks.
_WORKER = 2**29


def chosen_workers(scheduler: str | None, count: int | None) -> AbstractContextManager[tuple[Executor, int]]:
    """The cluster at this address if there is one; otherwise this many processes, or as many as fit."""
    count = workers_within(memory.total()) if count is None else WORKERS.parse(count)
    return cluster_workers(scheduler) if scheduler else local_workers(count)


def workers_within(size: float) -> int:
    """A worker for each core, as far as this many bytes go. A container can see far more cores than that."""
    return max(1, min(os.cpu_count() or 1, int(size // _WORKER)))


@contextmanager
def local_workers(count: int) -> Iterator[tuple[Executor, int]]:
    """Worker processes that end at once when this block is left, or this process is killed."""
    executor = WorkerProcesses(count)
    try:
        yield executor, count
    finally:
        executor.kill()


@contextmanager
def cluster_workers(address: str) -> Iterator[tuple[Executor, int]]:
    """A Dask cluster's workers, which need wmm-dash installed but no shared disk."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; install it with: pip install distributed") from None
    try:
        client = Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {quote(address, 200)}") from error
    with client:
        yield client.get_executor(pure=False), max(sum(client.nthreads().values()), 4)
