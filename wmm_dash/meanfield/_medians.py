"""Kernels for theta_k, the law of the median of k draws from a distribution function F.

With m = ceil(k / 2), everything follows from two functions of F:

    middle = I_F(m, m)                         the median of 2m - 1 draws
    split  = binomial(2m, m) (F (1 - F))^m     the probability that exactly m of 2m draws lie below

Of 2m draws, the m-th has distribution function middle + split / 2, and the next middle - split / 2.
"""

import math

import numpy as np
from numba import njit

from ..common.arrays import Floats, Ints

# Above this m, the expansion in `_expand` is within 1e-11 of the incomplete beta function.
_LAST_RECURRENCE = 128
# Products are cut off or rescaled here, long before they turn subnormal (and slow) or underflow.
_VANISHING = 1e-100


@njit(nogil=True, cache=True, error_model="numpy")
def middle_pairs(degrees: Ints, F: Floats, bands: Ints, middles: Floats, splits: Floats) -> None:
    """Fill row c of `middles` and `splits` between the two edges `bands[c]`, which confine its median.

    `F` is given at the cells' edges. `degrees` must ascend.
    """
    middle, split = np.empty(len(F)), np.empty(len(F))
    for j in range(len(F)):
        middle[j], split[j] = F[j], 2 * F[j] * (1 - F[j])
    reached = 1
    for c in range(len(degrees)):
        m, first, last = (degrees[c] + 1) // 2, bands[c, 0], bands[c, 1]
        # Bands only narrow as the degree grows, so what lies outside this one is never needed again.
        band = slice(first, last + 1)
        if m > _LAST_RECURRENCE:
            _expand(F[band], m, middle[band], split[band])
        else:
            _recur(F[band], reached, m, middle[band], split[band])
            reached = m
        middle[first], middle[last], split[first], split[last] = 0, 1, 0, 0
        for j in range(first, last + 1):
            middles[c, j], splits[c, j] = middle[j], split[j]


@njit(nogil=True, cache=True)
def median_masses(middles: Floats, splits: Floats, bands: Ints, p: Floats, theta: Floats) -> None:
    """Fill the zeroed `theta[c]` with the masses of the m-th of 2m draws and, by a share `p[c]`, the next."""
    for c in range(len(p)):
        middle, split = middles[c], splits[c]
        for j in range(bands[c, 0], bands[c, 1]):
            theta[c, j] = max(middle[j + 1] - middle[j] + (0.5 - p[c]) * (split[j + 1] - split[j]), 0.0)


@njit(nogil=True, cache=True, error_model="numpy")
def upper_shares(
    degrees: Ints,
    F: Floats,
    bands: Ints,
    middles: Floats,
    splits: Floats,
    own: Floats,
    start: float,
    spacing: float,
    tail: float,
) -> Floats:
    """The paper's p_2m for each even class.

    `own` holds the masses of P_k on another grid, in whose units cell j is centred on `start + j * spacing`.
    """
    log_survival, p = np.empty(len(F) - 1), np.zeros(len(degrees))
    for j in range(len(log_survival)):
        log_survival[j] = math.log((1 - F[j + 1]) / (1 - F[j])) if F[j + 1] < 1 else -math.inf
    for c in range(len(degrees)):
        if degrees[c] % 2 == 0:
            first, last = bands[c, 0], bands[c, 1]
            middle, split = middles[c, first : last + 1], splits[c, first : last + 1]
            above = _share_above(own[c], start + first * spacing, spacing / 2, 2 * (last - first) - 1)
            p[c] = _upper_is_nearer(degrees[c] // 2, middle, split, log_survival[first:last], above, tail)
    return p


@njit(nogil=True, cache=True, error_model="numpy")
def _recur(F: Floats, reached: int, m: int, middle: Floats, split: Floats) -> None:
    """Raise `middle` and `split` from the order `reached` to m."""
    for order in range(reached, m):
        growth = (4 * order + 2) / (order + 1)
        for j in range(len(F)):
            middle[j] += (F[j] - 0.5) * split[j]
            raised = split[j] * growth * F[j] * (1 - F[j])
            split[j] = raised if raised > _VANISHING else 0.0


@njit(nogil=True, cache=True, error_model="numpy")
def _expand(F: Floats, m: int, middle: Floats, split: Floats) -> None:
    """Set `middle` and `split` for a large m, except at the two ends.

    I_F(m, m) is Student's t distribution with 2m degrees of freedom. Its deviate w is normal up to
    a correction in 1 / m^2, which leaves an error of order 1 / m^4.
    """
    order = float(m)
    freedom = 2 * order - 0.5
    peak = math.exp(1 / (192 * order * order * order) - 1 / (8 * order)) / math.sqrt(math.pi * order)
    for j in range(1, len(F) - 1):
        offset = 2 * F[j] - 1
        decay = -math.log1p(-offset * offset)
        w = math.copysign(math.sqrt(freedom * decay), offset)
        w += w * (w * w + 3) / (48 * freedom * freedom)
        middle[j] = 0.5 * math.erfc(-w / math.sqrt(2.0))
        split[j] = peak * math.exp(-order * decay)


@njit(nogil=True, cache=True, error_model="numpy")
def _share_above(masses: Floats, start: float, spacing: float, points: int) -> Floats:
    """The mass above each of the evenly spaced points, which are measured in cells."""
    from_cell, remaining = np.empty(len(masses)), 1.0
    for cell in range(len(masses)):
        from_cell[cell] = remaining
        remaining -= masses[cell]
    above = np.empty(points)
    for i in range(points):
        point = min(max(start + i * spacing, 0.0), float(len(masses)))
        cell = min(int(point), len(masses) - 1)
        above[i] = from_cell[cell] - (point - cell) * masses[cell]
    return above


@njit(nogil=True, cache=True, error_model="numpy")
def _upper_is_nearer(
    m: int, middle: Floats, split: Floats, log_survival: Floats, above: Floats, tail: float
) -> float:
    """The paper's p_2m: the probability that a node's opinion is above the midpoint of the middle pair.

    `above[i + j]` is that probability when the pair is in cells i and j. The sweep over j keeps in
    `waiting[i]` the probability that the lower is in cell i and the upper has not come yet.
    """
    waiting = np.empty(len(log_survival))
    # The probabilities are `scale * waiting`, so that one product updates them all.
    p, oldest, scale = 0.0, 0, 1.0
    for j in range(len(log_survival)):
        # The chance that m draws beyond the start of this cell are all beyond its end.
        passes = math.exp(m * log_survival[j])
        p += (1 - passes) * scale * _dot(waiting[oldest:j], above[oldest + j : 2 * j])
        scale *= passes
        if scale < _VANISHING:
            for i in range(oldest, j):
                waiting[i] *= scale
            scale = 1.0
        lower_alone = split[j + 1] - passes * split[j]
        waiting[j] = lower_alone / scale
        lower_here = middle[j + 1] - middle[j] + (split[j + 1] - split[j]) / 2
        p += (lower_here - lower_alone) * above[2 * j]
        while oldest <= j and scale * waiting[oldest] * len(waiting) < tail:
            oldest += 1
    return p


@njit(nogil=True, cache=True, fastmath={"reassoc", "contract"})
def _dot(values: Floats, weights: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i] * weights[i]
    return total
