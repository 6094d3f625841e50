"""What a step costs each engine, in nanoseconds on one core, so that the cheapest can be chosen.

The figures are fitted to timings with AVX2 on some forty networks. Only their proportions matter.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common.arrays import Ints
from .lane_kernel import LANES
from .rank_kernel import MAX_NODES, ROW
from .tiles import MAX_WIDTH, effort_of, widths_of

#: The calls from Python that each step of the rank engine and of the sweep makes.
_CALLS = 8000
#: Threads queue for the GIL at each of those calls, which pays only in a step longer than this.
_WORTH_A_THREAD = 100_000


class Cost(NamedTuple):
    """A step of one unit of `depth` replicas takes `shared`, and `each` more for each replica in it."""

    depth: int
    shared: float
    each: float = 0.0
    holds_gil: bool = True

    def threads(self, offered: int) -> int:
        """How many are worth using."""
        return 1 if self.holds_gil and self.shared + self.depth * self.each < _WORTH_A_THREAD else offered

    def of(self, replicas: int, threads: int) -> float:
        turns = math.ceil(math.ceil(replicas / self.depth) / self.threads(threads))
        return turns * self.shared + min(turns * self.depth, replicas) * self.each


def of_lanes(degrees: Ints, weighted: bool) -> list[Cost]:
    """With nodes in the lanes, and with replicas."""
    widths = widths_of(degrees)
    if widths[0] > MAX_WIDTH:
        return []
    entries = LANES * widths.sum()
    step = effort_of(widths).sum() + 0.6 * entries * _beyond_the_cache(degrees)
    if weighted:
        return [Cost(1, 2.3 * step, holds_gil=False)]
    return [
        Cost(1, step, holds_gil=False),
        Cost(LANES, LANES * 0.8 * (step - 0.1 * entries), holds_gil=False),
    ]


def of_ranks(degrees: Ints, weighted: bool) -> list[Cost]:
    """With nodes in the lanes, and with replicas."""
    if len(degrees) > MAX_NODES:
        return []
    listeners = np.count_nonzero(degrees)
    each = 1.6 * listeners * math.log2(listeners + 1) + 5 * (len(degrees) - listeners)
    if weighted:
        # The more neighbours share 16 bits of votes, the more often the exact ones must be counted.
        each += 1.6 * (degrees * np.minimum(degrees / 450, 1) ** 2).sum()
    counting = 0.36 if weighted else 0.24
    return [
        Cost(1, _CALLS + (counting + 0.22) * ROW * np.sort(degrees)[::-ROW].sum(), each),
        Cost(ROW, _CALLS + counting * ROW * degrees.sum(), each),
    ]


def of_sweep(degrees: Ints, weighted: bool) -> list[Cost]:
    per_link = (1.3 if weighted else 0.85) + 2.4 * _beyond_the_cache(degrees)
    return [Cost(1, _CALLS + per_link * degrees.sum() + 4.5 * len(degrees) * math.log2(len(degrees) + 1))]


def _beyond_the_cache(degrees: Ints) -> float:
    """From 0 for a network whose opinions are all near at hand, to 1."""
    return min(len(degrees) / 60_000, 1)
