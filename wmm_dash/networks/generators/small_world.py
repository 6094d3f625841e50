"""Watts–Strogatz small worlds, rewired as Mohr, Hjorth and Porter describe."""

import numpy as np

from ...common.errors import InputError
from ..network import Network
from .edges import require_room, undirected


def watts_strogatz(random: np.random.Generator, nodes: int, b: int, p: float) -> Network:
    """A ring with `b` neighbours a node; with probability `p` an edge keeps one end and redraws the other."""
    if b % 2 or b >= nodes:
        raise InputError(f"b must be even and below the number of nodes ({nodes:,}), not {b:,}")
    require_room(nodes, nodes * b)
    ring = np.arange(nodes, dtype=np.int32)
    ends = np.tile(ring, b // 2)
    other_ends = np.concatenate([np.roll(ring, -reach) for reach in range(1, b // 2 + 1)])
    rewired = np.flatnonzero(random.random(len(ends)) < p)
    kept = np.where(random.random(len(rewired)) < 0.5, ends[rewired], other_ends[rewired])
    ends[rewired] = kept
    other_ends[rewired] = (kept + random.integers(1, nodes, len(rewired))) % nodes
    return undirected(nodes, ends, other_ends)
