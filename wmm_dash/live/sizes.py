"""Tells the runs that take a moment to build and step from those that may take minutes."""

from contextlib import suppress

from ..networks.catalogue import Catalogue, is_file
from ..networks.generators import GENERATORS
from ..networks.network import Network
from ..networks.published import PUBLISHED
from ..scenario import Scenario

_LINKS, _OPINIONS, _FILE_BYTES = 300_000, 250_000, 2**18


def is_small(network: Network, replicas: int) -> bool:
    return network.links <= _LINKS and network.size * replicas <= _OPINIONS


def looks_small(scenario: Scenario, catalogue: Catalogue) -> bool:
    """The same, judged before the network is built or read."""
    options, nodes = scenario.options, scenario.options.get("nodes", 1000)
    if scenario.network in PUBLISHED or nodes * (scenario.replicas or 1) > _OPINIONS:
        return False
    if scenario.network in GENERATORS:
        # No generator's mean degree is far above its largest other parameter.
        degree = max([4, *(value for name, value in options.items() if name != "nodes")])
        if nodes * min(degree, nodes) > _LINKS:
            return False
    files = [(scenario.network, scenario.checksum)] if is_file(scenario.network) else []
    files += [(scenario.node_table, scenario.node_table_checksum)] if scenario.node_table else []
    return all(_bytes(catalogue, *file) <= _FILE_BYTES for file in files)


def _bytes(catalogue: Catalogue, name: str, checksum: str | None) -> float:
    with suppress(OSError, ValueError):
        if path := catalogue.uploads.get(checksum or "") or (catalogue.folder and catalogue.folder / name):
            return path.stat().st_size
    return float("inf")
