"""How the pair closure groups degrees, and the order statistics of each group."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints, sums
from ..problem import Problem

#: A step's cost grows with the square of this.
_MOST_BANDS = 6
#: Higher degrees form a group for each half octave, unless the network has no more degrees than this.
_SINGLE_DEGREES = 12
_FRACTIONS = np.linspace(0, 1, 2049)
#: Stands in for the weight of a degree whose nodes are all zealots, so that no group is empty.
_TRACE = 1e-12


@dataclass(frozen=True, eq=False)
class Bands:
    """Nodes have a density for each group of degrees, and links a joint law for each two bands of groups.

    Zealots, if any are heard, form one more band, the last.

    Attributes:
        group_of: The group of each degree of `Problem.everyone`.
        band_of: The band of each group.
        node_shares: Each group's share of the nodes that move.
        link_shares: Each band's share of the ends of links.
        node_tables, link_tables: `_order_statistics`, averaged over a group's nodes and a band's links.
    """

    group_of: Ints
    band_of: Ints
    node_shares: Floats
    link_shares: Floats
    node_tables: Floats
    link_tables: Floats

    @classmethod
    def of(cls, problem: Problem) -> Bands:
        everyone, free = problem.everyone, problem.classes
        degrees = everyone.degrees
        half_octaves = _SINGLE_DEGREES + np.ceil(2 * np.log2(degrees / _SINGLE_DEGREES))
        keys = np.where((degrees > _SINGLE_DEGREES) & (len(degrees) > _SINGLE_DEGREES), half_octaves, degrees)
        group_of = np.unique(keys, return_inverse=True)[1]
        importance = everyone.shares + everyone.neighbour_shares
        weights = sums(group_of, importance)
        band_of = _merged(sums(group_of, importance * np.log(degrees)) / weights, weights)

        nodes, links = np.full((2, len(degrees)), _TRACE)
        rows = degrees.searchsorted(free.degrees)
        nodes[rows], links[rows] = free.shares, free.neighbour_shares
        tables = _order_statistics(problem.draws(degrees), problem.nearer)
        link_tables = _averaged(tables, band_of[group_of], links)
        link_shares = sums(band_of[group_of], links)
        if problem.zealots is not None and (heard := problem.zealots.heard):
            link_tables = np.concatenate((link_tables, np.zeros_like(link_tables[:1])))
            link_shares = np.append(link_shares * (1 - heard), heard)
        node_shares = sums(group_of, nodes) / nodes.sum()
        return cls(
            group_of, band_of, node_shares, link_shares, _averaged(tables, group_of, nodes), link_tables
        )

    def median_cdf(self, quantiles: Floats) -> Floats:
        """Roughly, the share of medians below each quantile of the neighbours' opinions."""
        table = np.einsum("g,gi->i", self.node_shares, self.node_tables[:, :2].mean(axis=1))
        return np.interp(quantiles, _FRACTIONS, table)


def _merged(values: Floats, weights: Floats) -> Ints:
    """Join neighbours among some ascending values, always those whose union loses the least variance."""
    band = np.arange(len(values))
    while band[-1] >= _MOST_BANDS:
        weight = sums(band, weights)
        mean = sums(band, weights * values) / weight
        loss = np.diff(mean) ** 2 * weight[:-1] * weight[1:] / (weight[:-1] + weight[1:])
        band = band - (band > loss.argmin())
    return band


def _order_statistics(degrees: Ints, nearer: bool) -> Floats:
    """Three functions on `_FRACTIONS` for each degree k, about the k - 1 neighbours other than a known one.

    The first two are the probabilities that they make a strict majority of k on a side that holds a share F,
    without the known one and with it. For k = 2m, the third is binomial(2m - 1, m) p^(m - 1) as a function
    of sqrt(1 - 4p). It is 0 for nodes that never choose between two middle neighbours.
    """
    from scipy.special import betainc, betaln, xlog1py

    k = degrees[:, None].astype(np.float64)
    m = k // 2
    majority = np.where(k > 2, betainc(m + 1, np.maximum(k - m - 1, 1), _FRACTIONS), 0.0)
    with_one_more = np.where(k > 1, betainc(np.maximum(m, 1), k - m, _FRACTIONS), 1.0)
    m = np.maximum(m, 1)
    peak = 2 * np.exp(betaln(m + 0.5, 0.5)) / np.pi
    split = peak * np.exp(xlog1py(m - 1, -(_FRACTIONS**2))) * (k % 2 == 0) * nearer
    return np.stack((majority, with_one_more, split), axis=1)


def _averaged(tables: Floats, sets: Ints, weights: Floats) -> Floats:
    """The weighted mean of the tables in each of some ascending sets."""
    starts = np.unique(sets, return_index=True)[1]
    return np.add.reduceat(tables * (weights / sums(sets, weights)[sets])[:, None, None], starts)
