"""What a user should check about a network that came from a file."""

from typing import Any

import numpy as np

from ..common.wording import counted
from .network import Network


def facts(network: Network) -> dict[str, Any]:
    """Plain values, as `wmm-dash inspect` prints them."""
    sizes = np.bincount(network.components())
    in_use = network.weights is not None and network.weight_columns
    return {
        "nodes": network.size,
        "links": network.links,
        "directed": network.directed,
        "weighted": network.weighted,
        "weight_column": network.weight_columns[0] if in_use else None,
        "components": len(sizes),
        "largest_component": int(sizes.max()),
        "self_loops": _self_loops(network),
        "listen_to_nobody": int(np.count_nonzero(network.out_degrees == 0)),
        "attributes": list(network.attributes),
        "notes": list(network.notes),
    }


def counts(network: Network, self_loops: int | None = None) -> str:
    """Its size in words: "34 nodes, 78 edges", or "links" if it is directed."""
    return f"{counted(network.size, 'node')}, {counted(*connections(network, self_loops))}"


def connections(network: Network, self_loops: int | None = None) -> tuple[int, str]:
    """How many there are as a reader counts them, and "link" or "edge". A self-loop is one edge.

    Finding the self-loops takes a pass over the links, which a caller who knows their number can save.
    """
    if network.directed:
        return network.links, "link"
    if self_loops is None:
        # The complete network would have to write out its links; like the annealed one, it has no loops.
        self_loops = _self_loops(network) if type(network) is Network else 0
    return (network.links + self_loops) // 2, "edge"


def _self_loops(network: Network) -> int:
    listeners = np.repeat(np.arange(network.size, dtype=np.int32), network.out_degrees)
    return int(np.count_nonzero(listeners == network.csr()[1]))
