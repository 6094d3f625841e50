"""Networks that are shared within a process, up to a total size."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

from .network import Network


class NetworkCache:
    """Keeps the `most` networks used last, in `capacity` bytes. Each is built by one thread only."""

    def __init__(self, capacity: int, most: int) -> None:
        self.capacity, self._most = capacity, most
        self._networks: OrderedDict[Hashable, Network] = OrderedDict()
        self._building: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()
        self._size = 0

    def get(self, key: Hashable, build: Callable[[], Network]) -> Network:
        with self._lock:
            building = self._building.setdefault(key, threading.Lock())
        with building:
            try:
                with self._lock:
                    if key in self._networks:
                        self._networks.move_to_end(key)
                        return self._networks[key]
                return self._keep(key, build())
            finally:
                self._building.pop(key, None)

    def _keep(self, key: Hashable, network: Network) -> Network:
        with self._lock:
            if key not in self._networks and network.footprint <= self.capacity:
                self._networks[key] = network
                self._size += network.footprint
                while self._size > self.capacity or len(self._networks) > self._most:
                    self._size -= self._networks.popitem(last=False)[1].footprint
        return network


shared_networks = NetworkCache(256 * 2**20, most=40)
