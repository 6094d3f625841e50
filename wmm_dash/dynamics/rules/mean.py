"""DeGroot averaging with the same s: x_i <- x_i + s (mean_i - x_i)."""

import numpy as np
from numba import njit

from ...common.arrays import Floats, Ints
from .._engines.stepwise import Move, Setup, Stepwise


class Averaging(Stepwise):
    """The base of rules that need each row's weights to sum to 1."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._weights = setup.network.to_scipy(normalise=True).data

    def _links(self, move: Move) -> tuple[Ints, Ints, Floats]:
        indptr, indices = self._setup.network.csr()
        return indptr, indices if move.rewired is None else move.rewired, self._weights


class Mean(Averaging):
    def _update(self, x: Floats, move: Move) -> float:
        return _towards_the_mean(*self._links(move), x.copy(), move.s, x)


@njit(nogil=True, cache=True)
def _towards_the_mean(
    indptr: Ints, indices: Ints, weights: Floats, old: Floats, s: Floats, x: Floats
) -> float:
    largest = 0.0
    for node in range(len(x)):
        pull = _pull(indptr, indices, weights, old, node)
        x[node] = min(max(old[node] + s[node] * pull, 0.0), 1.0)
        largest = max(largest, abs(x[node] - old[node]))
    return largest


@njit(nogil=True, cache=True)
def pulls_of_the_mean(indptr: Ints, indices: Ints, weights: Floats, x: Floats, pulls: Floats) -> None:
    for node in range(len(x)):
        pulls[node] = _pull(indptr, indices, weights, x, node)


@njit(inline="always")
def _pull(indptr: Ints, indices: Ints, weights: Floats, x: Floats, node: int) -> float:
    # Adding up differences leaves a consensus exactly where it is.
    pull = 0.0
    for link in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
        pull += weights[link] * (x[np.uint32(indices[link])] - x[node])
    return pull
