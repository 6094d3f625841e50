"""A simulation and its mean field, stepped together and measured."""

import itertools
import os

import numpy as np

from ..arrays import Floats, frozen
from ..dynamics.clusters import Clusters
from ..dynamics.histogram import shares
from ..dynamics.simulation import Simulation
from ..meanfield.distances import noise_floor, rmse
from ..meanfield.solver import MeanField
from ..scenario import Scenario
from .frame import ClusterCounts, Densities, Ending, Frame, View
from .series import Series
from .source import Source

TRACED_NODES = 50
_SIZE_RANGES = 40
#: Links from which a step is long enough to share between cores.
_LARGE = 2_000_000
_histories = itertools.count(1)


class Run:
    """One scenario in progress. Use it from one thread at a time.

    `scenario` may be replaced between steps by one that differs in s from now on, or in when to stop.
    """

    def __init__(self, scenario: Scenario, source: Source, threads: int | None = None) -> None:
        self.scenario, self.source = scenario, source
        network = self.network = source.network
        threads = threads or (min(os.cpu_count() or 1, 4) if network.links > _LARGE else 1)
        start, notes = scenario.start(network)
        self.simulation = Simulation(network, start, scenario.s, scenario.rule, threads, seed=scenario.seed)
        self._field = MeanField(network, start if scenario.opinions else scenario.initial, scenario.s)
        self._initial, self._notes = frozen(start[0].copy()), (*network.notes, *notes)
        self._history = next(_histories)
        self._series = Series()
        by_opinion = np.argsort(self.simulation.opinions[0])
        self._traced = by_opinion[
            np.linspace(0, network.size - 1, min(TRACED_NODES, network.size), dtype=int)
        ]
        self._measure()

    @property
    def t(self) -> int:
        return self.simulation.t

    @property
    def ending(self) -> Ending | None:
        if self.simulation.largest_move < self.scenario.stop_below:
            return "converged"
        return "step limit" if self.t >= self.scenario.max_steps else None

    def step(self) -> None:
        """Take one step, unless the run has ended."""
        if self.ending:
            return
        self.simulation.s = self._field.s = self.scenario.s_at(self.t)
        self.simulation.step()
        self._field.step()
        self._measure()

    def frame(self, view: View) -> Frame:
        opinions = self.simulation.opinions
        return Frame(
            history=self._history,
            scenario=self.scenario,
            view=view,
            source=self.source,
            opinions=opinions[0],
            initial_opinions=self._initial,
            notes=self._notes,
            replicas=len(opinions),
            t=self.t,
            ending=self.ending,
            densities=self._densities(*_crowded_range(opinions)) if view.zoom else self._whole,
            clusters=self._cluster_counts(),
            series=self._series.so_far(),
            noise_floor=noise_floor(self.scenario.bins, opinions.size),
        )

    def _measure(self) -> None:
        self._whole = self._densities(0.0, 1.0)
        bins = self.scenario.bins
        self._series.append(
            rmse=rmse(self._whole.simulated / bins, self._whole.theory / bins),
            largest_move=self.simulation.largest_move,
            mean=self.simulation.opinions.mean(),
            variance=self.simulation.opinions.var(),
            theory_variance=self._field.variance,
            traced=self.simulation.opinions[0, self._traced],
        )

    def _densities(self, low: float, high: float) -> Densities:
        bins = self.scenario.bins
        edges, width = np.linspace(low, high, bins + 1), (high - low) / bins
        simulated = shares(self.simulation.opinions, bins, low, high)
        return Densities(edges, simulated / width, self._field.shares(edges) / width)

    def _cluster_counts(self) -> ClusterCounts:
        clusters = Clusters.of(self.network, self.simulation.opinions[0], self.scenario.decimals)
        edges = np.unique(np.geomspace(1, self.network.size + 1, _SIZE_RANGES + 1).round().astype(int))
        of_size = np.bincount(clusters.sizes, minlength=self.network.size + 1)
        return ClusterCounts(edges, np.add.reduceat(of_size, edges[:-1]), clusters.statistics())


def _crowded_range(opinions: Floats) -> tuple[float, float]:
    """The middle 98% of the opinions with a margin, so that a few outliers do not hold the zoom open."""
    low, high = np.quantile(opinions.ravel()[:: opinions.size // 10_000 + 1], [0.01, 0.99])
    margin = max(0.25 * (high - low), 1e-9)
    return max(low - margin, 0.0), min(high + margin, 1.0)
