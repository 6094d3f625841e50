"""The lane engine: medians by fixed sequences of min and max, eight at a time in vector registers.

The eight lanes are either eight nodes of one replica, or eight replicas of one node.
"""

import math
from itertools import pairwise

import numpy as np

from ...arrays import Floats
from .base import PARTS_PER_THREAD, Engine, Leg, in_parallel
from .lane_kernel import LANES, gather_replicas, travel
from .tiles import Tiles, aligned

#: Exchanges in a step from which it pays to share one network between threads.
_WORTH_SHARING = 500_000


class Lanes(Engine):
    def __init__(self, tiles: Tiles, opinions: Floats, threads: int, across_replicas: bool) -> None:
        self._tiles, self._replicas = tiles, len(opinions)
        depth = LANES if across_replicas else 1
        units = math.ceil(self._replicas / depth)
        # Two copies, read and written in turn. Spare lanes hold 0 and never move.
        x = aligned(units, 2, tiles.slots + LANES, depth)
        for replica, row in enumerate(opinions):
            x[replica // depth, 0, tiles.slot_of, replica % depth] = row
        x[:, :, tiles.slots], x[:, :, tiles.slots + 1] = np.inf, -np.inf
        self._x = x if across_replicas else x[..., 0]
        self._everything = (0, len(tiles.widths))
        self._parts: list[tuple[int, int]] = []
        self._threads_within = threads
        if units < threads and tiles.effort[-1] > _WORTH_SHARING:
            cuts = np.searchsorted(
                tiles.effort, np.linspace(0, tiles.effort[-1], PARTS_PER_THREAD * threads + 1)
            )
            self._parts = list(pairwise(np.unique(cuts).tolist()))
        super().__init__(units, 1 if self._parts else threads)

    def opinions(self) -> Floats:
        opinions = np.empty((self._replicas, len(self._tiles.slot_of)))
        gather_replicas(self._x.reshape(*self._x.shape[:3], -1), self._t, self._tiles.slot_of, opinions)
        return opinions

    def _travel(self, leg: Leg, units: tuple[int, int]) -> None:
        if self._parts:
            super()._travel(leg, units)
        else:
            travel(self._x, self._t, self._moves, *units, *leg, *self._everything, *self._tiles.arrays)

    def _step(self, unit: int, t: int, leg: Leg) -> float:
        def step_part(part: tuple[int, int]) -> float:
            steps, moves, one = self._t.copy(), self._moves.copy(), leg._replace(target=t + 1, limit=t + 1)
            travel(self._x, steps, moves, unit, unit + 1, *one, *part, *self._tiles.arrays)
            return moves[unit]

        return max(in_parallel(step_part, self._parts, self._threads_within))
