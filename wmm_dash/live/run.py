"""A simulation and its mean field, stepped together and measured."""

import itertools
import os

import numpy as np

from ..arrays import frozen
from ..dynamics.clusters import Clusters
from ..dynamics.correlation import neighbour_correlation, sample_links
from ..dynamics.simulation import Simulation
from ..meanfield.distances import noise_floor
from ..scenario import Scenario
from .frame import ClusterCounts, Ending, Frame, View
from .series import Series
from .source import Source
from .theory import Theory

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
        self._theory = Theory(scenario, network, start)
        self._links = sample_links(network)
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
        self.scenario.step(self.simulation)
        self._theory.step(self.simulation.s)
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
            densities=self._theory.zoomed(opinions) if view.zoom else self._whole,
            degree_class=self._theory.of_class(opinions, self.network, view.degree)
            if view.tab == "theory"
            else None,
            clusters=self._cluster_counts(),
            series=self._series.so_far(),
            noise_floor=noise_floor(self.scenario.bins, opinions.size),
        )

    def _measure(self) -> None:
        opinions = self.simulation.opinions
        self._whole, errors = self._theory.compare(opinions)
        self._series.append(
            largest_move=self.simulation.largest_move,
            mean=opinions.mean(),
            variance=opinions.var(),
            correlation=neighbour_correlation(opinions[0], self._links),
            **errors,
            traced=opinions[0, self._traced],
        )

    def _cluster_counts(self) -> ClusterCounts:
        clusters = Clusters.of(self.network, self.simulation.opinions[0], self.scenario.decimals)
        edges = np.unique(np.geomspace(1, self.network.size + 1, _SIZE_RANGES + 1).round().astype(int))
        of_size = np.bincount(clusters.sizes, minlength=self.network.size + 1)
        return ClusterCounts(edges, np.add.reduceat(of_size, edges[:-1]), clusters.statistics())
