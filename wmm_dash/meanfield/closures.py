"""The table of closures: the ways to turn the model into equations for the densities alone."""

from collections.abc import Callable
from typing import NamedTuple

from ..networks.network import Network
from ..parameters import Choice
from . import paper
from .degrees import DegreeClasses
from .densities import Densities


class Closure(NamedTuple):
    """How a network's nodes are grouped, and the step `advance(densities, classes, s, cells)`."""

    label: str
    classify: Callable[[Network], DegreeClasses]
    advance: Callable[[Densities, DegreeClasses, float, int], Densities]


CLOSURES = {
    "paper": Closure("As in the paper", DegreeClasses.ignoring_direction, paper.advance),
}

CLOSURE = Choice(
    "closure",
    "Mean-field closure",
    "paper",
    options={name: closure.label for name, closure in CLOSURES.items()},
    help="How the theory chooses between the two middle opinions of an even number of neighbours.",
)
