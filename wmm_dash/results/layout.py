"""A force-directed layout with the forces of ForceAtlas2.

Links pull in proportion to their length, and nodes repel by their masses over their distance.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ..common.arrays import Floats, Ints
from ._forces import Points, part, relax

_MOST_WITH_EVEN_GAPS = 300
_PIVOTS = 8


def force_directed(count: int, edges: Ints) -> Floats:
    """Positions within [-1, 1]², shaped `(count, 2)`, and the same every time."""
    ends = np.concatenate((edges, edges[:, ::-1])).astype(np.int32).T
    links = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(count, count))
    degrees, small = links.sum(axis=1), count <= _MOST_WITH_EVEN_GAPS
    # Labels need even gaps, while a large network reads best with room around its hubs.
    mass = np.sqrt(degrees + 1) * np.sqrt(degrees + 1).mean() if small else degrees + 1
    z, limits = _first_guess(links), np.geomspace(0.3, 0.003, 200 if small else 70)
    relax(z, links.indptr, links.indices, mass, limits, 1 if small else round(math.log(count, 4)))
    z = _fitted(z, 1.5 if small else 0.9)
    part(z, min(1.3 * count**-0.5, 0.25), 30)
    positions = z.view(float).reshape(-1, 2)
    positions = positions - (positions.max(axis=0) + positions.min(axis=0)) / 2
    return positions / np.abs(positions).max()


def _first_guess(links: sparse.csr_array) -> Points:
    """The two main axes of the nodes' distances from a few of them."""
    random, count = np.random.default_rng(0), links.shape[0]
    hops = dijkstra(links, indices=random.integers(0, count, _PIVOTS), unweighted=True).T
    squares = np.where(np.isfinite(hops), hops, hops[np.isfinite(hops)].max() + 1) ** 2
    squares -= squares.mean(axis=0) + squares.mean(axis=1, keepdims=True) - squares.mean()
    # Products by `@` would wake BLAS's threads, which then spin for half as long as the layout takes.
    axes = np.linalg.eigh(np.einsum("ij,ik->jk", squares, squares))[1][:, -2:]
    main = np.einsum("ij,jk->ik", squares, axes)
    y, x = (0.6 * main / (main.std(axis=0) + 1e-9) + 0.03 * random.standard_normal((count, 2))).T
    return x + 1j * y


def _fitted(z: Points, reach: float) -> Points:
    """Loosely attached nodes drift far out. They are pulled in, or they would shrink the rest to a dot."""
    z = z - z.mean()
    radius = np.abs(z) + 1e-12
    squeezed = np.tanh(radius / (reach * np.quantile(radius, 0.9)))
    z = z / radius * squeezed / squeezed.max()
    wider, taller = (min(2 / (np.ptp(axis) + 1e-9), 1.6) for axis in (z.real, z.imag))
    return wider * z.real + 1j * taller * z.imag
