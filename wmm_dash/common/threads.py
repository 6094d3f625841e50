"""The priority of background threads."""

import os
import sys

_NICENESS = 8


def give_way() -> None:
    """Let this thread have the processor only after those that people are waiting for."""
    if sys.platform == "linux":  # elsewhere the priority belongs to the whole process
        os.nice(_NICENESS)
