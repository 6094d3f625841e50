"""Barabási–Albert growth by linear preferential attachment."""

import numpy as np
from numba import njit

from ...common.arrays import Ints
from ...common.errors import InputError
from ..network import Network
from .edges import require_room, undirected


def barabasi_albert(random: np.random.Generator, nodes: int, m: int, k: int) -> Network:
    """Grow from a star of `m` nodes; each new node joins `k` others, chosen in proportion to degree."""
    if k > m:
        raise InputError(f"k must be at most m ({m:,}), the nodes in the first star, not {k:,}")
    if nodes < m:
        raise InputError(f"nodes must be at least m ({m:,}), the nodes in the first star, not {nodes:,}")
    edges = m - 1 + (nodes - m) * k
    require_room(nodes, 2 * edges)
    ends = np.zeros((edges, 2), np.int32)
    ends[: m - 1, 1] = np.arange(1, m)
    _attach(random, ends.ravel(), np.zeros(nodes, np.int32), m, k)
    return undirected(nodes, ends[:, 0], ends[:, 1])


@njit(nogil=True, cache=True)
def _attach(random: np.random.Generator, ends: Ints, last_chosen_by: Ints, m: int, k: int) -> None:
    # A node stands in `ends` once for each of its edges, so a uniform pick is preferential.
    filled = 2 * (m - 1)
    for node in range(m, len(last_chosen_by)):
        earlier = filled
        for _ in range(k):
            target = ends[int(random.random() * earlier)]
            while last_chosen_by[target] == node:
                target = ends[int(random.random() * earlier)]
            last_chosen_by[target] = node
            ends[filled] = node
            ends[filled + 1] = target
            filled += 2
