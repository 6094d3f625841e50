"""The update rule, given each node's two middle opinions."""

from numba import njit

from ...common.arrays import Floats


@njit(nogil=True, cache=True)
def move(x: Floats, low: Floats, high: Floats, s: Floats, interval: bool) -> float:
    """Update `x` in place and return the largest move."""
    largest = 0.0
    for node in range(len(x)):
        own = x[node]
        if interval:
            median = min(max(own, low[node]), high[node])
        else:
            # Unlike a comparison of two rounded distances, this is exact wherever it matters.
            median = low[node] if 2 * own - high[node] <= low[node] else high[node]
        x[node] = own + s[node] * (median - own)
        largest = max(largest, abs(x[node] - own))
    return largest
