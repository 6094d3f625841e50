"""Where to draw a network's nodes. Drawings are made in the background and shared with the network."""

import io
import logging
import math
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from weakref import WeakKeyDictionary, ref

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Floats, Ints
from ..dynamics.correlation import sample_links
from ..networks.network import Network

MOST_NODES = 10_000
MOST_EDGES = 1500
_SAMPLED_NODES = 3000
_LAYOUT_LINKS = 200_000
_LONGEST_SIDE = 125
_RINGS = ("cycle", "prism", "ws", "complete")

_log = logging.getLogger(__name__)
_drawings: WeakKeyDictionary[Network, "Future[Drawing]"] = WeakKeyDictionary()
_lock = threading.Lock()
_draughtsman = ThreadPoolExecutor(1, "wmm-layout")


@dataclass(frozen=True, eq=False)
class Drawing:
    """`nodes[i]` stands at `positions[i]`, within [-1, 1]². `edges` are pairs of such i.

    With a `side`, the nodes are the pixels of a square picture, row by row.
    """

    nodes: Ints
    positions: Floats
    edges: Ints
    labels: NDArray[np.object_]
    caption: str
    side: int = 0

    @cached_property
    def segments(self) -> tuple[Floats, ...]:
        """The x0, y0, x1 and y1 of the edges."""
        return tuple(self.positions[self.edges].reshape(-1, 4).T)

    def nearest(self, x: float, y: float) -> int:
        return int(self.nodes[np.square(self.positions - (x, y)).sum(axis=1).argmin()])


NOTHING_YET = Drawing(
    np.empty(0, int), np.empty((0, 2)), np.empty((0, 2), int), np.empty(0, object), "Laying out the network…"
)


def drawing_of(network: Network, when_ready: Callable[[], None]) -> Drawing | None:
    """The drawing, or None while it is being made."""
    with _lock:
        if network not in _drawings:
            _drawings[network] = _draughtsman.submit(_draw, ref(network))
        future = _drawings[network]
    if future.done():
        return future.result()
    future.add_done_callback(lambda _: when_ready())
    return None


def _draw(wanted: "ref[Network]") -> Drawing:
    if (network := wanted()) is None:
        raise LookupError("nobody is waiting for this drawing any more")
    if network.name == "lattice":
        return _picture(network)
    size, ring = network.size, network.name in _RINGS
    nodes, caption = np.arange(size), f"All {size:,} nodes"
    if size > MOST_NODES:
        evenly = np.linspace(0, size - 1, _SAMPLED_NODES, dtype=int)
        nodes = (
            evenly if ring else np.sort(np.argpartition(-network.in_degrees, _SAMPLED_NODES)[:_SAMPLED_NODES])
        )
        caption = f"{len(nodes):,} {'evenly spaced' if ring else 'best-connected'} of the {size:,} nodes"
    edges = _edges_among(network, nodes)
    positions = _ring(network, nodes) if ring else _force_directed(len(nodes), edges)
    shown = edges[np.random.default_rng(0).permutation(len(edges))[:MOST_EDGES]]
    whole = len(shown) == len(edges) and network.links <= _LAYOUT_LINKS and len(nodes) == size
    return Drawing(
        nodes,
        positions,
        shown,
        _labels(network, nodes),
        f"{caption} and {'all' if whole else 'a sample of'} {len(shown):,} edges.",
    )


def _edges_among(network: Network, nodes: Ints) -> Ints:
    if len(nodes) == network.size or network.name in _RINGS:
        place = np.full(network.size, -1)
        place[nodes] = np.arange(len(nodes))
        pairs = place[np.column_stack(sample_links(network, _LAYOUT_LINKS))]
    else:
        part = Network.from_scipy(network.to_scipy()[nodes][:, nodes], directed=True)
        pairs = np.column_stack(sample_links(part, _LAYOUT_LINKS))
    pairs.sort(axis=1)
    return np.unique(pairs[(pairs[:, 0] >= 0) & (pairs[:, 0] != pairs[:, 1])], axis=0)


def _picture(network: Network) -> Drawing:
    full = math.isqrt(network.size)
    side = min(full, _LONGEST_SIDE)
    rows, columns = np.divmod(np.arange(side * side), side)
    positions = (np.column_stack([columns, rows]) + 0.5) * 2 / side - 1
    part = f"A {side} × {side} corner of the" if side < full else "The"
    caption = f"{part} {full:,} × {full:,} lattice, a square for each node."
    nodes = rows * full + columns
    return Drawing(nodes, positions, np.empty((0, 2), int), _labels(network, nodes), caption, side)


def _labels(network: Network, nodes: Ints) -> NDArray[np.object_]:
    return np.array([network.label(node) for node in nodes], object)


def _ring(network: Network, nodes: Ints) -> Floats:
    length = network.size // 2 if network.name == "prism" else network.size
    which, place = np.divmod(nodes, length)
    angle = 2 * np.pi * place / length
    return np.column_stack([np.sin(angle), np.cos(angle)]) * (1 - 0.15 * which)[:, None]


def _force_directed(count: int, edges: Ints) -> Floats:
    np.save(given := io.BytesIO(), edges)
    command = [sys.executable, "-P", str(Path(__file__).with_name("_force_layout.py")), str(count)]
    try:
        answer = subprocess.run(command, input=given.getvalue(), capture_output=True, check=True, timeout=300)
    except (OSError, subprocess.SubprocessError):
        _log.exception("The force-directed layout failed, so the nodes are drawn on a ring")
        angle = 2 * np.pi * np.arange(count) / count
        return np.column_stack([np.sin(angle), np.cos(angle)])
    positions = np.load(io.BytesIO(answer.stdout))
    positions -= np.median(positions, axis=0)
    # A few loosely attached nodes drift far out; pull them in, or they would shrink the rest to a dot.
    radius = np.hypot(*positions.T)[:, None] + 1e-12
    squeezed = np.tanh(radius / np.quantile(radius, 0.9))
    return positions / radius * squeezed / squeezed.max()
