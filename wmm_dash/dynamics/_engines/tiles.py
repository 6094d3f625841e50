"""A network laid out for the lane engine.

Nodes are renumbered by falling degree into slots, and a tile has a slot for each lane. Its row r holds
the r-th neighbour of each of its nodes. Shorter lists are padded with two extra slots that hold +inf and
-inf, in turn, which leaves the median where it was.
"""

import math
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import DTypeLike, NDArray

from ...common.arrays import Floats, Ints
from ...networks.network import Network
from .lane_kernel import HALF, LANES, exchanges
from .votes import Votes

#: A wider tile would not stay in the cache.
MAX_WIDTH = 2**14


def widths_of(degrees: Ints) -> Ints:
    """The rows of each tile. A tile is of even width unless all its nodes have the same odd degree."""
    falling = np.sort(np.maximum(degrees, 1))[::-1]
    largest, smallest = (
        falling[::LANES],
        np.append(falling, [1] * LANES)[LANES - 1 : len(falling) + LANES - 1 : LANES],
    )
    return np.where(largest == smallest, largest, largest + largest % 2)


def effort_of(widths: Ints) -> Floats:
    """Roughly the nanoseconds that each tile takes. Eight lanes are taken to save a quarter over four."""
    return (LANES / 2 + 2) * (widths * (0.45 + 0.0028 * np.log2(widths) ** 3) + 0.8)


def aligned(*shape: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    spare = np.zeros(size + 64, np.uint8)
    start = -spare.ctypes.data % 64
    return spare[start : start + size].view(dtype).reshape(shape)


class Tiles:
    def __init__(self, network: Network, votes: Votes) -> None:
        degrees = network.out_degrees
        self.widths = widths_of(degrees)
        self.effort = np.append(0, np.cumsum(effort_of(self.widths)))
        self.slots = LANES * len(self.widths)
        nodes = np.argsort(-degrees.astype(np.int16), kind="stable")
        self.slot_of = np.empty(network.size, np.uint32)
        self.slot_of[nodes] = np.arange(network.size)

        starts = np.append(0, np.cumsum(self.widths * LANES))
        heard = np.empty(starts[-1], np.uint32)
        links = np.empty(0 if votes.per_link is None else starts[-1], np.int64)
        _lay_out(*network.csr(), nodes, self.slot_of, self.widths, starts, heard, links)
        odd = np.ones(self.slots, np.uint8)
        odd[self.slot_of] = np.maximum(degrees, 1) % 2

        distinct, which = np.unique(-(-self.widths // HALF), return_inverse=True)
        first_runs = distinct if votes.per_link is not None else (distinct + 3) // 4 * 2
        merges = [
            np.concatenate([exchanges(first, 2), exchanges(max(halves - first, 0), 2) + first])
            for halves, first in zip(distinct.tolist(), first_runs.tolist(), strict=True)
        ]
        ends = np.cumsum([0, *map(len, merges)])

        weights, cuts = None, HALF * first_runs[which]
        if votes.per_link is not None:
            needed = np.ones((2, self.slots), np.int64)
            needed[:, self.slot_of] = np.maximum([votes.for_low, votes.for_high], 1)
            weights = aligned(len(links) + needed.size, dtype=np.int64)
            np.concatenate([np.append(votes.per_link, [1, 0])[links], needed.ravel()], out=weights)
            # Even neighbours that all had the heaviest vote would need this many rows to reach half.
            heaviest = np.maximum.reduceat(weights[: len(links)].reshape(-1, LANES), starts[:-1] // LANES)
            cuts = ((needed[0].reshape(-1, LANES) - 1) // heaviest).min(axis=1)
        changes = np.flatnonzero(np.diff(self.widths, prepend=0, append=0))
        next_width = np.repeat(changes[1:], np.diff(changes))
        table = np.column_stack([self.widths, starts[:-1], ends[which], ends[which + 1], cuts, next_width])
        #: The arguments that describe the network to `travel`.
        self.arrays = (table, heard, odd, np.concatenate(merges), weights)


@njit(nogil=True, cache=True)
def _lay_out(
    indptr: Ints,
    indices: Ints,
    nodes: Ints,
    slot_of: Ints,
    widths: Ints,
    starts: Ints,
    heard: Ints,
    links: Ints,
) -> None:
    """Fill `heard` with slots, and `links`, if it is not empty, with the link that each entry stands for.

    A node that listens to nobody hears itself, as link -2. Padding is link -1.
    """
    slots = LANES * len(widths)
    for slot in range(slots):
        tile, lane = divmod(slot, LANES)
        first = indptr[nodes[slot]] if slot < len(nodes) else 0
        degree = indptr[nodes[slot] + 1] - first if slot < len(nodes) else 0
        for row in range(widths[tile]):
            entry = starts[tile] + LANES * row + lane
            if row < degree:
                heard[entry] = slot_of[indices[first + row]]
            else:
                heard[entry] = slot if row == 0 else slots + (row - max(degree, 1)) % 2
            if len(links):
                links[entry] = first + row if row < degree else -2 if row == 0 else -1
