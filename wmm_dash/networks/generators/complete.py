"""The complete graph, held without its edges."""

from functools import cached_property

import numpy as np

from ...common.arrays import Floats, Ints, frozen
from ..network import Network
from .edges import require_room


class CompleteNetwork(Network):
    """Everyone listens to everyone else. The links are written out only if `csr` is called."""

    def csr(self) -> tuple[Ints, Ints]:
        return self._indptr, self._written_out

    @cached_property
    def _written_out(self) -> Ints:
        require_room(self.size, self.links)
        nodes = np.arange(self.size, dtype=np.int32)
        return frozen((nodes[:-1] + (nodes[:-1] >= nodes[:, None])).ravel())

    def row(self, node: int) -> tuple[Ints, Floats]:
        return np.delete(np.arange(self.size), node), np.ones(self.size - 1)

    def components(self, *, strong: bool = False) -> Ints:
        return np.zeros(self.size, np.int32)


def complete(nodes: int) -> Network:
    require_room(nodes, 0)
    return CompleteNetwork(nodes, np.arange(nodes + 1) * (nodes - 1), np.empty(0, np.int32))
