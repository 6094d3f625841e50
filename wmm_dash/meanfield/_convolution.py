"""Kernels that move mass between grids, above all to the law of (1 - s) y + s z for independent y and z.

The sums are direct. Unlike a Fourier transform they skip empty cells, keep every mass at or above 0,
and leave the tails accurate enough to show where the grid may end.
"""

import math

import numpy as np
from numba import njit

from ..common.arrays import Floats, Ints

# `_add_convolution` spells out this many weights.
_TAPS = 8


@njit(nogil=True, cache=True, error_model="numpy")
def convolve(rows: Ints, own: Floats, own_cells: Ints, theta: Floats, shifts: Floats, moved: Floats) -> None:
    """Fill the given rows of the zeroed `moved`.

    The mass `own[c, i]` goes to cell `own_cells[i]`, and then `shifts[j]` cells further with probability
    `theta[c, j]`. Both maps ascend from 0 or more.
    """
    for c in rows:
        y_start, y = _merge(own[c], own_cells)
        z_start, z = _deposit(theta[c], shifts)
        if len(y) < len(z):
            y, z = z, y
        _add_convolution(y, z, moved[c, y_start + z_start :])


@njit(nogil=True, cache=True)
def occupied(masses: Floats) -> tuple[int, int]:
    """The range of cells from the first that holds mass to the last. It is never empty."""
    first, last = 0, len(masses)
    while first < last - 1 and masses[first] == 0:
        first += 1
    while first < last - 1 and masses[last - 1] == 0:
        last -= 1
    return first, last


@njit(nogil=True, cache=True)
def _merge(masses: Floats, cells: Ints) -> tuple[int, Floats]:
    """Add each mass to its cell. Returns the first occupied cell and the masses from there on."""
    first, last = occupied(masses)
    start = cells[first]
    merged = np.zeros(cells[last - 1] - start + 1)
    for i in range(first, last):
        merged[cells[i] - start] += masses[i]
    return start, merged


@njit(nogil=True, cache=True)
def _deposit(masses: Floats, positions: Floats) -> tuple[int, Floats]:
    """Like `_merge`, but for fractional positions."""
    first, last = occupied(masses)
    start = int(positions[first])
    deposited = np.zeros(int(positions[last - 1]) - start + 2)
    for i in range(first, last):
        share_out(deposited, positions[i] - start, masses[i])
    return start, deposited


@njit(nogil=True, cache=True)
def share_out(total: Floats, position: float, mass: float) -> None:
    """Add a mass to the two cells around its position, keeping the mean."""
    cell = int(position)
    onward = mass * (position - cell)
    total[cell] += mass - onward
    total[cell + 1] += onward


@njit(nogil=True, cache=True)
def rebin(masses: Floats, start: float, spacing: float, total: Floats) -> None:
    """Add `masses` to the cells of `total`, which begin at `start`. Its end cells take what lies beyond."""
    cell, before, given = 0, 0.0, 0.0
    for i in range(len(total)):
        edge = start + (i + 1) * spacing if i < len(total) - 1 else math.inf
        while cell < len(masses) and cell + 1 <= edge:
            before += masses[cell]
            cell += 1
        below = before + max(edge - cell, 0.0) * masses[cell] if cell < len(masses) else before
        total[i] += below - given
        given = below


@njit(nogil=True, cache=True, fastmath={"contract"})
def _add_convolution(longer: Floats, shorter: Floats, total: Floats) -> None:
    # Storing to `total` is the slow part, so each pass over it applies _TAPS weights at once.
    padded = np.zeros(len(longer) + 2 * (_TAPS - 1))
    for i in range(len(longer)):
        padded[i + _TAPS - 1] = longer[i]
    whole = len(shorter) - len(shorter) % _TAPS
    for j in range(0, whole, _TAPS):
        w, window = shorter[j:], total[j:]
        w0, w1, w2, w3, w4, w5, w6, w7 = w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7]
        for i in range(len(longer) + _TAPS - 1):
            near = w0 * padded[i + 7] + w1 * padded[i + 6] + w2 * padded[i + 5] + w3 * padded[i + 4]
            far = w4 * padded[i + 3] + w5 * padded[i + 2] + w6 * padded[i + 1] + w7 * padded[i]
            window[i] += near + far
    for j in range(whole, len(shorter)):
        weight, window = shorter[j], total[j:]
        for i in range(len(longer)):
            window[i] += weight * longer[i]


@njit(nogil=True, cache=True)
def trim(moved: Floats, tail: float) -> tuple[int, int]:
    """Trim each row, and return the range of cells that any still occupies."""
    low, high = moved.shape[1], 0
    for c in range(len(moved)):
        first, last = _trim_row(moved[c], tail)
        low, high = min(low, first), max(high, last)
    return low, high


@njit(nogil=True, cache=True, error_model="numpy", fastmath={"reassoc"})
def _trim_row(masses: Floats, tail: float) -> tuple[int, int]:
    """Clear up to `tail` from each end, scale the rest to sum to 1, and return its range."""
    first, cut = 0, 0.0
    while first < len(masses) - 1 and (cut := cut + masses[first]) < tail:
        masses[first] = 0
        first += 1
    last, cut = len(masses), 0.0
    while first < last - 1 and (cut := cut + masses[last - 1]) < tail:
        masses[last - 1] = 0
        last -= 1
    total = 0.0
    for i in range(len(masses)):
        # The exact closure subtracts, so rounding can leave an empty cell just under 0.
        masses[i] = max(masses[i], 0.0)
        total += masses[i]
    scale = 1 / total
    for i in range(len(masses)):
        masses[i] *= scale
    return first, last
