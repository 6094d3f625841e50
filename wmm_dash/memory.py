"""Refuses work that would not fit in memory, before any of it is allocated."""

import os
from functools import cache
from pathlib import Path

import psutil

from .errors import InputError
from .parameters import Number

_LIMIT_GIB = Number("WMM_MAX_MEMORY_GIB", "Memory limit", None, low=0, high=1_000_000, exclusive=True)
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_NEGLIGIBLE = 2**20


@cache
def _installed() -> int:
    total = psutil.virtual_memory().total
    for path in _CONTAINER_LIMITS:
        try:
            total = min(total, int(Path(path).read_text()))
        except (OSError, ValueError):
            continue
    return total


def limit() -> int:
    """Bytes that one request may take: WMM_MAX_MEMORY_GIB, or half of the machine or container."""
    if setting := os.environ.get(_LIMIT_GIB.name):
        return int(_LIMIT_GIB.parse(setting) * 2**30)
    return _installed() // 2


def require(size: float, what: str) -> None:
    """Raise InputError if `what`, estimated at `size` bytes, is over the limit."""
    if size > _NEGLIGIBLE and size > (allowed := limit()):
        raise InputError(
            f"{what} needs about {readable(size)} of memory and the limit is {readable(allowed)}; "
            f"ask for less, or raise {_LIMIT_GIB.name}"
        )


def readable(size: float) -> str:
    """A number of bytes in MiB or GiB."""
    return f"{size / 2**20:,.0f} MiB" if size < 2**30 else f"{size / 2**30:,.1f} GiB"
