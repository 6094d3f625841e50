"""Networks whose edges are independent: Erdős–Rényi and the stochastic block model."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...common.arrays import Ints
from ...common.errors import InputError
from ..network import Network
from .edges import require_room, undirected


def erdos_renyi(random: np.random.Generator, nodes: int, degree: float) -> Network:
    """G(n, p) with p = degree / (nodes - 1)."""
    p = _probability("degree", degree, nodes - 1)
    require_room(nodes, nodes * degree)
    return undirected(nodes, *_within(random, nodes, p))


def stochastic_blocks(
    random: np.random.Generator, nodes: int, blocks: int, degree_in: float, degree_out: float
) -> Network:
    """Equal blocks of consecutive nodes, with the given mean degrees inside a block and across blocks."""
    if nodes < 2 * blocks:
        raise InputError(f"nodes must be at least twice blocks ({blocks:,}), not {nodes:,}")
    p_in = _probability("degree_in", degree_in, nodes / blocks - 1)
    p_out = _probability("degree_out", degree_out, nodes - nodes / blocks)
    require_room(nodes, nodes * (degree_in + degree_out))
    starts = np.arange(blocks + 1) * nodes // blocks
    ends, other_ends = [], []
    for start, stop in pairwise(starts.tolist()):
        a, b = _within(random, stop - start, p_in)
        later, own = np.divmod(_successes(random, (stop - start) * (nodes - stop), p_out), stop - start)
        ends += [start + a, start + own]
        other_ends += [start + b, stop + later]
    network = undirected(nodes, np.concatenate(ends), np.concatenate(other_ends))
    return replace(network, attributes={"block": np.repeat(np.arange(blocks), np.diff(starts))})


def _probability(name: str, degree: float, candidates: float) -> float:
    if degree > candidates:
        raise InputError(f"{name} must be at most {candidates:g} with so few nodes, not {degree:g}")
    return degree / candidates


def _successes(random: np.random.Generator, trials: int, p: float) -> Ints:
    return random.choice(trials, random.binomial(trials, p), replace=False, shuffle=False)


def _within(random: np.random.Generator, nodes: int, p: float) -> tuple[Ints, Ints]:
    # Pair number i joins node i % n to the node i // n + 1 places further round a ring: each pair once.
    reach, ends = np.divmod(_successes(random, nodes * (nodes - 1) // 2, p), nodes)
    return ends, (ends + reach + 1) % nodes
