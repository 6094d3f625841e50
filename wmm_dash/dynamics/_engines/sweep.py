"""The rank sweep: sort all opinions once, then hand each one to its listeners in rising order.

A listener's median is the opinion at which its votes pass half, so nothing is selected node by node.
"""

import numpy as np
from numba import njit
from scipy import sparse

from ...arrays import Floats, Ints
from ...networks.network import Network
from .votes import Votes

_NEVER = 2**62


class Sweep:
    """A network turned round, so that each node lists its listeners."""

    def __init__(self, network: Network) -> None:
        votes = Votes.of(network)
        indptr, indices = network.csr()
        data = np.ones(len(indices), bool) if votes.per_link is None else votes.per_link
        turned = sparse.csr_array((data, indices, indptr), shape=(network.size,) * 2).tocsc()
        self.starts = turned.indptr.astype(np.uint64)
        self.listeners = turned.indices.astype(np.uint32)
        self.votes = None if votes.per_link is None else turned.data
        self.for_low, self.gap = votes.for_low, votes.for_high - votes.for_low

    def middles(self, x: Floats, listeners: Ints | None = None) -> tuple[Floats, Floats]:
        low, high = np.full_like(x, np.inf), x.copy()
        listeners = self.listeners if listeners is None else listeners.view(np.uint32)
        _sweep(
            np.argsort(x),
            x,
            self.starts,
            listeners,
            self.votes,
            self.for_low.copy(),
            self.gap.copy(),
            low,
            high,
        )
        return np.minimum(low, high, out=low), high


@njit(nogil=True, cache=True)
def _sweep(
    order: Ints,
    x: Floats,
    starts: Ints,
    listeners: Ints,
    votes: Ints | None,
    missing: Ints,
    gap: Ints,
    low: Floats,
    high: Floats,
) -> None:
    for node in order:
        for link in range(starts[node], starts[node + 1]):
            listener = listeners[link]
            left = missing[listener] - (1 if votes is None else votes[link])
            if left <= 0:
                low[listener] = min(low[listener], x[node])
                high[listener] = x[node]
                left += gap[listener]
                gap[listener] = _NEVER
                left = left if left > 0 else _NEVER
            missing[listener] = left


@njit(nogil=True, cache=True)
def move(x: Floats, low: Floats, high: Floats, s: float, interval: bool) -> float:
    """Update `x` in place and return the largest move."""
    largest = 0.0
    for node in range(len(x)):
        own = x[node]
        if interval:
            median = min(max(own, low[node]), high[node])
        else:
            # Unlike a comparison of two rounded distances, this is exact wherever it matters.
            median = low[node] if 2 * own - high[node] <= low[node] else high[node]
        x[node] = own + s * (median - own)
        largest = max(largest, abs(x[node] - own))
    return largest
