"""The limits that Linux's control groups, of version 1 or 2, put on this process.

A container, a systemd unit or a batch job may set one on any ancestor of the process's own group.
"""

import math
import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_ROOT = Path("/")


def cpu_quota() -> float:
    """How many cores' worth of time the process may use; infinite if there is no quota."""
    return _tightest("cpu", _quota_of)


def memory_limit() -> float:
    """How many bytes the process may use; infinite, or absurdly many, if there is no limit."""
    return _tightest("memory", _memory_of)


def _quota_of(group: Path, version: int) -> float:
    files = ["cpu.max"] if version == 2 else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
    quota, period = (int(word) for name in files for word in (group / name).read_bytes().split())
    return quota / period


def _memory_of(group: Path, version: int) -> float:
    return int((group / ("memory.max" if version == 2 else "memory.limit_in_bytes")).read_bytes())


def _tightest(controller: str, read: Callable[[Path, int], float]) -> float:
    limits = []
    with suppress(OSError, ValueError, IndexError):  # other systems have no /proc
        for group, version in _groups(controller):
            with suppress(OSError, ValueError):  # no limit shows as a missing file, as "max" or as -1
                limits.append(read(group, version))
    return min((limit for limit in limits if limit > 0), default=math.inf)


def _groups(controller: str) -> Iterator[tuple[Path, int]]:
    """The folder and version of the process's group, and of each ancestor that is mounted."""
    own = {}
    for line in _lines("cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own[1 if controllers else 2] = PurePosixPath(path)
    for line in _lines("mountinfo"):
        fields = line.split(" ")
        version = {"cgroup": 1, "cgroup2": 2}.get(fields[-3], 0)
        if version not in own or (version == 1 and controller not in fields[-1].split(",")):
            continue
        # A container often has only its own part of the hierarchy mounted.
        top, mount = map(_unescaped, fields[3:5])
        below = own[version].relative_to(top) if own[version].is_relative_to(top) else PurePosixPath()
        for group in (below, *below.parents):
            yield _ROOT / mount.lstrip("/") / group, version


def _lines(name: str) -> list[str]:
    return os.fsdecode((_ROOT / "proc/self" / name).read_bytes()).strip("\n").split("\n")


def _unescaped(field: str) -> str:
    """The kernel writes the spaces and backslashes of a mount's paths in octal."""
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)
