"""What a user should check about a network that came from a file."""

from typing import Any

import numpy as np

from .network import Network


def facts(network: Network) -> dict[str, Any]:
    """Plain values, as `wmm-dash inspect` prints them."""
    sizes = np.bincount(network.components())
    listeners = np.repeat(np.arange(network.size, dtype=np.int32), network.out_degrees)
    in_use = network.weights is not None and network.weight_columns
    return {
        "nodes": network.size,
        "links": network.links,
        "directed": network.directed,
        "weighted": network.weighted,
        "weight_column": network.weight_columns[0] if in_use else None,
        "components": len(sizes),
        "largest_component": int(sizes.max()),
        "self_loops": int(np.count_nonzero(listeners == network.csr()[1])),
        "listen_to_nobody": int(np.count_nonzero(network.out_degrees == 0)),
        "attributes": list(network.attributes),
        "notes": list(network.notes),
    }
