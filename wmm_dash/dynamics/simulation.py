"""The synchronous weighted-median model."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..common import memory
from ..common.arrays import Floats, Ints, frozen
from ..common.errors import InputError, listing
from ..common.seeds import SEED
from ..networks.generators.configuration import AnnealedNetwork
from ..networks.network import Network
from ._engines import choose
from ._engines.base import Engine, Leg
from ._engines.stepwise import Setup
from .media import with_media
from .prejudice import Prejudiced
from .rules import RIVALS
from .settings import (
    CONFIDENCE,
    MAX_STEPS,
    MEDIA_WEIGHT,
    OPINION,
    PREJUDICE,
    RULE,
    STEPS,
    THREADS,
    TOLERANCE,
    S,
)

#: Compiled code cannot be interrupted, so it returns about every second to let Ctrl+C through.
_LINKS_PER_CALL = 10**9
#: Once the moves are below this, the opinions are compared with those of a period before, to find a cycle.
_ROUNDING, _PERIOD = 1e-12, 12


class Simulation:
    """Opinions on a network, all updated at once by x_i <- x_i + s (median_i - x_i).

    Args:
        network: Who listens to whom.
        opinions: Values in [0, 1], shaped `(nodes,)` or `(replicas, nodes)`. They are copied.
        s: How far a node moves towards its median, between 0 and 1; or an array with a value in [0, 1]
            for each node. It can be set between steps.
        rule: "median" or "median-interval", which differ when the weight splits exactly in half; or one
            of the rivals "mean", "partial-confidence", "bounded-confidence" and "median-async". The last
            two do not use s.
        threads: How many cores to use. The result does not depend on it.
        seed: Decides the rewiring of an annealed network and the order of asynchronous updates.
        confidence: The bound of "bounded-confidence" and "partial-confidence".
        prejudice: The share of the way, from 0 to 1, that a node goes back to its opinion of step 0 after
            each move.

    `copy.copy` gives an independent simulation that goes on to the same bits.
    """

    def __init__(
        self,
        network: Network,
        opinions: ArrayLike,
        s: ArrayLike = S.default,
        rule: str = RULE.default,
        threads: int = 1,
        *,
        seed: int = 0,
        confidence: float = CONFIDENCE.default,
        prejudice: float = PREJUDICE.default,
    ) -> None:
        self._network = network
        self._rule = RULE.parse(rule)
        start = checked_opinions(opinions, network.size)
        self._shape = start.shape
        # Media sources are further nodes of the engine's network, and further columns of its opinions.
        x = frozen(np.array(start, ndmin=2, order="C"))
        self._setup = Setup(
            network, x, THREADS.parse(threads), SEED.parse(seed), confidence=CONFIDENCE.parse(confidence)
        )
        self._prejudice = PREJUDICE.parse(prejudice)
        self._first = x if self._prejudice else None
        self._stride = max(1, _LINKS_PER_CALL // (len(x) * (network.links + network.size)))
        self._pinned = frozen(np.zeros(network.size, bool))
        self._engine: Engine | None = None
        self._snapshot: Floats | None = x
        self._t = 0
        self._largest_move = math.nan
        self._earlier: tuple[int, Floats] | None = None
        self._cycling = False
        self._s: float | Floats = S.default
        self.s = s
        self._started()

    def __copy__(self) -> "Simulation":
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        twin._restart(self._current())
        return twin

    @property
    def network(self) -> Network:
        return self._network

    @property
    def s(self) -> float | Floats:
        return self._s

    @s.setter
    def s(self, value: ArrayLike) -> None:
        s = S.parse(value) if np.ndim(value) == 0 else frozen(_per_node_s(value, self._network.size))
        if not (isinstance(s, float) and isinstance(self._s, float)):
            self._restart(self._current())
        if not (isinstance(s, float) and isinstance(self._s, float) and s == self._s):
            self._earlier, self._cycling = None, False
        self._s = s

    @property
    def pinned(self) -> NDArray[np.bool_]:
        """Which nodes are held still."""
        return self._pinned

    @property
    def t(self) -> int:
        """Steps taken so far."""
        return self._t

    @property
    def largest_move(self) -> float:
        """The furthest that any opinion of any replica moved in the last step; NaN before the first."""
        return self._largest_move

    @property
    def cycling(self) -> bool:
        """Whether only last bits still move, and have come back to where they were: they will for ever.

        It is tested every 12 steps, by `run` and by calls of `step` that end on such a step.
        """
        return self._cycling

    @property
    def opinions(self) -> Floats:
        """The opinions now, shaped as they were given. Read-only; later steps leave it unchanged."""
        return self._current()[:, : self._network.size].reshape(self._shape)

    def step(self, steps: int = 1) -> None:
        """Take this many steps."""
        self._advance(STEPS.parse(steps), 0.0)

    def run(self, tolerance: float = TOLERANCE.default, max_steps: int = MAX_STEPS.default) -> bool:
        """Step until no opinion moves by `tolerance` or more, or the run is `cycling`; at most `max_steps`.

        Returns True if the run converged and False if the step limit stopped it.
        """
        tolerance, end = TOLERANCE.parse(tolerance), self._t + MAX_STEPS.parse(max_steps)
        if not self._largest_move < _ROUNDING:
            self._advance(end - self._t, max(tolerance, _ROUNDING))
        else:
            self._advance(min(1, end - self._t), tolerance)
        while not (converged := self._largest_move < tolerance or self._cycling) and self._t < end:
            self._advance(min(_PERIOD - self._t % _PERIOD, end - self._t), tolerance)
        return converged

    def set_opinion(self, nodes: ArrayLike, opinion: float) -> None:
        """Give these nodes, numbered from 0, this opinion in every replica."""
        x = self._current().copy()
        x[:, self._checked(nodes)] = OPINION.parse(opinion)
        self._disturb(x)

    def pin(self, nodes: ArrayLike, opinion: float) -> None:
        """Make these nodes zealots: they take this opinion and keep it, and are still heard."""
        self.set_opinion(nodes, opinion)
        self._hold(nodes, True)

    def release(self, nodes: ArrayLike) -> None:
        """Let pinned nodes move again."""
        self._hold(nodes, False)

    def add_media(self, audience: ArrayLike, opinion: float, weight: float) -> None:
        """Add a fixed source, to which these nodes give the share `weight` of their attention."""
        x = np.pad(self._current(), ((0, 0), (0, 1)), constant_values=OPINION.parse(opinion))
        network = with_media(self._setup.network, self._checked(audience), MEDIA_WEIGHT.parse(weight))
        self._setup = self._setup._replace(network=network)
        self._disturb(x)

    def heard_by(self, node: int) -> tuple[Ints, Floats, Floats]:
        """A node's neighbours, their weights, and their opinions in the first replica.

        Media sources are numbered after the network's nodes.
        """
        neighbours, weights = self._setup.network.row(self._checked(node).item())
        return neighbours, weights, self._current()[0, neighbours]

    def _checked(self, nodes: ArrayLike) -> Ints:
        numbers, size = np.ravel(nodes), self._network.size
        if numbers.size and (
            numbers.dtype.kind not in "iu" or not 0 <= numbers.min() <= numbers.max() < size
        ):
            raise InputError(f"nodes are whole numbers from 0 to {size - 1:,}, not {listing(numbers)}")
        return numbers.astype(np.int64)

    def _hold(self, nodes: ArrayLike, still: bool) -> None:
        pinned = self._pinned.copy()
        pinned[self._checked(nodes)] = still
        self._pinned = frozen(pinned)
        self._disturb(self._current())

    def _disturb(self, x: Floats) -> None:
        self._restart(x)
        if self._prejudice and self._t == 0:
            self._first = x[:, : self._network.size]
        self._largest_move = math.nan  # whatever had converged may move again
        self._earlier, self._cycling = None, False

    def _restart(self, x: Floats) -> None:
        """Let go of the engine. The next step makes a new one, from `x` and the settings as they are then."""
        self._engine, self._snapshot = None, frozen(x)
        self._setup = self._setup._replace(opinions=x, origin=self._t)

    def _current(self) -> Floats:
        if self._snapshot is None:
            self._snapshot = frozen(self._started().opinions())
        return self._snapshot

    def _started(self) -> Engine:
        if self._engine is None:
            setup = self._setup
            if self._pinned.any() or not isinstance(self._s, float):
                mobility = ~self._pinned * (1.0 if isinstance(self._s, float) else self._s)
                setup = setup._replace(mobility=np.pad(mobility, (0, setup.network.size - len(mobility))))
            if self._first is None:
                self._engine = RIVALS.get(self._rule, choose)(setup)
            else:
                self._engine = Prejudiced(setup, self._rule, self._first, self._prejudice * ~self._pinned)
        return self._engine

    def _advance(self, steps: int, tolerance: float) -> None:
        engine, origin, end = self._engine or self._started(), self._setup.origin, self._t + steps
        s, interval = self._s if isinstance(self._s, float) else 1.0, self._rule == "median-interval"
        self._snapshot = None
        while self._t < end:
            limit = min(end, self._t + self._stride) - origin
            t, self._largest_move = engine.advance(
                Leg(self._t - origin + 1 if tolerance else limit, limit, tolerance, s, interval)
            )
            self._t = origin + t
            if self._largest_move < tolerance:
                break
        if steps and self._largest_move < _ROUNDING and self._t % _PERIOD == 0:
            self._look_for_a_cycle()

    def _look_for_a_cycle(self) -> None:
        # With random neighbours or turns, the same opinions need not have the same future.
        if not (isinstance(self._network, AnnealedNetwork) or self._rule == "median-async"):
            earlier, self._earlier = self._earlier, (self._t, self._current())
            if earlier and earlier[0] == self._t - _PERIOD:
                self._cycling = np.array_equal(earlier[1], self._current())


def _per_node_s(values: ArrayLike, nodes: int) -> Floats:
    try:
        return checked_opinions(values, nodes).reshape(nodes).copy()
    except ValueError:
        raise InputError(
            f"an array of s must have a number in [0, 1] for each of the {nodes:,} nodes"
        ) from None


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
