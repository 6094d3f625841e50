"""Prejudice l draws each node back to its first opinion u after any rule's move: x <- l u + (1 - l) x."""

import numpy as np

from ..common.arrays import Floats
from ..networks.generators.complete import CompleteNetwork
from ._engines import layouts_of
from ._engines.base import Leg
from ._engines.everyone import Everyone
from ._engines.stepwise import Move, Setup, Stepwise
from ._engines.sweep import Sweep
from .rules import RIVALS


class Prejudiced(Stepwise):
    """`first` is shaped `(replicas, nodes)`, and `prejudice` has a value for each of those nodes."""

    def __init__(self, setup: Setup, rule: str, first: Floats, prejudice: Floats) -> None:
        super().__init__(setup)
        self._rule = _stepwise(setup._replace(opinions=setup.opinions[:0]), rule)
        self._first, self._prejudice = first, prejudice

    def _update(self, x: Floats, move: Move) -> float:
        return self._rule._update(x, move)

    def _step(self, unit: int, t: int, leg: Leg) -> float:
        x = self._x[unit, : len(self._prejudice)]  # without the media sources
        before, wanted = x.copy(), super()._step(unit, t, leg)
        # An asynchronous step can pass over every node that would move, and that is not convergence.
        pending = wanted if np.array_equal(x, before) else 0.0
        np.clip(x + self._prejudice * (self._first[unit] - x), 0, 1, out=x)
        return max(float(np.abs(x - before).max()), pending)


def _stepwise(setup: Setup, rule: str) -> Stepwise:
    if rule in RIVALS:
        return RIVALS[rule](setup)
    if isinstance(setup.network, CompleteNetwork):
        return Everyone(setup)
    return Sweep(setup, layouts_of(setup.network).listeners)
