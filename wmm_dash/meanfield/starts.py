"""Initial distributions that are known exactly: a mixture, or the opinions of actual nodes."""

import numpy as np
from numpy.typing import ArrayLike

from ..common.arrays import Floats
from ..dynamics.mixture import BetaMixture


class Empirical:
    """The distribution that gives each of some opinions the same probability."""

    def __init__(self, opinions: Floats) -> None:
        self.opinions = np.sort(opinions, axis=None)

    def cdf(self, points: ArrayLike) -> Floats:
        return np.searchsorted(self.opinions, points, "right") / len(self.opinions)


def parts_of(start: BetaMixture | Empirical) -> tuple[Floats, Floats, Floats]:
    """The share, mean and variance of each part of a distribution."""
    if isinstance(start, Empirical):
        return np.ones(1), start.opinions.mean(keepdims=True), start.opinions.var(keepdims=True)
    alpha, beta, weight = np.array(start.components, np.float64).T
    means = alpha / (alpha + beta)
    return weight / weight.sum(), means, means * beta / ((alpha + beta) * (alpha + beta + 1))
