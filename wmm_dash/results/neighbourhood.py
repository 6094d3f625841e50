"""Why one node moves as it does."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..common.arrays import Floats, Ints
from ..dynamics.simulation import Simulation
from ..networks.network import Network
from ..scenario import Scenario


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """A node of the first replica, and its neighbours in order of opinion.

    A neighbour numbered past the network's nodes is a media source. `shares` sum to 1.
    """

    node: int
    opinion: float
    pinned: bool
    neighbours: Ints
    opinions: Floats
    shares: Floats
    median: float
    mean: float
    next_opinion: float


def neighbourhood(scenario: Scenario, simulation: Simulation, node: int) -> Neighbourhood:
    neighbours, weights, opinions = simulation.heard_by(node)
    order, own = np.argsort(opinions, kind="stable"), float(simulation.opinions[0, node])
    neighbours, opinions, shares = neighbours[order], opinions[order], weights[order] / (weights.sum() or 1)

    # The engine itself moves the centre of a star, so these figures cannot disagree with the run.
    size, places = len(shares) + 1, np.where(neighbours == node, 0, np.arange(1, len(shares) + 1))
    star = Network.from_scipy(sparse.coo_array((shares, (np.zeros_like(places), places)), shape=(size, size)))

    def moved(rule: str, s: float) -> float:
        centre = Simulation(star, [own, *opinions], s, rule, confidence=scenario.confidence)
        centre.step()
        return float(centre.opinions[0])

    median = 2 * moved(scenario.rule if scenario.rule == "median-interval" else "median", 0.5) - own
    s = float(simulation.s[node]) if isinstance(simulation.s, np.ndarray) else scenario.s_at(simulation.t)
    pinned = bool(simulation.pinned[node])
    following = (
        own
        if pinned or not s
        else median
        if scenario.rule == "median-async"
        else moved(scenario.rule, min(s, 1 - 1e-16))
    )
    mean = float((shares * opinions).sum()) if len(shares) else own
    return Neighbourhood(node, own, pinned, neighbours, opinions, shares, median, mean, following)
