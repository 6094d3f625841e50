"""The synchronous weighted-median model."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import memory
from ..arrays import Floats, frozen
from ..errors import InputError
from ..networks.network import Network
from ..seeds import SEED
from ._engines import choose
from ._engines.base import Leg
from .settings import MAX_STEPS, RULE, STEPS, THREADS, TOLERANCE, S

#: Compiled code cannot be interrupted, so it returns about every second to let Ctrl+C through.
_LINKS_PER_CALL = 10**9


class Simulation:
    """Opinions on a network, all updated at once by x_i <- x_i + s (median_i - x_i).

    Args:
        network: Who listens to whom.
        opinions: Values in [0, 1], shaped `(nodes,)` or `(replicas, nodes)`. They are copied.
        s: How far a node moves towards its median, between 0 and 1. It can be set between steps.
        rule: What the median is when the weight splits exactly in half between two opinions.
            "median" takes the nearer one; "median-interval" takes the nearest point between them.
        threads: How many cores to use. The result does not depend on it.
        seed: Decides the rewiring of an annealed network. Nothing else is random.
    """

    def __init__(
        self,
        network: Network,
        opinions: ArrayLike,
        s: float = S.default,
        rule: str = RULE.default,
        threads: int = 1,
        *,
        seed: int = 0,
    ) -> None:
        self._network = network
        self._s = S.parse(s)
        self._interval = RULE.parse(rule) == "median-interval"
        start = checked_opinions(opinions, network.size)
        replicas, self._shape = start.size // network.size, start.shape
        self._engine = choose(network, start.reshape(replicas, -1), THREADS.parse(threads), SEED.parse(seed))
        self._stride = max(1, _LINKS_PER_CALL // (replicas * (network.links + network.size)))
        self._t = 0
        self._largest_move = math.nan
        self._snapshot: Floats | None = None

    @property
    def network(self) -> Network:
        return self._network

    @property
    def s(self) -> float:
        return self._s

    @s.setter
    def s(self, value: float) -> None:
        self._s = S.parse(value)

    @property
    def t(self) -> int:
        """Steps taken so far."""
        return self._t

    @property
    def largest_move(self) -> float:
        """The furthest that any opinion of any replica moved in the last step; NaN before the first."""
        return self._largest_move

    @property
    def opinions(self) -> Floats:
        """The opinions now, shaped as they were given. Read-only; later steps leave it unchanged."""
        if self._snapshot is None:
            self._snapshot = frozen(self._engine.opinions().reshape(self._shape))
        return self._snapshot

    def step(self, steps: int = 1) -> None:
        """Take this many steps."""
        self._advance(STEPS.parse(steps), 0.0)

    def run(self, tolerance: float = TOLERANCE.default, max_steps: int = MAX_STEPS.default) -> bool:
        """Step until no opinion moves by `tolerance` or more, or for `max_steps` further steps.

        Returns True if the run converged and False if the step limit stopped it.
        """
        tolerance = TOLERANCE.parse(tolerance)
        self._advance(MAX_STEPS.parse(max_steps), tolerance)
        return self._largest_move < tolerance

    def _advance(self, steps: int, tolerance: float) -> None:
        self._snapshot = None
        end = self._t + steps
        while self._t < end:
            limit = min(end, self._t + self._stride)
            leg = Leg(self._t + 1 if tolerance else limit, limit, tolerance, self._s, self._interval)
            self._t, self._largest_move = self._engine.advance(leg)
            if self._largest_move < tolerance:
                break


def require_room(nodes: int, replicas: int) -> None:
    """Refuse an ensemble that would not fit in the memory allowed."""
    memory.require(48 * replicas * nodes, f"running {replicas:,} replicas of {nodes:,} nodes")


def checked_opinions(opinions: ArrayLike, nodes: int) -> Floats:
    """Opinions as floats, shaped `(nodes,)` or `(replicas, nodes)` and all in [0, 1]."""
    try:
        x = np.asarray(opinions, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError("opinions must be an array of numbers") from error
    if x.ndim not in (1, 2) or x.shape[-1] != nodes or not x.size:
        raise InputError(f"opinions must be shaped ({nodes},) or (replicas, {nodes}), not {x.shape}")
    require_room(nodes, x.size // nodes)
    if not (x.min() >= 0 and x.max() <= 1):
        place = np.argwhere(~((x >= 0) & (x <= 1)))[0]
        raise InputError(f"opinions must lie in [0, 1], but node {place[-1]} has {x[tuple(place)]:g}")
    return x
