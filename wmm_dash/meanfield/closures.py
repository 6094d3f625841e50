"""The table of closures: the ways to turn the model into equations for the densities alone."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol, Self

from ..common.arrays import Floats
from ..common.parameters import Choice
from ..dynamics.mixture import BetaMixture
from ..networks.generators.complete import CompleteNetwork
from ..networks.generators.configuration import AnnealedNetwork
from ..networks.network import Network
from . import exact, paper
from .degrees import DegreeClasses
from .pair.state import PairState
from .problem import Problem
from .profile import Profile
from .state import State
from .strata import Strata


class ClosureState(Protocol):
    """What a closure carries from step to step. It never changes."""

    @property
    def span(self) -> tuple[float, float]:
        """The start and the width of the grid."""

    @property
    def at_rest(self) -> bool:
        """Whether it has stopped for another reason than that its grid has become a point."""

    @property
    def nbytes(self) -> int: ...

    @property
    def correlation(self) -> float:
        """Pearson's, between the opinions at the two ends of a link."""

    def profile(self, weights: Floats) -> Profile:
        """The density of the free classes, added up with these weights."""

    def advanced(self, strata: Strata) -> Self:
        """The state one step later."""

    def snapshot(self) -> Self:
        """Without whatever only a step needs."""

    def pinned(self, fresh: Self) -> Self:
        """With the zealots of `fresh`, a first state."""

    def tilted(self, factor: Callable[[Floats], Floats]) -> Self:
        """With each opinion made more likely by its `factor`."""


class Closure(NamedTuple):
    """How a network's nodes are grouped, and the state from which they start."""

    label: str
    classify: Callable[[Network], DegreeClasses]
    first: Callable[[Problem], ClosureState]


CLOSURES = {
    "paper": Closure(
        "As in the paper", DegreeClasses.ignoring_direction, partial(State.first, move=paper.move)
    ),
    "exact": Closure("Exact", DegreeClasses.following_direction, partial(State.first, move=exact.move)),
    "pair": Closure("Pair", DegreeClasses.following_direction, PairState.first),
}

CLOSURE = Choice(
    "closure",
    "Mean-field closure",
    "paper",
    options={name: closure.label for name, closure in CLOSURES.items()},
    help="What the theory assumes about a node's neighbours.",
)


def pair_fallback(network: Network | None, s: float | BetaMixture) -> str:
    """Why the pair closure is the exact one here, to follow "because"; empty if it is not."""
    causes = {
        "links are drawn afresh at each step": isinstance(network, AnnealedNetwork),
        "everyone hears everyone": isinstance(network, CompleteNetwork),
        "it does not follow directed links": network is not None and network.directed,
        "it does not follow an s that differs by node": isinstance(s, BetaMixture),
        "there are no links": network is not None and not network.links,
    }
    return next((cause for cause, holds in causes.items() if holds), "")
