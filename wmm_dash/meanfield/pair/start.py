"""The joint law of a link's two opinions before the first step."""

import numpy as np

from ...common.arrays import Floats, Ints
from ...dynamics.mixture import BetaMixture
from ..densities import Densities
from ..problem import Problem
from ._kernels import count_links
from .bands import Bands
from .grid import Grid

#: Opinions from data are sorted into ranges, to count which are linked to which. A range needs this many
#: nodes in each band, or their few neighbours would pass for a law.
_NODES_PER_RANGE = 30
_FEWEST_RANGES, _MOST_RANGES = 4, 16


def first_laws(problem: Problem, bands: Bands, size: int) -> tuple[Grid, Floats, Floats]:
    """A grid of `size` points, each group's masses on it, and `Q[c, x, d, y]`."""
    start, count = problem.start, len(bands.link_shares)
    pinned = problem.zealots.opinion if problem.zealots is not None and problem.zealots.heard else None
    if isinstance(start, BetaMixture):
        fine = Densities.from_mixture(start, problem.cells)
        edges = fine.origin + fine.spacing * np.arange(fine.cells + 1)
        grid = Grid.suiting(edges[:-1], edges[1:], fine.masses[0], bands.median_cdf, size).including(pinned)
        masses = np.diff(start.cdf(grid.edges[1:-1]), prepend=0, append=1).clip(0)
        nodes, ends = np.tile(masses, (len(bands.band_of), 1)), np.tile(masses, (count, 1, 1))
        if pinned is not None:
            ends[-1] = grid.points == pinned
        linked = _linked(problem, bands, np.zeros((1, 1), np.int64), 1)
    else:
        grid, nodes, ends, linked = _from_opinions(problem, bands, start, pinned, size)
    return (
        grid.rebased(0.0),
        nodes,
        np.einsum("cax,cady->cxdy", ends, np.einsum("cadb,dby->cady", linked, ends)),
    )


def _from_opinions(
    problem: Problem, bands: Bands, x: Floats, pinned: float | None, size: int
) -> tuple[Grid, Floats, Floats, Floats]:
    """The grid, the groups' masses, those of the links' ends in each band and range, and `_linked`."""
    degrees, (group, band) = problem.everyone.listeners, _places(problem, bands)
    assert degrees is not None
    free = degrees > 0
    if problem.zealots is not None:
        x, free = (
            np.where(problem.zealots.members, problem.zealots.opinion, x),
            free & ~problem.zealots.members,
        )
    moving = x[:, free]
    grid = Grid.suiting(moving, moving, np.ones(moving.shape), bands.median_cdf, size).including(pinned)

    count = len(bands.link_shares)
    ranges = int(np.clip(moving.size // (_NODES_PER_RANGE * count), _FEWEST_RANGES, _MOST_RANGES))
    # Equal opinions share a range, which is that of their middle rank.
    ordered = np.sort(moving, axis=None)
    ranks = ordered.searchsorted(x, "left") + ordered.searchsorted(x, "right")
    in_range = ranks * ranges // (2 * moving.size + 1)
    nodes = grid.gathered(x, free, group, len(bands.band_of))
    ends = grid.gathered(x, degrees, band * ranges + in_range, count * ranges).reshape(count, ranges, -1)
    return grid, _normalised(nodes), _normalised(ends), _linked(problem, bands, in_range, ranges)


def _places(problem: Problem, bands: Bands) -> tuple[Ints, Ints]:
    """Each node's group and band. They mean nothing for a node without links."""
    assert problem.everyone.node_degrees is not None
    group = bands.group_of[problem.everyone.degrees.searchsorted(problem.everyone.node_degrees)]
    if problem.zealots is None:
        return group, bands.band_of[group]
    return group, np.where(problem.zealots.members, len(bands.link_shares) - 1, bands.band_of[group])


def _linked(problem: Problem, bands: Bands, in_range: Ints, ranges: int) -> Floats:
    """`[c, a, d, b]`: the share of links from band c and range a to band d and range b."""
    count = len(bands.link_shares)
    if problem.network is None:
        return np.outer(bands.link_shares, bands.link_shares).reshape(count, 1, count, 1)
    counts = np.zeros((count * ranges, count * ranges))
    for kinds in _places(problem, bands)[1] * ranges + in_range:
        count_links(*problem.network.csr(), kinds, counts)
    return (counts / counts.sum()).reshape(count, ranges, count, ranges)


def _normalised(masses: Floats) -> Floats:
    totals = masses.sum(axis=-1, keepdims=True)
    return masses / np.where(totals > 0, totals, 1)
