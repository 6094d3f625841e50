"""One step under the paper's closure, in which a node's median z is independent of its opinion y.

Lengths here are in cells of the old grid, and positions count from its origin.
"""

import math

import numpy as np

from ..arrays import Floats, Ints
from ._convolution import convolve
from ._medians import median_masses
from .degrees import DegreeClasses
from .densities import TAIL, Densities, cumulative


def advance(densities: Densities, classes: DegreeClasses, s: float, cells: int) -> Densities:
    """Replace each P_k by the law of (1 - s) y + s z, on a new grid of about `cells` cells."""
    edges = np.arange(densities.cells + 1.0)
    phi = densities.mix(classes.neighbour_shares)
    neighbour_cdf = cumulative(phi)
    levels = _lowest_levels(classes.degrees)
    low, centre, high = np.interp([levels[0], 0.5, 1 - levels[0]], neighbour_cdf, edges).tolist()

    # A new cell is a whole number of old ones shrunk by 1 - s. So y is never interpolated, which
    # would blur it at every step, however little the nodes move.
    merged = max(1, round((densities.cells + s / (1 - s) * (high - low)) / cells))
    spacing = (1 - s) * merged
    padding = -densities.cells % merged // 2
    own_cells = (np.arange(densities.cells) + padding) // merged
    # The merged cells start where they leave the mean of phi unchanged.
    own_start = float((phi * (edges[:-1] + 0.5 - merged * (own_cells + 0.5))).sum())

    # One cell of z is centred on the median of phi, where the medians of high degrees gather.
    z_spacing = _median_spacing(s, spacing, cells)
    z_cells = np.arange(round((low - centre) / z_spacing), round((high - centre) / z_spacing) + 1)
    z = centre + z_spacing * z_cells
    F = np.concatenate(([0.0], np.interp(z[1:] - z_spacing / 2, edges, neighbour_cdf), [1.0]))
    bands = np.column_stack((F.searchsorted(levels, "right") - 1, F.searchsorted(1 - levels)))
    theta = np.zeros((len(levels), len(z)))
    median_masses(classes.degrees, F, bands, densities.masses, z[0], z_spacing, TAIL, theta)

    shifts = z_cells * (s * z_spacing / spacing)
    least_shift = math.floor(shifts[0])
    shifts -= least_shift
    moved = np.zeros((len(levels), own_cells[-1] + int(shifts[-1]) + 2))
    first, last = convolve(densities.masses, own_cells, theta, shifts, TAIL, moved)

    start = (1 - s) * own_start + s * centre + (least_shift + first) * spacing
    return Densities(
        moved[:, first:last].copy(), densities.origin + start * densities.spacing, spacing * densities.spacing
    )


def _lowest_levels(degrees: Ints) -> Floats:
    """For each degree, the value of F below which its median falls with probability TAIL at most.

    This solves Chernoff's bound, (4 F (1 - F))^(k / 2) = TAIL.
    """
    exponent = 2 * math.log(TAIL) / degrees
    return np.exp(exponent) / (2 + 2 * np.sqrt(-np.expm1(exponent)))


def _median_spacing(s: float, spacing: float, cells: int) -> float:
    """The width of a cell of z: near to an old cell or finer, and such that s z divides a new cell evenly.

    An uneven division would leave ripples, unless all of s z fits within a new cell anyway.
    """
    if s * cells < spacing:
        return 1.0
    return spacing / s / max(1, round(spacing / s))
