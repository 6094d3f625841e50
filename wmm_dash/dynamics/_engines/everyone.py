"""The engine for the complete graph, which needs no links."""

import numpy as np

from ...arrays import Floats
from .base import Engine, Leg
from .update import move


class Everyone(Engine):
    """Leaving one opinion out shifts the middle of the rest by at most one place."""

    def __init__(self, opinions: Floats, threads: int) -> None:
        super().__init__(len(opinions), threads)
        self._x = opinions.copy()

    def opinions(self) -> Floats:
        return self._x.copy()

    def _step(self, unit: int, t: int, leg: Leg) -> float:
        x = self._x[unit]
        others, ranked = len(x) - 1, np.sort(x)
        low, high = (
            np.where(x > ranked[i], ranked[i], ranked[i + 1]) for i in ((others - 1) // 2, others // 2)
        )
        return move(x, low, high, leg.s, leg.interval)
