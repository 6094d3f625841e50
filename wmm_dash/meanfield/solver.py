"""The mean-field approximation of the distribution of opinions, step by step."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..common import memory
from ..common.arrays import Floats, Ints
from ..common.errors import InputError
from ..common.parameters import Number
from ..dynamics.mixture import BetaMixture
from ..dynamics.settings import STEPS, S
from ..dynamics.simulation import checked_opinions
from ..networks.network import Network
from .closures import CLOSURE, CLOSURES
from .degrees import DegreeClasses
from .densities import Densities, cumulative
from .settings import CELLS, LUMPING
from .starts import Empirical, parts_of
from .state import State
from .strata import Strata
from .zealots import Zealots

__all__ = ["CELLS", "LUMPING", "MeanField"]

_RESOLUTION = Number("resolution", "Resolution", 0.0, low=0, high=1)

# A step holds seven arrays of float64, each up to one and a half times the nominal size.
_BYTES_PER_CELL = 84
# Each further stratum of s is held before the step, after it, on the common grid and while averaging.
_BYTES_PER_STRATUM_CELL = 36


class MeanField:
    """The opinion densities P_k of a network's degree classes, and their total.

    A step replaces P_k by the law of y + s (z - y), where y follows P_k and z is the median of k
    independent neighbours. Nodes of degree 0 keep their opinions, and on a directed network the exact
    closure lets others hear them. `copy.copy` gives an independent field that steps to the same bits.

    Args:
        network: A network, or its degree distribution as `{degree: share}`.
        initial: A mixture, which every class starts from; or the opinions of the network's nodes, shaped
            `(nodes,)` or `(replicas, nodes)`, in which case each class starts from those of its own nodes.
        s: The self-appraisal: the fraction of the way to the median that a node moves. If it is a
            mixture, each node draws its own s once and keeps it.
        closure: How an even degree chooses between its two middle neighbours: "paper" by one
            probability for the whole class, or "exact" by each node's own opinion.
        cells: The nominal size of the grid, which follows the densities as they shrink.
        lumping: If given, this degree and all above it form one class of this degree.
        resolution: The width at which the densities count as a point, which steps no longer change. By
            default they are followed as far as floating point allows.
    """

    def __init__(
        self,
        network: Network | Mapping[int, float],
        initial: BetaMixture | ArrayLike,
        s: float | BetaMixture,
        closure: str = CLOSURE.default,
        *,
        cells: int = CELLS.default,
        lumping: int | None = LUMPING.default,
        resolution: float = _RESOLUTION.default,
    ) -> None:
        # Attributes are replaced, never changed in place, which is what makes a shallow copy independent.
        self._s: float | BetaMixture = s if isinstance(s, BetaMixture) else S.parse(s)
        self._strata = Strata.of(self._s)
        self._closure = CLOSURES[CLOSURE.parse(closure)]
        self._cells, self._resolution = CELLS.parse(cells), _RESOLUTION.parse(resolution)
        if isinstance(network, Network):
            self._classes = self._closure.classify(network)
        elif isinstance(network, Mapping):
            self._classes = DegreeClasses.from_shares(network)
        else:
            raise InputError(f"network must be a Network or {{degree: share}}, not {type(network).__name__}")
        if lumping is not None:
            self._classes = self._classes.lumped(LUMPING.parse(lumping))
        # `_classes` and `_start` leave out the zealots; this keeps every node.
        self._everyone = self._classes
        self._zealots: Zealots | None = None

        count = len(self._classes.degrees)
        memory.require(
            (_BYTES_PER_CELL + _BYTES_PER_STRATUM_CELL * (len(self._strata.values) - 1))
            * count
            * self._cells,
            f"a mean field of {count:,} degrees on {self._cells:,} cells",
        )
        self._start: BetaMixture | Floats
        if isinstance(initial, BetaMixture):
            self._start = initial
        elif (degrees := self._classes.node_degrees) is None:
            raise InputError(
                f"with {{degree: share}}, initial must be a BetaMixture, not {type(initial).__name__}"
            )
        else:
            self._start = np.array(checked_opinions(initial, len(degrees)), ndmin=2)
        self._state = self._first_state()
        self._starts: dict[int | None, BetaMixture | Empirical] = {}
        self._moved = False
        self._t = 0

    def _first_state(self) -> State:
        if isinstance(self._start, BetaMixture):
            return State.from_mixture(self._start, self._classes, self._cells)
        assert self._classes.node_degrees is not None
        return State.from_opinions(self._start, self._classes.node_degrees, self._classes, self._cells)

    @property
    def s(self) -> float | BetaMixture:
        """The self-appraisal. A new number applies from the next step; a mixture is fixed at the start."""
        return self._s

    @s.setter
    def s(self, value: float | BetaMixture) -> None:
        if not isinstance(self._s, BetaMixture) and not isinstance(value, BetaMixture):
            self._s = S.parse(value)
            self._strata = Strata.of(self._s)
        elif not isinstance(value, BetaMixture) or value != self._s:
            raise InputError("each node draws its s once, so changing to or from a mixture needs a new field")

    @property
    def t(self) -> int:
        """The number of steps taken."""
        return self._t

    @property
    def node_degrees(self) -> Ints | None:
        """The degree of each node's class, after lumping; None if no network was given."""
        return self._everyone.node_degrees

    @property
    def _densities(self) -> Densities:
        return self._state.densities

    def step(self, steps: int = 1) -> None:
        """Advance by `steps`. They cost nothing once the densities have collapsed to a point."""
        end = self._t + STEPS.parse(steps)
        while self._t < end and len(self._classes.degrees) and not self._is_a_point:
            self._state = self._state.advanced(self._classes, self._closure.move, self._strata, self._cells)
            self._moved = True
            self._t += 1
        self._t = end

    def pin(self, nodes: ArrayLike, opinion: float) -> None:
        """Make zealots of the nodes with these indices: from now on they hold `opinion`, and are still heard.

        It needs a network, and works once. A call with no indices changes nothing and does not count.
        """
        zealots = Zealots.among(self._everyone, nodes, opinion)
        if zealots is None:
            return
        if self._zealots is not None:
            raise InputError("nodes can be pinned only once")
        self._zealots, self._classes = zealots, self._everyone.among(~zealots.members)
        if not isinstance(self._start, BetaMixture):
            self._start, self._starts = self._start[:, ~zealots.members], {}
        state = self._first_state()
        # If no class is left, the remaining nodes all have degree 0 and are still where they started.
        self._moved = self._moved and len(self._classes.degrees) > 0
        if self._moved:
            rows = self._everyone.degrees.searchsorted(self._classes.degrees)
            state = self._state.restricted(rows, self._classes, state.anchors)
        self._state = state.hearing(zealots, self._cells)

    @property
    def collapsed(self) -> bool:
        """Whether the densities have become a point, so that further steps change nothing."""
        return self._moved and self._is_a_point

    @property
    def _is_a_point(self) -> bool:
        return self._densities.collapsed or self._densities.width <= self._resolution

    @property
    def support(self) -> tuple[float, float]:
        """The interval that the grid covers: never empty, and within [0, 1].

        It holds every node that moves. Zealots and nodes of degree 0 may lie outside it.
        """
        grid = self._densities
        low = min(max(grid.origin, 0.0), math.nextafter(1, 0))
        return low, max(min(grid.origin + grid.width, 1.0), math.nextafter(low, 1))

    def cdf(self, points: ArrayLike, degree: int | None = None) -> Floats:
        """The share of all nodes, or of one degree class, at or below each point. Shaped like `points`."""
        x = _checked_points(points)
        if degree is not None:
            degree = self._everyone.checked(degree)
        if self._zealots is None or degree not in self._zealots.shares:
            return self._free_cdf(x, degree)
        share, pinned = self._zealots.shares[degree], np.heaviside(x - self._zealots.opinion, 1.0)
        return pinned if share == 1 else share * pinned + (1 - share) * self._free_cdf(x, degree)

    def _free_cdf(self, x: Floats, degree: int | None) -> Floats:
        """Like `cdf`, among the nodes that are not pinned."""
        if not self._moved or degree == 0:
            return self._start_of(degree).cdf(x)
        if degree is not None:
            return self._grid_cdf(self._densities.masses[self._classes.degrees.searchsorted(degree)], x)
        moved, isolated = self._grid_cdf(self._densities.mix(self._classes.shares), x), self._classes.isolated
        return moved + isolated * (self._start_of(0).cdf(x) - moved) if isolated else moved

    def shares(self, edges: ArrayLike, degree: int | None = None) -> Floats:
        """The share in each bin. As in a histogram, an opinion on an edge counts in the bin above."""
        x = _checked_points(edges)
        if x.ndim != 1 or len(x) < 2 or (x[1:] < x[:-1]).any():
            raise InputError("the edges must be a row of two or more ascending numbers")
        return np.diff(self.cdf(np.append(np.nextafter(x[:-1], -1), x[-1]), degree))

    def _start_of(self, degree: int | None) -> BetaMixture | Empirical:
        """The initial distribution of a class or of all nodes: exact, as no grid is, until they move."""
        if isinstance(self._start, BetaMixture):
            return self._start
        if degree not in self._starts:
            members = slice(None) if degree is None else self._classes.node_degrees == degree
            self._starts[degree] = Empirical(self._start[:, members])
        return self._starts[degree]

    def _grid_cdf(self, masses: Floats, x: Floats) -> Floats:
        grid, (low, high) = self._densities, self.support
        at_edges = cumulative(masses)
        inside = np.interp(
            (x.clip(low, high) - grid.origin) / grid.spacing, np.arange(grid.cells + 1), at_edges
        )
        # An end cell can reach past 0 or 1, and the mass in that part belongs inside.
        return np.where(x >= high, 1.0, inside * (x > low))[()]

    @property
    def mean(self) -> float:
        """The mean opinion of all nodes."""
        return self._moments()[0]

    @property
    def variance(self) -> float:
        """The variance of the opinions of all nodes."""
        return self._moments()[1]

    def _moments(self) -> tuple[float, float]:
        if self._zealots is None:
            return self._free_moments()
        share, opinion = self._zealots.shares[None], self._zealots.opinion
        if share == 1:
            return opinion, 0.0
        mean, variance = self._free_moments()
        # The cell that holds the zealots, and so the nodes that follow them, can reach past 0 or 1.
        means = np.clip([opinion, mean], 0, 1)
        return _pooled(np.array([share, 1 - share]), means, np.array([0, variance]))

    def _free_moments(self) -> tuple[float, float]:
        if not self._moved:
            return _pooled(*parts_of(self._start_of(None)))
        grid, isolated = self._densities, self._classes.isolated
        shares, means, variances = parts_of(self._start_of(0)) if isolated else np.empty((3, 0))
        masses = grid.mix(self._classes.shares / self._classes.shares.sum())
        centre, spread = _pooled(masses, np.arange(0.5, grid.cells, dtype=np.float64), 1 / 12)
        shares = np.append(isolated * shares, 1 - isolated)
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
