"""The engine for the complete graph, which needs no links."""

import numpy as np

from ...common.arrays import Floats
from . import update
from .stepwise import Move, Stepwise


class Everyone(Stepwise):
    """Leaving one opinion out shifts the middle of the rest by at most one place."""

    def _update(self, x: Floats, move: Move) -> float:
        others, ranked = len(x) - 1, np.sort(x)
        low, high = (
            np.where(x > ranked[i], ranked[i], ranked[i + 1]) for i in ((others - 1) // 2, others // 2)
        )
        return update.move(x, low, high, move.s, move.interval)
