"""A grid whose points crowd where the opinions, and their medians, are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Floats, Ints, sums
from ..profile import Profile

#: The grid leaves out this much at each end, which then counts at its end points.
_TAIL = 1e-5
_LEVELS = _TAIL + (1 - 2 * _TAIL) * np.sin(np.linspace(0, np.pi / 2, 513)) ** 2
#: An opinion that many nodes share exactly is given this width, as a share of the grid's.
_ATOM = 1e-9
_SMOOTHING = 8


@dataclass(frozen=True, eq=False)
class Grid:
    """Ascending `points`, measured from `origin` so that a narrow grid loses no precision."""

    points: Floats
    origin: float

    @classmethod
    def suiting(
        cls, starts: Floats, ends: Floats, masses: Floats, median_cdf: Callable[[Floats], Floats], size: int
    ) -> Grid:
        """For `masses` that are spread evenly between their `starts` and `ends`. Its origin is 0.

        `median_cdf` is the share of the medians below each quantile.
        """
        quantiles = _quantiles(starts.ravel(), ends.ravel(), masses.ravel())
        # The root of the density balances the error of a sharp peak against that of its long tails.
        root = np.cumulative_sum(np.sqrt(np.diff(quantiles) * np.diff(_LEVELS)), include_initial=True)
        rank = 0.75 * root / root[-1] + 0.15 * _LEVELS + 0.1 * median_cdf(_LEVELS)
        return cls(np.interp(np.linspace(rank[0], rank[-1], size), rank, quantiles), 0.0)

    def including(self, point: float | None) -> Grid:
        """With one more point, if one is given that it lacks."""
        return self if point is None else Grid(np.union1d(self.points, [point]), self.origin)

    def rebased(self, origin: float) -> Grid:
        """The grid of points that were measured from `origin`, now measured from the first."""
        return Grid(self.points - self.points[0], origin + self.points[0])

    @cached_property
    def edges(self) -> Floats:
        """Those of the cells, which end halfway between the points."""
        points = self.points
        return np.concatenate((points[:1], (points[:-1] + points[1:]) / 2, points[-1:]))

    def locate(self, opinions: Floats) -> tuple[Ints, Floats]:
        """The point below each opinion, and the share of its mass that the next takes to keep the mean."""
        place = np.interp(opinions, self.points, np.arange(len(self.points)))
        cells = np.minimum(place.astype(np.int64), len(self.points) - 2)
        return cells, place - cells

    def gathered(self, opinions: Floats, masses: NDArray[Any], rows: Ints, count: int) -> Floats:
        """`count` rows of masses at the points. The opinions, their masses and their rows are broadcast."""
        (cells, onward), size = self.locate(opinions), len(self.points)
        places, passed = (rows * size + cells).ravel(), masses * onward
        stayed = sums(places, (masses - passed).ravel(), count * size)
        return (stayed + sums(places + 1, passed.ravel(), count * size)).reshape(count, size)

    def profile(self, masses: Floats) -> Profile:
        """The smooth density that has these masses in the cells."""
        from scipy.interpolate import PchipInterpolator

        width = self.points[-1]
        edges, last = np.unique(self.edges[::-1] / width, return_index=True)
        below = np.cumulative_sum(masses, include_initial=True)[::-1][last]
        below[0] = 0
        fine = np.interp(
            np.arange(_SMOOTHING * (len(edges) - 1) + 1) / _SMOOTHING, np.arange(len(edges)), edges
        )
        # An opinion on the edge of a bin counts in the bin above, so the whole of an atom must lie there.
        return Profile(
            np.diff(PchipInterpolator(edges, below)(fine)).clip(0), fine + 10 * _ATOM, self.origin, width
        )


def _quantiles(starts: Floats, ends: Floats, masses: Floats) -> Floats:
    held = masses > 1e-12 * masses.sum()
    starts, ends, masses = starts[held], ends[held], masses[held]
    least = _ATOM * ((ends.max() - starts.min()) or 1.0)
    lacking = np.maximum(least - (ends - starts), 0) / 2
    corners = np.concatenate((starts - lacking, ends + lacking))
    order = corners.argsort(kind="stable")
    heights = masses / np.maximum(corners[len(masses) :] - corners[: len(masses)], least / 2)
    density = np.concatenate((heights, -heights))[order].cumsum()[:-1].clip(0)
    below = np.cumulative_sum(density * np.diff(corners[order]), include_initial=True)
    return np.interp(_LEVELS * below[-1], below, corners[order])
