"""A media source: one more node, which many hear and which listens to nobody."""

import numpy as np
from scipy import sparse

from ..common import memory
from ..common.arrays import Ints
from ..common.errors import InputError
from ..networks.generators.configuration import AnnealedNetwork
from ..networks.network import Network


def check_fixed(network: Network) -> None:
    """Refuse a network that a media source cannot be wired into."""
    if isinstance(network, AnnealedNetwork):
        raise InputError("a media source needs a fixed network; turn annealing off")
    memory.require(100 * network.links, f"a media source among {network.links:,} links")


def with_media(network: Network, audience: Ints, weight: float) -> Network:
    """The network with a last node, to which the audience give the share `weight` of their attention."""
    check_fixed(network)
    weights = network.to_scipy()
    attention, totals = np.zeros((network.size, 1)), weights.sum(axis=1)[audience]
    attention[audience, 0] = np.where(totals > 0, totals * (weight / (1 - weight)), 1)
    rows = sparse.hstack([weights, sparse.csr_array(attention)], format="csr")
    rows.resize(network.size + 1, network.size + 1)
    return Network.from_scipy(rows, directed=True)
