"""Degree classes: all that the mean field knows about a network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from .. import memory
from ..arrays import Floats, Ints
from ..errors import InputError
from ..networks.network import Network
from ..parameters import Number

_DEGREE = Number("a degree", "Degree", 1, low=0, high=10**12, whole=True)
_SHARE = Number("the share of a degree", "Share", 1, low=0, high=10**12)


@dataclass(frozen=True, eq=False)
class DegreeClasses:
    """The nodes that have neighbours, grouped by degree.

    Attributes:
        degrees: Each class's k, ascending from 1 or more.
        shares: Each class's q_k. Together they fall short of 1 by `isolated`.
        neighbour_shares: The probability that a neighbour is in each class: its weight in phi.
        isolated: The share of nodes with degree 0.
        node_degrees: The degree of each node, if the classes come from a network.
    """

    degrees: Ints
    shares: Floats
    neighbour_shares: Floats
    isolated: float
    node_degrees: Ints | None = None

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
        degrees = _symmetrised_degrees(network) if network.directed else network.out_degrees
        return replace(cls._from_amounts(*np.unique(degrees, return_counts=True)), node_degrees=degrees)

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
    return np.diff((pattern + pattern.T).indptr)
