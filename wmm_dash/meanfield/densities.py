"""The opinion densities P_k, held as probability mass in the cells of one uniform grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..dynamics.mixture import BetaMixture

# Mass that may be cut from each end of a distribution. It is less than one node of the largest
# network; a smaller value would spend cells on the tails and leave fewer for the peak.
TAIL = 1e-9

_NARROWEST = 1e-9
_EPSILON = float(np.finfo(np.float64).eps)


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
    def from_mixture(cls, mixture: BetaMixture, classes: int, cells: int) -> Densities:
        """The same mixture in every class, on a grid that leaves out only its tails."""
        from scipy.special import betainccinv, betaincinv

        alpha, beta, weight = np.array(mixture.components, np.float64).T
        present = weight > TAIL * weight.sum()
        low = float(betaincinv(alpha, beta, TAIL)[present].min())
        high = float(betainccinv(alpha, beta, TAIL)[present].max())
        inner_edges = np.linspace(low, high, cells + 1)[1:-1]
        masses = np.diff(mixture.cdf(inner_edges), prepend=0, append=1).clip(0)
        return cls(np.tile(masses / masses.sum(), (classes, 1)), low, (high - low) / cells)

    @classmethod
    def from_opinions(cls, opinions: Floats, of_class: Ints, classes: int, cells: int) -> Densities:
        """Each class's histogram, given `opinions[replica, i]` and the class `of_class[i]`."""
        low = min(float(opinions.min(initial=1)), 1 - _NARROWEST)
        spacing = max(float(opinions.max(initial=0)) - low, _NARROWEST) / cells
        cell = np.minimum((opinions - low) / spacing, cells - 1).astype(np.int64)
        counts = np.bincount((of_class * cells + cell).ravel(), minlength=classes * cells).reshape(
            classes, cells
        )
        return cls(counts / counts.sum(axis=1, keepdims=True), low, spacing)

    @property
    def cells(self) -> int:
        return self.masses.shape[1]

    @property
    def width(self) -> float:
        return self.cells * self.spacing

    @property
    def collapsed(self) -> bool:
        """Whether floating point can no longer tell the ends of the grid apart."""
        return self.width <= _EPSILON * max(self.origin, _EPSILON)

    def mix(self, weights: Floats) -> Floats:
        """The mass in each cell when the classes are mixed in proportion to `weights`."""
        # A matrix product would wake BLAS's threads, which compete with the caller's.
        return np.einsum("c,ci->i", weights / weights.sum(), self.masses)


def cumulative(masses: Floats) -> Floats:
    """The distribution function at the edges of the cells, from exactly 0 to exactly 1."""
    sums = np.cumulative_sum(masses, include_initial=True)
    return sums / sums[-1]
