"""What all generators share: the memory check, and edges turned into a network."""

import numpy as np
from scipy import sparse

from ...common import memory
from ...common.arrays import Ints
from ..network import Network


def require_room(nodes: int, links: float) -> None:
    """Refuse a network that could not be built and run in the memory allowed."""
    memory.require(100 * nodes + 32 * links, f"a network of {nodes:,} nodes and {links:,.0f} links")


def undirected(nodes: int, ends: Ints, other_ends: Ints) -> Network:
    """The network with these edges. Repeats merge."""
    rows = np.concatenate([ends, other_ends], dtype=np.int32)
    columns = np.concatenate([other_ends, ends], dtype=np.int32)
    pattern = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(nodes, nodes))
    return Network(nodes, pattern.indptr, pattern.indices)
