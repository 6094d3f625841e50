"""Intervals by resampling whole units."""

import math

import numpy as np
from scipy import special

from ..common.arrays import Floats, Ints, sums

#: With fewer units, even the most extreme resample gives less than 95%.
FEWEST_UNITS = 5
#: Parameters are fitted again in each resample, and so take only the first few.
_RESAMPLES, REFITS = 10_000, 1000
#: More units than this are dealt at random into as many blocks, which are resampled in their place.
_MOST_BLOCKS = 200


class Resampling:
    """The same resamples serve every rule, so that differences between rules are paired.

    Attributes:
        block_of: Each unit's block.
        counts: How often each resample draws each block.
    """

    def __init__(self, units: Ints) -> None:
        random = np.random.default_rng(0)
        self.units = int(units.max()) + 1
        self.blocks = min(self.units, _MOST_BLOCKS)
        self.block_of = random.permutation(self.units) % self.blocks
        self.counts = random.multinomial(self.blocks, [1 / self.blocks] * self.blocks, _RESAMPLES).astype(
            float
        )
        self._blocks = self.block_of[units]

    def totals(self, values: Floats) -> Floats:
        """In each resample, the sum of a value that each revision has."""
        return np.einsum("rb,b->r", self.counts, sums(self._blocks, values, self.blocks))

    def interval(self, resampled: Floats) -> tuple[float, float]:
        """The 95% percentile interval, widened as Student's t widens the normal one. NaN if units are few."""
        if (n := self.blocks) < FEWEST_UNITS:
            return math.nan, math.nan
        tail = special.ndtr(math.sqrt(n / (n - 1)) * special.stdtrit(n - 1, 0.025))
        ranked, rank = np.sort(resampled), int(tail * len(resampled))
        return float(ranked[rank]), float(ranked[-1 - rank])
