"""Kernels for one even class under the exact closure. Positions are in cells of the old grid."""

import math

import numpy as np
from numba import njit

from ..common.arrays import Floats, Ints
from ._convolution import occupied, share_out

# A smaller probability is taken as 0, before its products turn subnormal (and slow).
_LOG_VANISHING = -100.0


@njit(nogil=True, cache=True, fastmath={"contract"})
def move_outside(
    own: Floats, own_cells: Ints, lower: Floats, split: Floats, z: Floats, shifts: Floats, moved: Floats
) -> Floats:
    """Add to `moved` the nodes outside their middle pair, and return the mass of the rest in each old cell.

    `lower[j]` is the probability that L is at `z[j]`, and U's is less by `split[j + 1] - split[j]`.
    The sweep over y keeps in `law` the shifts of L above y and those of U below it.
    """
    least = int(shifts[0])
    law, between = np.zeros(int(shifts[-1]) - least + 2), np.zeros(len(own))
    for j in range(len(z)):
        share_out(law, shifts[j] - least, lower[j])
    first, last = occupied(own)
    j, cell, ahead = 0, -1, 0.0
    for i in range(first, last):
        if own_cells[i] != cell:
            # The whole merged cell moves by the law at its start; the loop below amends the part past each z.
            cell, ahead, end = own_cells[i], 0.0, i
            while end < last and own_cells[end] == cell:
                ahead += own[end]
                end += 1
            window = moved[cell + least :]
            for shift in range(len(law)):
                window[shift] += ahead * law[shift]
        ahead -= own[i]
        inside = split[j]
        while j < len(z) and z[j] < i + 1:
            surplus, past = split[j + 1] - split[j], min(i + 1 - z[j], 1.0)
            share_out(moved[cell:], shifts[j], -surplus * (ahead + past * own[i]))
            share_out(law, shifts[j] - least, -surplus)
            inside += past * surplus
            j += 1
        between[i] = own[i] * inside
    return between


@njit(nogil=True, cache=True, fastmath={"contract"})
def move_between(waiting: Floats, log_down: Floats, log_up: Floats, m: int, s: float, least: float) -> Floats:
    """Where the nodes between their middle pair land, on the old grid with a cell added at each end.

    The search widens by a cell each way at a time, and uses up `waiting`: the mass in each cell that has
    met neither neighbour yet. `log_down[i]` is the log probability that a neighbour below the end of
    cell i is also below its start, and `log_up` is its mirror image. Masses under `least` are dropped.
    """
    landed = np.zeros(len(waiting) + 3)
    low, high = occupied(waiting)
    # Nothing passes the end cells, which keeps the search on the grid.
    down, up = np.zeros(len(waiting)), np.zeros(len(waiting))
    for i in range(len(waiting)):
        if i > 0 and m * log_down[i] > _LOG_VANISHING:
            down[i] = math.exp(m * log_down[i])
        if i < len(waiting) - 1 and m * log_up[i] > _LOG_VANISHING:
            up[i] = math.exp(m * log_up[i])
    falling, rising = np.empty(len(waiting)), np.empty(len(waiting))
    distance = 0
    while low < high:
        mass, passes_down, passes_up = waiting[low:high], down[low - distance :], up[low + distance :]
        if distance == 0:
            # From the centre of its own cell, the search crosses only half of it.
            passes_down, passes_up = np.sqrt(passes_down), np.sqrt(passes_up)
        for i in range(len(mass)):
            # If both neighbours turn up in the same round, each is the nearer half of the time.
            a, b, half = passes_down[i], passes_up[i], mass[i] / 2
            falling[i], rising[i] = half * (1 - a) * (1 + b), half * (1 - b) * (1 + a)
            left = mass[i] * a * b
            mass[i] = left if left > least else 0.0
        shift = s * max(distance, 0.25)
        _add_shifted(falling[: len(mass)], low + 1 - shift, landed)
        _add_shifted(rising[: len(mass)], low + 1 + shift, landed)
        while low < high and waiting[low] == 0:
            low += 1
        while low < high and waiting[high - 1] == 0:
            high -= 1
        distance += 1
    return landed


@njit(nogil=True, cache=True, fastmath={"contract"})
def _add_shifted(masses: Floats, position: float, total: Floats) -> None:
    """Add a row of masses that starts at a fractional position."""
    start = int(position)
    onward, window = position - start, total[start + 1 :]
    total[start] += (1 - onward) * masses[0]
    for i in range(len(masses) - 1):
        window[i] += onward * masses[i] + (1 - onward) * masses[i + 1]
    window[len(masses) - 1] += onward * masses[-1]
