"""What a closure is given."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats, Ints
from ..dynamics.mixture import BetaMixture
from ..networks.network import Network
from .degrees import DegreeClasses
from .settings import MAX_DEGREE
from .zealots import Zealots


@dataclass(frozen=True, eq=False)
class Problem:
    """A network's classes, its start and the rule.

    Attributes:
        network: None if only the shares of the degrees are known.
        everyone: The classes of all nodes.
        classes: Those of the nodes that are not `zealots`.
        start: A mixture, or the opinions `[replica, node]` of all nodes.
        nearer: Whether a node between its two middle neighbours moves to the nearer, or stays.
        population: How many nodes the neighbours are drawn from, if it matters that none is drawn twice.
    """

    network: Network | None
    everyone: DegreeClasses
    classes: DegreeClasses
    start: BetaMixture | Floats
    cells: int
    nearer: bool
    population: float = math.inf
    zealots: Zealots | None = None

    @property
    def free_start(self) -> BetaMixture | Floats:
        """The start of the nodes in `classes`."""
        if isinstance(self.start, BetaMixture) or self.zealots is None:
            return self.start
        return self.start[:, ~self.zealots.members]

    def draws(self, degrees: Ints) -> Ints:
        """How many independent opinions have a median that scatters as that of so many distinct nodes does.

        Each count is odd or even as its degree is.
        """
        wanted = degrees / np.maximum(1 - degrees / self.population, degrees / MAX_DEGREE)
        return degrees + 2 * np.round((wanted - degrees) / 2).astype(np.int64)
