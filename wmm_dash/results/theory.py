"""The mean fields of a run, and their comparison with the simulation."""

from copy import copy

import numpy as np

from ..common.arrays import Floats
from ..dynamics.histogram import shares
from ..meanfield.distances import coarsened, fine_edges, rmse, wasserstein
from ..meanfield.solver import MeanField
from ..networks.network import Network
from ..scenario import Scenario
from ..scenario.predicting import RESOLUTION
from .frame import Densities


class Theory:
    def __init__(self, scenario: Scenario, network: Network, start: Floats) -> None:
        self._bins = scenario.bins
        # Most steps of a run come after the theory has collapsed, and its prediction is then worked out once.
        self._final: dict[str, tuple[Floats, Floats, float]] = {}
        self._undisturbed = True
        classes = len(np.unique(network.out_degrees)) * (10 if scenario.s_mixture else 1)
        #: Roughly the bytes that a checkpoint of the fields holds.
        self.footprint = 12 * classes * scenario.cells * len(scenario.closures)
        self._edges = fine_edges(scenario.bins)
        self._fields = {
            closure: scenario.mean_field(network, start, closure) for closure in scenario.closures
        }

    def __copy__(self) -> "Theory":
        twin = object.__new__(Theory)
        twin.__dict__.update(
            self.__dict__, _fields={name: copy(field) for name, field in self._fields.items()}
        )
        return twin

    def step(self, scenario: Scenario, network: Network) -> None:
        for field in self._fields.values():
            scenario.step_mean_field(field, network)
        if scenario.zealots:
            self._final, self._undisturbed = {}, False

    def compare(self, opinions: Floats) -> tuple[Densities, dict[str, float]]:
        """The densities over [0, 1], and each closure's errors and variance."""
        bins, errors, densities = self._bins, {}, {}
        fine = shares(opinions, len(self._edges) - 1)
        simulated = coarsened(fine, bins)
        for closure, field in self._fields.items():
            predicted, densities[closure], variance = self._final.get(closure) or self._prediction(field)
            if field.collapsed and self._undisturbed:
                self._final = self._final | {closure: (predicted, densities[closure], variance)}
            errors[f"rmse_{closure}"] = rmse(simulated, densities[closure] / bins)
            errors[f"wasserstein_{closure}"] = wasserstein(fine, predicted)
            errors[f"variance_{closure}"] = variance
        return Densities(np.linspace(0, 1, bins + 1), bins * simulated, densities), errors

    def _prediction(self, field: MeanField) -> tuple[Floats, Floats, float]:
        predicted = field.shares(self._edges)
        return predicted, self._bins * coarsened(predicted, self._bins), field.variance

    def zoomed(self, opinions: Floats) -> Densities:
        """The densities where the middle 98% are, so that a few outliers do not hold the zoom open."""
        low, high = np.quantile(opinions.ravel()[:: opinions.size // 10_000 + 1], [0.01, 0.99])
        margin = max(0.25 * (high - low), self._bins * RESOLUTION / 2)
        edges = np.linspace(max(low - margin, 0.0), min(high + margin, 1.0), self._bins + 1)
        width = edges[1] - edges[0]
        theory = {closure: field.shares(edges) / width for closure, field in self._fields.items()}
        return Densities(edges, shares(opinions, self._bins, edges[0], edges[-1]) / width, theory)

    def of_class(self, opinions: Floats, network: Network, wanted: int | None) -> tuple[Densities, int, int]:
        """The densities, degree and size of the class nearest to `wanted`, or else of the largest class."""
        # On a directed network the closures group nodes differently; the last one's grouping is shown.
        groupings = [field.node_degrees for field in self._fields.values() if field.node_degrees is not None]
        degrees = groupings[-1] if groupings else network.out_degrees
        classes, sizes = np.unique(degrees, return_counts=True)
        index = sizes.argmax() if wanted is None else np.abs(classes - wanted).argmin()
        degree, edges = int(classes[index]), np.linspace(0, 1, self._bins + 1)
        theory = {
            closure: self._bins * field.shares(edges, degree=degree)
            for closure, field in self._fields.items()
            if np.array_equal(np.asarray(field.node_degrees), degrees)
        }
        simulated = self._bins * shares(np.ascontiguousarray(opinions[:, degrees == degree]), self._bins)
        return Densities(edges, simulated, theory), degree, int(sizes[index])


def caveats(scenario: Scenario, network: Network) -> list[str]:
    """The ways in which this run lies outside what the theory describes."""
    found: list[str] = []
    if scenario.no_theory_for:
        return found
    if network.weighted:
        found.append("it ignores this network's weights")
    if network.directed and "paper" in scenario.closures:
        found.append("the paper's closure ignores the direction of links")
    if scenario.rule == "median-interval":
        found.append("it assumes that a node takes the nearer middle opinion, which this rule does not")
    return found
