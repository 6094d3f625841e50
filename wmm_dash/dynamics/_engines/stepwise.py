"""The base of engines that take one replica through one step at a time, with an s for each node."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.seeds import Purpose, stream
from ...networks.generators.configuration import AnnealedNetwork
from ...networks.network import Network
from .base import Engine, Leg


class Setup(NamedTuple):
    """What an engine starts from.

    Attributes:
        origin: The simulation's step at the engine's step 0, so that random streams carry on.
        mobility: If given, a factor on s for each node. 0 holds a node still.
    """

    network: Network
    opinions: Floats
    threads: int = 1
    seed: int = 0
    origin: int = 0
    mobility: Floats | None = None
    confidence: float = 1.0

    def random(self, replica: int, t: int, purpose: Purpose) -> np.random.Generator:
        """The stream for one replica at the engine's step `t`."""
        return stream(self.seed, purpose, replica, self.origin + t)

    def rewired(self, replica: int, t: int) -> Ints | None:
        """What replaces the network's indices in that step, if it is annealed."""
        if isinstance(self.network, AnnealedNetwork):
            return self.network.rewire(self.random(replica, t, Purpose.REWIRING))
        return None


class Stepwise(Engine):
    def __init__(self, setup: Setup) -> None:
        super().__init__(len(setup.opinions), setup.threads)
        self._x, self._setup = setup.opinions.copy(), setup._replace(opinions=np.empty(0))
        self._mobility = np.ones(setup.network.size) if setup.mobility is None else setup.mobility

    def opinions(self) -> Floats:
        return self._x.copy()

    def _step(self, unit: int, t: int, leg: Leg) -> float:
        random, rewired = partial(self._setup.random, unit, t), self._setup.rewired(unit, t)
        return self._update(self._x[unit], Move(leg.s * self._mobility, leg.interval, rewired, random))

    def _update(self, x: Floats, move: "Move") -> float:
        """Take `x` through a step in place, and return the largest move."""
        raise NotImplementedError


class Move(NamedTuple):
    """One step of one replica. `rewired` replaces the network's indices if it is annealed."""

    s: Floats
    interval: bool
    rewired: Ints | None
    random: Callable[[Purpose], np.random.Generator]
