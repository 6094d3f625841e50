"""The table of closures: the ways to turn the model into equations for the densities alone."""

from collections.abc import Callable
from typing import NamedTuple

from ..common.parameters import Choice
from ..networks.network import Network
from . import exact, paper
from .degrees import DegreeClasses
from .step import Step


class Closure(NamedTuple):
    """How a network's nodes are grouped, and how a step moves them."""

    label: str
    classify: Callable[[Network], DegreeClasses]
    move: Callable[[Step], None]


CLOSURES = {
    "paper": Closure("As in the paper", DegreeClasses.ignoring_direction, paper.move),
    "exact": Closure("Exact", DegreeClasses.following_direction, exact.move),
}

CLOSURE = Choice(
    "closure",
    "Mean-field closure",
    "paper",
    options={name: closure.label for name, closure in CLOSURES.items()},
    help="How the theory chooses between the two middle opinions of an even number of neighbours.",
)
