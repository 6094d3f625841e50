"""Hegselmann–Krause on a network: a node takes the mean of itself and the neighbours within its bound."""

from numba import njit

from ...common.arrays import Floats, Ints
from .._engines.stepwise import Move
from .mean import Averaging


class BoundedConfidence(Averaging):
    def _update(self, x: Floats, move: Move) -> float:
        return _average_the_near(*self._links(move), x.copy(), move.s, self._setup.confidence, x)


@njit(nogil=True, cache=True)
def _average_the_near(
    indptr: Ints, indices: Ints, weights: Floats, old: Floats, s: Floats, bound: float, x: Floats
) -> float:
    """Without a self-loop, a node counts as its average neighbour does. s only marks who may move."""
    largest = 0.0
    for node in range(len(x)):
        degree = indptr[node + 1] - indptr[node]
        if degree == 0 or s[node] == 0:
            continue
        pull, near, own = 0.0, 0.0, 1 / degree
        for link in range(indptr[node], indptr[node + 1]):
            gap = old[indices[link]] - old[node]
            weight = weights[link] if abs(gap) <= bound else 0.0
            pull, near = pull + weight * gap, near + weight
            own = 0.0 if indices[link] == node else own
        x[node] = min(max(old[node] + pull / (near + own), 0.0), 1.0)
        largest = max(largest, abs(x[node] - old[node]))
    return largest
