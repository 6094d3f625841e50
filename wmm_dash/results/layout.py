"""A force-directed layout with the forces of ForceAtlas2. Positions are complex numbers.

Links pull in proportion to their length, and nodes repel by their masses over their distance.
In a large network the repulsion is a convolution on a mesh, so an iteration is linear in nodes and links.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..common.arrays import Floats, Ints, sums

Points = NDArray[np.complexfloating[Any, Any]]

_MOST_EXACT = 300
_MESH = 128
_PIVOTS = 16
_ITERATIONS = 120
_GRAVITY = 0.02


def force_directed(count: int, edges: Ints) -> Floats:
    """Positions within [-1, 1]², shaped `(count, 2)`, and the same every time."""
    ends = np.concatenate((edges, edges[:, ::-1])).astype(np.int32).T
    links = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(count, count))
    degrees, small = links.sum(axis=1), count <= _MOST_EXACT
    # Labels need even gaps, while a large network reads best with room around its hubs.
    mass = np.sqrt(degrees + 1) * np.sqrt(degrees + 1).mean() if small else degrees + 1
    z, speed = _first_guess(links), np.zeros(count, complex)
    for limit in np.geomspace(0.3, 0.003, _ITERATIONS * (2 if small else 1)):
        pull = (links @ z.view(float).reshape(-1, 2)).view(complex).ravel() - degrees * z
        push = (_exact_field if small else _mesh_field)(z, mass / mass.sum())
        speed = 0.8 * speed + 0.6 * (pull + mass * (0.1 * push - _GRAVITY * z)) / (degrees + 1)
        speed /= np.maximum(np.abs(speed) / limit, 1)
        z = z + speed
    return _spaced(_fitted(z, 1.5 if small else 0.9), min(1.3 * count**-0.5, 0.25), 60 if count < 3000 else 8)


def _first_guess(links: sparse.csr_array) -> Points:
    """The two main axes of the nodes' distances from a few of them."""
    random, count = np.random.default_rng(0), links.shape[0]
    hops = dijkstra(links, indices=random.integers(0, count, _PIVOTS), unweighted=True).T
    squares = np.where(np.isfinite(hops), hops, hops[np.isfinite(hops)].max() + 1) ** 2
    squares -= squares.mean(axis=0) + squares.mean(axis=1, keepdims=True) - squares.mean()
    main = squares @ np.linalg.eigh(squares.T @ squares)[1][:, -2:]
    return (0.6 * main / (main.std(axis=0) + 1e-9) + 0.03 * random.standard_normal((count, 2))) @ [1j, 1]


def _exact_field(z: Points, shares: Floats) -> Points:
    apart = z[:, None] - z
    return np.einsum("ij,ij->i", apart, shares / (apart.real**2 + apart.imag**2 + 1e-6))


def _mesh_field(z: Points, shares: Floats) -> Points:
    corner = complex(z.real.min(), z.imag.min())
    cell = max(np.ptp(z.real), np.ptp(z.imag)) / (_MESH - 1.001)
    on_mesh = (z - corner) / cell
    (column, right), (row, up) = np.divmod(on_mesh.real, 1), np.divmod(on_mesh.imag, 1)
    width = 2 * _MESH  # the empty half keeps the convolution from wrapping round
    places = (row * width + column).astype(np.int64) + np.array([[0], [1], [width], [width + 1]])
    parts = np.array([(1 - right) * (1 - up), right * (1 - up), (1 - right) * up, right * up])
    masses = sums(places.ravel(), (parts * shares).ravel(), width**2).astype(np.float32)
    field = fft.ifft2(fft.fft2(masses.reshape(width, width)) * _kernel()).ravel()
    return (field[places] * parts).sum(axis=0) / cell


@cache
def _kernel() -> Points:
    offsets = fft.fftfreq(2 * _MESH, 1 / (2 * _MESH))
    apart = offsets + 1j * offsets[:, None]
    return fft.fft2(apart / np.maximum(np.abs(apart) ** 2, 0.5)).astype(np.complex64)


def _fitted(z: Points, reach: float) -> Floats:
    """Loosely attached nodes drift far out. They are pulled in, or they would shrink the rest to a dot."""
    z = z - z.mean()
    radius = np.abs(z) + 1e-12
    squeezed = np.tanh(radius / (reach * np.quantile(radius, 0.9)))
    positions = (z / radius * squeezed / squeezed.max()).view(float).reshape(-1, 2)
    return positions * np.minimum(2 / (np.ptp(positions, axis=0) + 1e-9), 1.6)


def _spaced(positions: Floats, gap: float, rounds: int) -> Floats:
    """Nodes nearer than `gap` move apart. The mesh is too coarse to part those with the same links."""
    positions = positions + 0.1 * gap * np.random.default_rng(0).uniform(-1, 1, positions.shape)
    for _ in range(rounds if len(positions) > 3 else 0):
        distances, others = KDTree(positions).query(positions, [2, 3, 4])
        overlaps = (gap / np.maximum(distances, 1e-9) - 1).clip(0)
        positions = positions + 0.4 * np.einsum(
            "ij,ijk->ik", overlaps, positions[:, None] - positions[others]
        )
    positions -= (positions.max(axis=0) + positions.min(axis=0)) / 2
    return positions / max(np.abs(positions).max(), 1e-9)
