"""What one step hands to the next: the densities that move, and what their nodes hear."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..dynamics.mixture import BetaMixture
from .degrees import DegreeClasses
from .densities import Densities
from .step import Step


@dataclass(frozen=True, eq=False)
class State:
    """The mean field at one time.

    Attributes:
        densities: The P_k of the classes that move.
        phi: A neighbour's mass in each of their cells.
        anchors: The opinions that are heard but never move, if any. They keep their first grid, so that
            they never blur, and the grid of `densities` always covers it.
    """

    densities: Densities
    phi: Floats
    anchors: Densities | None

    @classmethod
    def from_mixture(cls, mixture: BetaMixture, classes: DegreeClasses, cells: int) -> State:
        """Every class starts from the same mixture."""
        one = Densities.from_mixture(mixture, cells)
        densities = Densities(one.masses.repeat(len(classes.degrees), axis=0), one.origin, one.spacing)
        return cls(densities, one.masses[0], one if classes.isolated_neighbours else None)

    @classmethod
    def from_opinions(cls, x: Floats, degrees: Ints, classes: DegreeClasses, cells: int) -> State:
        """Each class starts from its own nodes, given their opinions `x[replica, i]` and `degrees[i]`."""
        moving, listeners = degrees > 0, classes.listeners
        involved = moving if listeners is None else moving | (listeners > 0)
        grid = Densities.spanning(x[:, involved], cells)
        densities = grid.histograms(x[:, moving], classes.degrees.searchsorted(degrees[moving]))
        if listeners is None:
            return cls(densities, densities.mix(classes.neighbour_shares), None)
        together = np.zeros_like(degrees)
        phi = grid.histograms(x, together, listeners).masses[0]
        anchors = grid.histograms(x, together, listeners * ~moving) if classes.isolated_neighbours else None
        return cls(densities, phi, anchors)

    def advanced(self, classes: DegreeClasses, move: Callable[[Step], None], s: float, cells: int) -> State:
        """The state after one step of a closure's `move`, on a grid of about `cells` cells."""
        step = Step(self.densities, classes.degrees, self.phi, s, cells, anchored=self.anchors is not None)
        move(step)
        densities = step.finish()
        if self.anchors is None:
            return State(densities, densities.mix(classes.neighbour_shares), None)
        densities = densities.covering(self.anchors)
        still = classes.isolated_neighbours * self.anchors.on_grid_of(densities)[0]
        return State(densities, densities.mix(classes.neighbour_shares) + still, self.anchors)
