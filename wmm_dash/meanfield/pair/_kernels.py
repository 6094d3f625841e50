"""Kernels of the pair closure. Opinions are the points of a grid, and each stands for the cell around it.

A node at point x hears one known neighbour at point y, and k - 1 others that follow F. The law of its median
z changes only where y passes z, or the mirror image of z in x. So it is a short list of terms (j, z, weight),
each of which adds its weight to z if y >= j. That brings a step down from four nested loops over the grid
to three.
"""

import math

import numpy as np
from numba import njit

from ...common.arrays import Floats, Ints

#: A smaller probability is left out.
_NEGLIGIBLE = 1e-10
#: The outer cases give at most 4 terms for each point, and the search for the nearer neighbour 10.
_TERMS_PER_POINT = 16


@njit(nogil=True, cache=True, inline="always")
def _look_up(table: Floats, fraction: float) -> float:
    position = min(max(fraction, 0.0), 1.0) * (len(table) - 1)
    i = min(int(position), len(table) - 2)
    return table[i] + (position - i) * (table[i + 1] - table[i])


@njit(nogil=True, cache=True, inline="always")
def _add(terms: Floats, count: int, j: int, z: int, weight: float) -> int:
    terms[count, 0], terms[count, 1], terms[count, 2] = j, z, weight
    return count + (weight != 0)


@njit(nogil=True, cache=True, error_model="numpy")
def _median_terms(x: int, F: Floats, points: Floats, edges: Floats, tables: Floats, terms: Floats) -> int:
    """Write the terms for a node at point x, and return their number. `F` is given at the cells' `edges`."""
    majority, with_one_more = tables[0], tables[1]
    count = _add(terms, 0, 0, x, 1.0)
    # A majority of neighbours on the far side of an edge carries the median across it.
    for edge in range(1, len(points)):
        below = edge <= x
        share = F[edge] if below else 1 - F[edge]
        with_y = _look_up(with_one_more, share)
        if with_y > _NEGLIGIBLE:
            without_y = _look_up(majority, share)
            # The mass that passes from the cell above this edge to the one below, for y below it and above.
            before, after = (with_y, without_y) if below else (-without_y, -with_y)
            count = _add(terms, count, 0, edge - 1, before)
            count = _add(terms, count, 0, edge, -before)
            count = _add(terms, count, edge, edge - 1, after - before)
            count = _add(terms, count, edge, edge, before - after)
    return _nearer_terms(x, F, points, edges, tables[2], terms, count)


@njit(nogil=True, cache=True, inline="always")
def _split(table: Floats, below: float, above: float) -> float:
    return _look_up(table, math.sqrt(max(1 - 4 * below * above, 0.0)))


@njit(nogil=True, cache=True, error_model="numpy")
def _nearer_terms(
    x: int, F: Floats, points: Floats, edges: Floats, split: Floats, terms: Floats, count: int
) -> int:
    """Move a node with half of its neighbours on each side to the nearer one of the middle pair.

    A search widens to both sides until it meets a neighbour. Shares `a` and `b` of F lie beyond it, below and
    above. It has met none with probability h b if y is beyond it below, and h a if y is beyond it above.
    """
    a, b = F[x], 1 - F[x + 1]
    h = _split(split, a, b)
    if x == 0 or x == len(points) - 1 or h < _NEGLIGIBLE:
        return count
    count = _add(terms, count, 0, x, -h * b)
    count = _add(terms, count, x, x, h * b)
    count = _add(terms, count, x + 1, x, -h * a)
    # Leaning a little gives a true tie to the lower neighbour, as the model does.
    centre = points[x] - 1e-7 * (edges[-1] - edges[0])
    low, high, low_left, high_left = x - 1, x + 1, 1.0, 1.0
    while low >= 0 and high < len(points) and h > _NEGLIGIBLE:
        to_low, to_high = centre - edges[low], edges[high + 1] - centre
        reach = min(to_low, to_high)
        # The shares of the two cells, and so of a y in either, that this stretch leaves unsearched.
        low_next = min((to_low - reach) / (edges[low + 1] - edges[low]), low_left) if to_low > reach else 0.0
        high_next = (
            min((to_high - reach) / (edges[high + 1] - edges[high]), high_left) if to_high > reach else 0.0
        )
        a_next = F[low] + low_next * (F[low + 1] - F[low])
        b_next = 1 - F[high + 1] + high_next * (F[high + 1] - F[high])
        h_next = _split(split, a_next, b_next)
        h_low, h_high = _split(split, a_next, b), _split(split, a, b_next)
        # Either side may be searched first, so the two orders are averaged.
        for z, side in ((low, 0.5), (high, -0.5)):
            far_low = (h * b - h_next * b_next) / 2 + side * (h_high * b_next - h_low * b)
            far_high = (h * a - h_next * a_next) / 2 + side * (h_high * a - h_low * a_next)
            in_low = (h * b * low_left - h_next * b_next * low_next) / 2 + side * (
                h_high * b_next * low_left - h_low * b * low_next
            )
            in_high = (h * a * high_left - h_next * a_next * high_next) / 2 + side * (
                h_high * a * high_next - h_low * a_next * high_left
            )
            count = _add(terms, count, 0, z, far_low)
            count = _add(terms, count, low, z, in_low - far_low)
            count = _add(terms, count, low + 1, z, -in_low)
            count = _add(terms, count, high, z, in_high)
            count = _add(terms, count, high + 1, z, far_high - in_high)
        a, b, h, low_left, high_left = a_next, b_next, h_next, low_next, high_next
        if to_low <= reach:
            low, low_left = low - 1, 1.0
        if to_high <= reach:
            high, high_left = high + 1, 1.0
    return count


@njit(nogil=True, cache=True)
def node_moves(
    nodes: Floats, bands: Ints, F: Floats, points: Floats, edges: Floats, tables: Floats
) -> Floats:
    """`moves[g, x, z]`: the mass of group g at point x whose median is at point z, when no y is known."""
    size = len(points)
    moves, terms = np.zeros((len(nodes), size, size)), np.empty((_TERMS_PER_POINT * size, 3))
    for g in range(len(nodes)):
        for x in range(size):
            if nodes[g, x] > 0:
                heard = F[bands[g], x]
                for i in range(_median_terms(x, heard, points, edges, tables[g], terms)):
                    moves[g, x, int(terms[i, 1])] += nodes[g, x] * terms[i, 2] * (1 - heard[int(terms[i, 0])])
    return moves


@njit(nogil=True, cache=True)
def link_terms(
    F: Floats, points: Floats, edges: Floats, tables: Floats, cells: Ints, onward: Floats, size: int
) -> tuple[Ints, Ints, Floats]:
    """Every band's terms, with each z replaced by the points of the new grid on which the node lands.

    From x, with its median at z, it lands on `cells[x, z]`, or the next with probability `onward[x, z]`.
    Those of band c, x and j are `targets` and `weights` from `starts[c, x, j]` up to `starts[c, x, j + 1]`.
    """
    old = len(points)
    starts = np.empty((len(F), old, old + 1), np.int64)
    targets, weights = np.empty(16 * starts.size, np.int64), np.empty(16 * starts.size)
    terms, gathered, count = np.empty((_TERMS_PER_POINT * old, 3)), np.zeros((old + 1, size)), 0
    for c in range(len(F)):
        for x in range(old):
            first, last = np.full(old + 1, size), np.zeros(old + 1, np.int64)
            for i in range(_median_terms(x, F[c, x], points, edges, tables[c], terms)):
                j, z, weight = int(terms[i, 0]), int(terms[i, 1]), terms[i, 2]
                cell = cells[x, z]
                gathered[j, cell] += weight * (1 - onward[x, z])
                gathered[j, cell + 1] += weight * onward[x, z]
                first[j], last[j] = min(first[j], cell), max(last[j], cell + 2)
            if count + gathered.size > len(weights):
                targets, weights = np.concatenate((targets, targets)), np.concatenate((weights, weights))
            for j in range(old):
                starts[c, x, j] = count
                for cell in range(first[j], last[j]):
                    targets[count], weights[count] = cell, gathered[j, cell]
                    count += abs(gathered[j, cell]) > _NEGLIGIBLE
                    gathered[j, cell] = 0
            starts[c, x, old] = count
    return starts, targets, weights


@njit(nogil=True, cache=True, fastmath={"contract"})
def moved_links(Q: Floats, starts: Ints, targets: Ints, weights: Floats, size: int) -> Floats:
    """The next `Q[d, y, c, x]` for c <= d: both ends of every link move, each hearing the other."""
    bands, old = Q.shape[:2]
    moved = np.zeros((bands, size, bands * size))
    # `law[c, x]` is where the first end lands from x, given the present y.
    law, ahead = np.zeros((bands, old, size)), np.empty(bands * size)
    for y in range(old):
        for c in range(bands):
            for x in range(old):
                for i in range(starts[c, x, y], starts[c, x, y + 1]):
                    law[c, x, targets[i]] += weights[i]
        for d in range(bands):
            # The second end's terms for x apply to all first ends from x up, which `ahead` adds up.
            ahead[:] = 0
            for x in range(old - 1, -1, -1):
                for c in range(d + 1):
                    _add_multiple(ahead[c * size : (c + 1) * size], Q[d, y, c, x], law[c, x])
                for i in range(starts[d, y, x], starts[d, y, x + 1]):
                    _add_multiple(moved[d, targets[i]], weights[i], ahead[: (d + 1) * size])
    return moved.reshape(bands, size, bands, size)


@njit(nogil=True, cache=True, fastmath={"contract"}, inline="always")
def _add_multiple(total: Floats, factor: float, values: Floats) -> None:
    for i in range(len(values)):
        total[i] += factor * values[i]


@njit(nogil=True, cache=True)
def count_links(indptr: Ints, indices: Ints, kinds: Ints, counts: Floats) -> None:
    """Add each link to `counts`, at the kinds of its two nodes."""
    for node in range(len(kinds)):
        for link in range(indptr[node], indptr[node + 1]):
            counts[kinds[node], kinds[indices[link]]] += 1
