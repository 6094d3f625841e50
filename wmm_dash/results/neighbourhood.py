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
    """A node of one replica, and its neighbours in order of opinion.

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
    #: The node's opinion and its median at step 0.
    first_opinion: float
    first_median: float


def neighbourhood(
    scenario: Scenario, simulation: Simulation, node: int, now: Floats, first: Floats
) -> Neighbourhood:
    """`now` and `first` are one replica's opinions, at the simulation's step and at step 0."""
    neighbours, weights, media = simulation.heard_by(node)
    shares, are_nodes = weights / (weights.sum() or 1), neighbours < len(now)
    # The engine itself moves the centre of a star, so these figures cannot disagree with the run.
    size, places = len(shares) + 1, np.where(neighbours == node, 0, np.arange(1, len(shares) + 1))
    star = Network.from_scipy(sparse.coo_array((shares, (np.zeros_like(places), places)), shape=(size, size)))

    def heard(x: Floats) -> Floats:
        return np.where(are_nodes, x.take(neighbours, mode="clip"), media)

    def moved(x: Floats, rule: str, s: float) -> float:
        centre = Simulation(star, [x[node], *heard(x)], s, rule, confidence=scenario.confidence)
        centre.step()
        return float(centre.opinions[0])

    median_rule = scenario.rule if scenario.rule == "median-interval" else "median"
    median, first_median = (2 * moved(x, median_rule, 0.5) - float(x[node]) for x in (now, first))
    s = float(simulation.s[node]) if isinstance(simulation.s, np.ndarray) else scenario.s_at(simulation.t)
    own, opinions, pinned = float(now[node]), heard(now), bool(simulation.pinned[node])
    following = (
        own
        if pinned or not s
        else median
        if scenario.rule == "median-async"
        else moved(now, scenario.rule, min(s, 1 - 1e-16))
    )
    following += 0 if pinned else scenario.prejudice * (float(first[node]) - following)
    mean, order = (
        float((shares * opinions).sum()) if len(shares) else own,
        np.argsort(opinions, kind="stable"),
    )
    rows = neighbours[order], opinions[order], shares[order]
    return Neighbourhood(node, own, pinned, *rows, median, mean, following, float(first[node]), first_median)
