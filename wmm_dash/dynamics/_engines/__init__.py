"""The engines behind `Simulation`, and the choice between them. All give the same bits."""

import math
from functools import cached_property
from weakref import WeakKeyDictionary, proxy

from ...networks.generators.complete import CompleteNetwork
from ...networks.generators.configuration import AnnealedNetwork
from ...networks.network import Network
from .base import Engine
from .everyone import Everyone
from .lane_kernel import LANES
from .lanes import Lanes
from .stepwise import Setup
from .sweep import Listeners, Sweep
from .tiles import MAX_WIDTH, Tiles, effort_of, widths_of
from .votes import Votes


class _Layouts:
    """One network as each engine wants it, made on first use and shared by all its simulations."""

    def __init__(self, network: Network) -> None:
        self._network = proxy(network)
        self.votes = Votes.of(network)
        widths = widths_of(network.out_degrees)
        #: The time of a step, in the units of `effort_of`. The factors come from measurement.
        self.lane_effort = effort_of(widths).sum() if widths[0] <= MAX_WIDTH else math.inf
        self.sweep_effort = 1.8 * network.links + 5 * network.size * math.log2(network.size + 1) + 5000

    @cached_property
    def tiles(self) -> Tiles:
        return Tiles(self._network, self.votes)

    @cached_property
    def listeners(self) -> Listeners:
        return Listeners(self._network, self.votes)


_layouts: WeakKeyDictionary[Network, _Layouts] = WeakKeyDictionary()


def layouts_of(network: Network) -> _Layouts:
    if network not in _layouts:
        _layouts[network] = _Layouts(network)
    return _layouts[network]


def choose(setup: Setup) -> Engine:
    """The fastest engine of the synchronous median for this network and this many replicas."""
    network, opinions = setup.network, setup.opinions
    if isinstance(network, CompleteNetwork):
        return Everyone(setup)
    layouts = layouts_of(network)
    plain = setup.mobility is None and not isinstance(network, AnnealedNetwork)
    if not plain or layouts.sweep_effort < layouts.lane_effort:
        return Sweep(setup, layouts.listeners)
    filled = len(opinions) / (LANES * math.ceil(len(opinions) / LANES))
    across_replicas = layouts.votes.per_link is None and filled > 0.7
    return Lanes(layouts.tiles, opinions, setup.threads, across_replicas)
