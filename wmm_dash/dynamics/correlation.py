"""How alike neighbours are. The mean field assumes that they are not alike at all."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..networks.generators.complete import CompleteNetwork
from ..networks.network import Network

SAMPLED_LINKS = 20_000


def sample_links(network: Network, most: int = SAMPLED_LINKS) -> tuple[Ints, Ints]:
    """The listener and the speaker of every link, or of a fixed random sample if there are over `most`."""
    links = np.arange(min(most, network.links))
    if network.links > most:
        links = np.sort(np.random.default_rng(0).integers(0, network.links, most))
    if isinstance(network, CompleteNetwork):
        listeners, place = np.divmod(links, network.size - 1)
        return listeners, place + (place >= listeners)
    indptr, indices = network.csr()
    return np.searchsorted(indptr, links, "right") - 1, indices[links].astype(np.intp)


def neighbour_correlation(opinions: Floats, links: tuple[Ints, Ints]) -> float:
    """Pearson's correlation of one replica's opinions over the two ends of links; NaN once all agree."""
    if not len(links[0]):
        return math.nan
    a, b = (ends - ends.mean() for ends in (opinions[links[0]], opinions[links[1]]))
    spread = math.sqrt((a * a).mean() * (b * b).mean())
    # Below this, differences between opinions are rounding error.
    return float((a * b).mean()) / spread if spread > 1e-26 else math.nan
