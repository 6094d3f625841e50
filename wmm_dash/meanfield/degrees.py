"""Degree classes: all that the mean field knows about a network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..common import memory
from ..common.arrays import Floats, Ints, frozen
from ..common.errors import InputError
from ..common.parameters import Number
from ..networks.network import Network
from .settings import MAX_DEGREE

_DEGREE = Number("a degree", "Degree", 1, low=0, high=MAX_DEGREE, whole=True)
_SHARE = Number("the share of a degree", "Share", 1, low=0, high=10**12)


@dataclass(frozen=True, eq=False)
class DegreeClasses:
    """The nodes that have neighbours, grouped by degree.

    Attributes:
        degrees: Each class's k, ascending from 1 or more.
        shares: Each class's q_k. Together they fall short of 1 by `isolated`.
        neighbour_shares: The probability that a neighbour is in each class: its weight in phi.
            Together they fall short of 1 by `isolated_neighbours`.
        isolated: The share of nodes with degree 0.
        node_degrees: The degree of each node, if the classes come from a network.
        isolated_neighbours: The weight of degree 0 in phi, which only a directed network can give it.
        listeners: The links that point at each node, if the classes come from a network.
        directed: Whether the network's direction counts, so that a degree says nothing about `listeners`.
    """

    degrees: Ints
    shares: Floats
    neighbour_shares: Floats
    isolated: float
    node_degrees: Ints | None = None
    isolated_neighbours: float = 0.0
    listeners: Ints | None = None
    directed: bool = False

    @classmethod
    def from_shares(cls, shares: Mapping[int, float]) -> DegreeClasses:
        """From `{degree: share}`. Only the ratios of the shares matter."""
        degrees = np.array([_DEGREE.parse(degree) for degree in shares], np.int64)
        amounts = np.array([_SHARE.parse(share) for share in shares.values()], np.float64)
        if not amounts.any():
            raise InputError("at least one degree must have a share above 0")
        order = degrees.argsort()
        return cls._from_amounts(degrees[order], amounts[order])

    @classmethod
    def ignoring_direction(cls, network: Network) -> DegreeClasses:
        """From a network in which two nodes are neighbours if either listens to the other."""
        return cls._from_nodes(_symmetrised_degrees(network) if network.directed else network.out_degrees)

    @classmethod
    def following_direction(cls, network: Network) -> DegreeClasses:
        """By out-degree, each class weighted in phi by the links that point at its nodes."""
        if not network.directed or not network.links:
            return cls.ignoring_direction(network)
        return cls._from_listeners(network.out_degrees, network.in_degrees, directed=True)

    def among(self, members: NDArray[np.bool_]) -> DegreeClasses:
        """The classes of some of the network's nodes, with shares of those nodes and of the links to them."""
        assert self.node_degrees is not None
        assert self.listeners is not None
        return self._from_listeners(self.node_degrees[members], self.listeners[members], self.directed)

    def lumped(self, degree: int) -> DegreeClasses:
        """With one class for `degree` and above, which keeps their share of the nodes and of the links."""
        degrees, starts = np.unique(np.minimum(self.degrees, degree), return_index=True)
        return replace(
            self,
            degrees=degrees,
            shares=np.add.reduceat(self.shares, starts),
            neighbour_shares=np.add.reduceat(self.neighbour_shares, starts),
            node_degrees=None if self.node_degrees is None else frozen(np.minimum(self.node_degrees, degree)),
        )

    def checked(self, degree: int) -> int:
        """The degree as an integer, if some nodes have it."""
        k: int = _DEGREE.parse(degree)
        present = np.append(0, self.degrees) if self.isolated else self.degrees
        if k not in present:
            raise InputError(
                f"no class has degree {k:,}; the nearest is {present[abs(present - k).argmin()]:,}"
            )
        return k

    @classmethod
    def _from_nodes(cls, degrees: Ints) -> DegreeClasses:
        classes = cls._from_amounts(*np.unique(degrees, return_counts=True))
        return replace(classes, node_degrees=degrees, listeners=degrees)

    @classmethod
    def _from_listeners(cls, degrees: Ints, listeners: Ints, directed: bool) -> DegreeClasses:
        classes, links = cls._from_nodes(degrees), int(listeners.sum())
        heard = np.bincount(degrees, listeners, minlength=1) / max(links, 1)
        return replace(
            classes,
            neighbour_shares=heard[classes.degrees],
            isolated_neighbours=float(heard[0]),
            listeners=listeners,
            directed=directed and links > 0,
        )

    @classmethod
    def _from_amounts(cls, degrees: Ints, amounts: Floats | Ints) -> DegreeClasses:
        shares = amounts / amounts.sum()
        moving = (degrees > 0) & (shares > 0)
        links = degrees[moving] * shares[moving]
        return cls(
            degrees[moving].astype(np.int64),
            shares[moving],
            links / links.sum(),
            float(shares[~moving].sum()),
        )


def _symmetrised_degrees(network: Network) -> Ints:
    memory.require(40 * network.links, f"ignoring the direction of {network.links:,} links")
    indptr, indices = network.csr()
    pattern = sparse.csr_array((np.ones(len(indices), bool), indices, indptr), (network.size, network.size))
    return frozen(np.diff((pattern + pattern.T).indptr).astype(np.int64))
