"""The mean-field approximation of the distribution of opinions, step by step."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .. import memory
from ..arrays import Floats
from ..dynamics.mixture import BetaMixture
from ..dynamics.settings import STEPS, S
from ..dynamics.simulation import checked_opinions
from ..errors import InputError
from ..networks.network import Network
from ..parameters import Number
from .closures import CLOSURE, CLOSURES
from .degrees import DegreeClasses
from .densities import Densities, cumulative
from .starts import Empirical, parts_of

_CELLS = Number("cells", "Grid cells", 1024, low=16, high=65_536, whole=True)

# A step holds four arrays of float64, each up to one and a half times the nominal size.
_BYTES_PER_CELL = 48


class MeanField:
    """The opinion densities P_k of a network's degree classes, and their total.

    A step replaces P_k by the law of y + s (z - y), where y follows P_k and z is the median of k
    independent neighbours. Nodes of degree 0 keep their opinions.

    Args:
        network: A network, or its degree distribution as `{degree: share}`.
        initial: A mixture, which every class starts from; or the opinions of the network's nodes, shaped
            `(nodes,)` or `(replicas, nodes)`, in which case each class starts from those of its own nodes.
        s: The self-appraisal: the fraction of the way to the median that a node moves.
        closure: How an even degree chooses between its two middle neighbours.
        cells: The nominal size of the grid, which follows the densities as they shrink.
    """

    def __init__(
        self,
        network: Network | Mapping[int, float],
        initial: BetaMixture | ArrayLike,
        s: float,
        closure: str = CLOSURE.default,
        *,
        cells: int = _CELLS.default,
    ) -> None:
        self.s = s
        self._closure = CLOSURES[CLOSURE.parse(closure)]
        self._cells = _CELLS.parse(cells)
        if isinstance(network, Network):
            self._classes = self._closure.classify(network)
        elif isinstance(network, Mapping):
            self._classes = DegreeClasses.from_shares(network)
        else:
            raise InputError(f"network must be a Network or {{degree: share}}, not {type(network).__name__}")

        count = len(self._classes.degrees)
        memory.require(
            _BYTES_PER_CELL * count * self._cells,
            f"a mean field of {count:,} degrees on {self._cells:,} cells",
        )
        # Nodes that have not moved are described exactly, which no grid does: at first all of them,
        # and then those without neighbours.
        self._still: BetaMixture | Empirical
        self._isolated: BetaMixture | Empirical
        if isinstance(initial, BetaMixture):
            self._still = self._isolated = initial
            self._densities = Densities.from_mixture(initial, count, self._cells)
        elif (degrees := self._classes.node_degrees) is None:
            raise InputError(
                f"with {{degree: share}}, initial must be a BetaMixture, not {type(initial).__name__}"
            )
        else:
            x = np.atleast_2d(checked_opinions(initial, len(degrees)))
            self._still, self._isolated = Empirical(x), Empirical(x[:, degrees == 0])
            of_class = np.searchsorted(self._classes.degrees, degrees[degrees > 0])
            self._densities = Densities.from_opinions(x[:, degrees > 0], of_class, count, self._cells)
        self._unmoved = 1.0
        self._t = 0

    @property
    def s(self) -> float:
        """The self-appraisal. A new value applies from the next step."""
        return self._s

    @s.setter
    def s(self, value: float) -> None:
        self._s: float = S.parse(value)

    @property
    def t(self) -> int:
        """The number of steps taken."""
        return self._t

    def step(self, steps: int = 1) -> None:
        """Advance by `steps`. They cost nothing once the densities have collapsed to a point."""
        end = self._t + STEPS.parse(steps)
        while self._t < end and len(self._classes.degrees) and not self._densities.collapsed:
            self._densities = self._closure.advance(self._densities, self._classes, self._s, self._cells)
            self._unmoved, self._still = self._classes.isolated, self._isolated
            self._t += 1
        self._t = end

    @property
    def support(self) -> tuple[float, float]:
        """The interval that the grid covers: never empty, and within [0, 1].

        It holds every node that has neighbours. Those of degree 0 may lie outside it.
        """
        grid = self._densities
        low = min(max(grid.origin, 0.0), math.nextafter(1, 0))
        return low, max(min(grid.origin + grid.width, 1.0), math.nextafter(low, 1))

    def cdf(self, points: ArrayLike) -> Floats:
        """The share of all nodes with an opinion at or below each point, shaped like `points`."""
        x = _checked_points(points)
        if self._unmoved == 1:
            return self._still.cdf(x)
        grid, (low, high) = self._densities, self.support
        at_edges = cumulative(grid.mix(self._classes.shares))
        inside = np.interp(
            (x.clip(low, high) - grid.origin) / grid.spacing, np.arange(grid.cells + 1), at_edges
        )
        # An end cell can reach past 0 or 1, and the mass in that part belongs inside.
        moved = np.select([x <= low, x >= high], [0.0, 1.0], inside)[()]
        return moved + self._unmoved * (self._still.cdf(x) - moved) if self._unmoved else moved

    def shares(self, edges: Floats) -> Floats:
        """The share in each bin. As in a histogram, an opinion on an edge counts in the bin above."""
        return np.diff(self.cdf(np.append(np.nextafter(edges[:-1], -1), edges[-1])))

    @property
    def mean(self) -> float:
        """The mean opinion of all nodes."""
        return self._moments()[0]

    @property
    def variance(self) -> float:
        """The variance of the opinions of all nodes."""
        return self._moments()[1]

    def _moments(self) -> tuple[float, float]:
        shares, means, variances = parts_of(self._still) if self._unmoved else np.empty((3, 0))
        shares = self._unmoved * shares
        if self._unmoved < 1:
            grid = self._densities
            masses = grid.mix(self._classes.shares)
            centre, spread = _pooled(masses, np.arange(0.5, grid.cells, dtype=np.float64), 1 / 12)
            shares = np.append(shares, 1 - self._unmoved)
            means = np.append(means, grid.origin + centre * grid.spacing)
            variances = np.append(variances, spread * grid.spacing**2)
        return _pooled(shares, means, variances)


def _pooled(shares: Floats, means: Floats, variances: Floats | float) -> tuple[float, float]:
    """The mean and variance of a mixture, from those of its parts."""
    mean = float((shares * means).sum())
    return mean, float((shares * (variances + (means - mean) ** 2)).sum())


def _checked_points(points: ArrayLike) -> Floats:
    try:
        x = np.asarray(points, np.float64)
    except (TypeError, ValueError):
        raise InputError("the points must be numbers") from None
    if np.isnan(x).any():
        raise InputError("the points must be numbers, not NaN")
    return x
