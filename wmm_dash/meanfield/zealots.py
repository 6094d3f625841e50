"""Nodes that hold one opinion for ever, and are still heard."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common.errors import InputError
from ..dynamics.settings import OPINION
from .degrees import DegreeClasses


@dataclass(frozen=True, eq=False)
class Zealots:
    """A point mass that has left the degree classes.

    Attributes:
        opinion: Where it lies.
        members: Whether each of the network's nodes belongs to it.
        heard: Its weight in phi.
        shares: Its share of the nodes of each degree that it has, and under None of all nodes.
    """

    opinion: float
    members: NDArray[np.bool_]
    heard: float
    shares: dict[int | None, float]

    @classmethod
    def among(cls, classes: DegreeClasses, nodes: ArrayLike, opinion: float) -> Zealots | None:
        """The nodes with these indices, or None if there are no indices."""
        degrees, listeners = classes.node_degrees, classes.listeners
        if degrees is None or listeners is None:
            raise InputError("pinning nodes needs a Network, not {degree: share}")
        opinion, members = OPINION.parse(opinion), _checked_members(nodes, len(degrees))
        if not members.any():
            return None
        pinned, everyone = np.bincount(degrees[members]), np.bincount(degrees)
        shares: dict[int | None, float] = {None: float(members.mean())}
        shares.update((int(k), float(pinned[k] / everyone[k])) for k in np.flatnonzero(pinned))
        return cls(opinion, members, float(listeners[members].sum() / max(listeners.sum(), 1)), shares)


def _checked_members(nodes: ArrayLike, size: int) -> NDArray[np.bool_]:
    message = f"the nodes to pin must be a row of integer indices from 0 to {size - 1:,}"
    try:
        indices = np.asarray(nodes)
    except (TypeError, ValueError):
        raise InputError(message) from None
    if indices.ndim != 1:
        raise InputError(message)
    members = np.zeros(size, bool)
    if len(indices):
        if indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= size:
            raise InputError(message)
        members[indices] = True
    return members
