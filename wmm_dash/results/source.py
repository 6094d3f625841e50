"""A loaded network, with what else is worth working out only once for it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..networks.cache import shared_networks
from ..networks.catalogue import Catalogue, checksum_of, is_file
from ..networks.facts import facts
from ..networks.generators import GENERATORS
from ..networks.network import Network
from ..scenario import Scenario


@dataclass(frozen=True, eq=False)
class Source:
    """`checksums` are scenario settings that name the files read. Only real networks have `facts`."""

    network: Network
    checksums: Mapping[str, str]
    facts: Mapping[str, Any] | None

    @staticmethod
    def load(scenario: Scenario, catalogue: Catalogue) -> "Source":
        checksums = {}
        if is_file(scenario.network):
            checksums["checksum"] = checksum_of(catalogue.locate(scenario.network, scenario.checksum))
        if table := scenario.node_table:
            checksums["node_table_checksum"] = checksum_of(
                catalogue.locate(table, scenario.node_table_checksum)
            )
        # Finding the files first means that nobody gets a cached network whose file they do not have.
        key = scenario.network_key, *checksums.values(), catalogue.folder
        network = shared_networks.get(key, lambda: scenario.load_network(catalogue))
        return Source(network, checksums, None if scenario.network in GENERATORS else facts(network))
