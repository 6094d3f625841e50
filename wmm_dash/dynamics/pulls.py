"""How far each node is from its rule's target, by the kernels that `Simulation` steps with."""

import numpy as np

from ..common.arrays import Floats
from ..networks.generators.complete import CompleteNetwork
from ..networks.network import Network
from ._engines.base import Leg
from ._engines.everyone import Everyone
from ._engines.stepwise import Setup
from ._engines.sweep import Listeners, Sweep
from ._engines.votes import Votes
from .rules.confidence import pulls_of_the_near
from .rules.mean import pulls_of_the_mean


class Pulls:
    """`target - x` for each node of a network whose opinions `x` may be any finite numbers."""

    def __init__(self, network: Network, x: Floats) -> None:
        self._network, self._x = network, np.array(x, np.float64)

    def of_median(self) -> Floats:
        network, setup = self._network, Setup(self._network, self._x[None])
        everyone = isinstance(network, CompleteNetwork)
        engine = Everyone(setup) if everyone else Sweep(setup, Listeners(network, Votes.of(network)))
        engine.advance(Leg(target=1, limit=1, tolerance=0.0, s=1.0, interval=False))
        return engine.opinions()[0] - self._x

    def of_mean(self) -> Floats:
        x, pulls = self._x, np.empty_like(self._x)
        if isinstance(self._network, CompleteNetwork):
            centred = x - np.median(x)
            return (centred.sum() - len(x) * centred) / (len(x) - 1)
        pulls_of_the_mean(*self._network.csr(), self._shares(), x, pulls)
        return pulls

    def of_near(self, bound: float) -> Floats:
        """Of bounded confidence."""
        if isinstance(self._network, CompleteNetwork):
            return _among_everyone(self._x, bound)
        pulls = np.empty_like(self._x)
        pulls_of_the_near(*self._network.csr(), self._shares(), self._x, float(bound), pulls)
        return pulls

    def _shares(self) -> Floats:
        if self._network.weighted:
            return self._network.to_scipy(normalise=True).data
        degrees = self._network.out_degrees
        return np.repeat(1 / np.maximum(degrees, 1), degrees)


def _among_everyone(x: Floats, bound: float) -> Floats:
    """Those within the bound are a run of the sorted opinions, so no links are needed."""
    order, middle = np.argsort(x), len(x) // 2
    ranked = x[order] - x[order[middle]]
    # Summed outwards from the middle, so that one huge opinion cannot drown the rest.
    sums = np.concatenate([-ranked[:middle][::-1].cumsum()[::-1], [0], ranked[middle:].cumsum()])
    first, last = ranked.searchsorted(ranked - bound), ranked.searchsorted(ranked + bound, "right")
    pulls = np.empty_like(x)
    alike = ranked[first] == ranked[last - 1]
    pulls[order] = np.where(alike, 0, (sums[last] - sums[first]) / (last - first) - ranked)
    return pulls
