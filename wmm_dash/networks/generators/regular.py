"""Cycles, prisms and square lattices."""

import math

import numpy as np

from ...common.errors import InputError
from ..network import Network
from .edges import require_room, undirected


def cycle(nodes: int) -> Network:
    require_room(nodes, 2 * nodes)
    ring = np.arange(nodes)
    return undirected(nodes, ring, np.roll(ring, -1))


def prism(nodes: int) -> Network:
    """Two cycles joined by rungs. The first half of the nodes forms one of them."""
    if nodes % 2:
        raise InputError(f"nodes must be even for a prism, not {nodes:,}")
    require_room(nodes, 3 * nodes)
    rings = np.arange(nodes).reshape(2, -1)
    return undirected(nodes, np.append(rings, rings[0]), np.append(np.roll(rings, -1, axis=1), rings[1]))


def lattice(nodes: int) -> Network:
    """A square grid with open boundary, numbered row by row."""
    side = math.isqrt(nodes)
    if side**2 != nodes:
        raise InputError(
            f"nodes must be a square for a lattice, such as {side**2:,} or {(side + 1) ** 2:,}, not {nodes:,}"
        )
    require_room(nodes, 4 * nodes)
    grid = np.arange(nodes).reshape(side, side)
    return undirected(nodes, np.append(grid[:, :-1], grid[:-1]), np.append(grid[:, 1:], grid[1:]))
