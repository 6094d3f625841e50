"""How many threads or processes can work at once, and the priority of background threads."""

import math
import os
import sys
from functools import cache

import psutil

from . import cgroups

_NICENESS = 8
_quota = cache(cgroups.cpu_quota)


def cores() -> int:
    """The cores that this process may run on, or its quota of them, rounded up, if that is less."""
    try:
        allowed = len(psutil.Process().cpu_affinity())
    except (AttributeError, psutil.Error):  # macOS has no affinity
        allowed = os.cpu_count() or 1
    return math.ceil(min(allowed, _quota()))


def give_way() -> None:
    """Let this thread have the processor only after those that people are waiting for."""
    if sys.platform == "linux":  # elsewhere the priority belongs to the whole process
        os.nice(_NICENESS)
