"""Hegselmann–Krause on a network: a node takes the mean of itself and the neighbours within its bound."""

import numpy as np
from numba import njit

from ...common.arrays import Floats, Ints
from .._engines.stepwise import Move
from .mean import Averaging


class PartialConfidence(Averaging):
    """A node goes the share s of the way to that mean."""

    def _update(self, x: Floats, move: Move) -> float:
        return _towards_the_near(*self._links(move), x.copy(), move.s, self._setup.confidence, x)


class BoundedConfidence(PartialConfidence):
    """A node goes all the way, and s only marks who may move."""

    def _update(self, x: Floats, move: Move) -> float:
        return super()._update(x, move._replace(s=np.sign(move.s)))


@njit(nogil=True, cache=True)
def _towards_the_near(
    indptr: Ints, indices: Ints, weights: Floats, old: Floats, s: Floats, bound: float, x: Floats
) -> float:
    largest = 0.0
    for node in range(len(x)):
        if s[node] > 0:
            pull = _pull(indptr, indices, weights, old, bound, node)
            x[node] = min(max(old[node] + s[node] * pull, 0.0), 1.0)
            largest = max(largest, abs(x[node] - old[node]))
    return largest


@njit(nogil=True, cache=True)
def pulls_of_the_near(
    indptr: Ints, indices: Ints, weights: Floats, x: Floats, bound: float, pulls: Floats
) -> None:
    for node in range(len(x)):
        pulls[node] = _pull(indptr, indices, weights, x, bound, node)


@njit(inline="always")
def _pull(indptr: Ints, indices: Ints, weights: Floats, x: Floats, bound: float, node: int) -> float:
    """Without a self-loop, a node counts as its average neighbour does."""
    pull, near, own = 0.0, 0.0, 1 / max(indptr[node + 1] - indptr[node], 1)
    for link in range(indptr[node], indptr[node + 1]):
        gap = x[indices[link]] - x[node]
        weight = weights[link] if abs(gap) <= bound else 0.0
        pull, near = pull + weight * gap, near + weight
        own = 0.0 if indices[link] == node else own
    return pull / (near + own)
