"""One density, ready to be read."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats


@dataclass(frozen=True, eq=False)
class Profile:
    """`masses[i]` is spread evenly between `edges[i]` and the next, which count `unit`s from `origin`."""

    masses: Floats
    edges: Floats
    origin: float
    unit: float

    @property
    def ends(self) -> tuple[float, float]:
        return self.origin + float(self.edges[0]) * self.unit, self.origin + float(self.edges[-1]) * self.unit

    def cdf(self, points: Floats) -> Floats:
        return np.interp((points - self.origin) / self.unit, self.edges, cumulative(self.masses))

    def moments(self) -> tuple[float, float]:
        """The mean and the variance."""
        widths = np.diff(self.edges)
        centre, spread = pooled(self.masses, self.edges[:-1] + widths / 2, widths**2 / 12)
        return self.origin + centre * self.unit, spread * self.unit**2


def cumulative(masses: Floats) -> Floats:
    """The distribution function at the edges of the cells, from exactly 0 to exactly 1."""
    sums = np.cumulative_sum(masses, include_initial=True)
    return sums / sums[-1]


def pooled(shares: Floats, means: Floats, variances: Floats) -> tuple[float, float]:
    """The mean and variance of a mixture, from those of its parts."""
    mean = float((shares * means).sum())
    return mean, float((shares * (variances + (means - mean) ** 2)).sum())
