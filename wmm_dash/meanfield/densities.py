"""The opinion densities P_k, held as probability mass in the cells of one uniform grid."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common.arrays import Floats, Ints
from ..dynamics.mixture import BetaMixture
from ._convolution import rebin

# Mass that may be cut from each end of a distribution. It is less than one node of the largest
# network; a smaller value would spend cells on the tails and leave fewer for the peak.
TAIL = 1e-9

_NARROWEST = 1e-9
# Far below any cell of a grid that has not collapsed, yet safe to divide by.
_POINT_WIDTH = 1e-100


@dataclass(frozen=True, eq=False)
class Densities:
    """`masses[c, i]` is the share of class c spread evenly over cell i. Each row sums to 1.

    Cell i starts at `origin + i * spacing`. A step computes in cells from the origin, so it loses
    no precision when the grid is far narrower than its distance from 0.
    """

    masses: Floats
    origin: float
    spacing: float

    @classmethod
    def from_mixture(cls, mixture: BetaMixture, cells: int) -> Densities:
        """A mixture as one class, on a grid that leaves out only its tails."""
        from scipy.special import betainccinv, betaincinv

        alpha, beta, weight = np.array(mixture.components, np.float64).T
        present = weight > TAIL * weight.sum()
        low = float(betaincinv(alpha, beta, TAIL)[present].min())
        high = float(betainccinv(alpha, beta, TAIL)[present].max())
        inner_edges = np.linspace(low, high, cells + 1)[1:-1]
        masses = np.diff(mixture.cdf(inner_edges), prepend=0, append=1).clip(0)
        return cls(masses[None] / masses.sum(), low, (high - low) / cells)

    @classmethod
    def spanning(cls, opinions: Floats, cells: int) -> Densities:
        """A grid over the range of some opinions, with no classes yet."""
        low = min(float(opinions.min(initial=1)), 1 - _NARROWEST)
        return cls(np.empty((0, cells)), low, max(float(opinions.max(initial=0)) - low, _NARROWEST) / cells)

    @classmethod
    def point(cls, opinion: float) -> Densities:
        """One class whose nodes all hold the same opinion."""
        return cls(np.ones((1, 1)), opinion, _POINT_WIDTH)

    @classmethod
    def around(
        cls, grids: Sequence[Densities], cells: int, within: tuple[float, float] = (-math.inf, math.inf)
    ) -> Densities:
        """A grid that just covers some others, as far as they lie `within` an interval. It has no classes."""
        low = max(min(grid.origin for grid in grids), within[0])
        width = min(max(grid.origin - low + grid.width for grid in grids), within[1] - low)
        return cls(np.empty((0, cells)), low, width / cells)

    def histograms(self, opinions: Floats, of_class: Ints, weights: Ints | None = None) -> Densities:
        """Each class's histogram on this grid, given `opinions[replica, i]` and the class of each node i."""
        cell = ((opinions - self.origin) / self.spacing).clip(0, self.cells - 1).astype(np.int64)
        counts = np.bincount(
            (of_class * self.cells + cell).ravel(),
            None if weights is None else np.tile(weights, len(opinions)),
            minlength=(int(of_class.max(initial=-1)) + 1) * self.cells,
        ).reshape(-1, self.cells)
        return replace(self, masses=counts / counts.sum(axis=1, keepdims=True))

    def shifted(self, distance: float) -> Densities:
        """The same densities, further along the axis of opinions."""
        return Densities(self.masses, self.origin + distance, self.spacing)

    def covering(self, other: Densities) -> Densities:
        """The same densities, with empty cells added as far as the ends of another grid."""
        start = (other.origin - self.origin) / self.spacing
        before = max(0, -math.floor(start))
        after = max(0, math.ceil(start + other.width / self.spacing) - self.cells)
        masses = np.pad(self.masses, ((0, 0), (before, after)))
        return Densities(masses, self.origin - before * self.spacing, self.spacing)

    def on_grid_of(self, other: Densities) -> Floats:
        """Each class's masses in the cells of another grid."""
        masses = np.zeros((len(self.masses), other.cells))
        for old, new in zip(self.masses, masses, strict=True):
            rebin(old, (other.origin - self.origin) / self.spacing, other.spacing / self.spacing, new)
        return masses

    @property
    def cells(self) -> int:
        return self.masses.shape[1]

    @property
    def width(self) -> float:
        return self.cells * self.spacing

    def mix(self, weights: Floats) -> Floats:
        """The mass in each cell when the classes are added up with these weights."""
        # A matrix product would wake BLAS's threads, which compete with the caller's.
        return np.einsum("c,ci->i", weights, self.masses)
