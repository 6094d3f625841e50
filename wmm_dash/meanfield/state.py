"""What one step hands to the next: the densities that move, and what their nodes hear."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from ..common.arrays import Floats, Ints
from ..dynamics.mixture import BetaMixture
from .degrees import DegreeClasses
from .densities import Densities
from .step import Step
from .strata import Strata
from .zealots import Zealots


@dataclass(frozen=True, eq=False)
class State:
    """The mean field at one time. Its arrays are never written to, so copies of a field may share it.

    Attributes:
        densities: The P_k of the classes that move.
        phi: A neighbour's mass in each of their cells, given that it is not a zealot.
        anchors: The opinions that are heard but never move, if any. They keep their first grid, so that
            they never blur, and the grid of `densities` always covers it.
        layers: The P_k within each stratum of s, on the grid of `densities`, which is their average.
            Empty while no two strata differ.
        zealots: The pinned nodes, if any are heard. The grid covers their opinion too.
    """

    densities: Densities
    phi: Floats
    anchors: Densities | None
    layers: tuple[Densities, ...] = ()
    zealots: Zealots | None = None

    @classmethod
    def from_mixture(cls, mixture: BetaMixture, classes: DegreeClasses, cells: int) -> State:
        """Every class starts from the same mixture."""
        one = Densities.from_mixture(mixture, cells)
        densities = Densities(one.masses.repeat(len(classes.degrees), axis=0), one.origin, one.spacing)
        return cls(densities, one.masses[0], one if classes.isolated_neighbours else None)

    @classmethod
    def from_opinions(cls, x: Floats, degrees: Ints, classes: DegreeClasses, cells: int) -> State:
        """Each class starts from its own nodes, given their opinions `x[replica, i]` and `degrees[i]`."""
        moving, listeners = degrees > 0, classes.listeners if classes.directed else None
        involved = moving if listeners is None else moving | (listeners > 0)
        grid = Densities.spanning(x[:, involved], cells)
        densities = grid.histograms(x[:, moving], classes.degrees.searchsorted(degrees[moving]))
        if listeners is None:
            return cls(densities, densities.mix(classes.neighbour_shares), None)
        together = np.zeros_like(degrees)
        phi = grid.histograms(x, together, listeners).masses[0]
        anchors = grid.histograms(x, together, listeners * ~moving) if classes.isolated_neighbours else None
        return cls(densities, phi, anchors)

    def restricted(self, rows: Ints, classes: DegreeClasses, anchors: Densities | None) -> State:
        """With only the classes in `rows`, which `classes` and `anchors` now describe."""
        densities, *layers = (replace(d, masses=d.masses[rows]) for d in (self.densities, *self.layers))
        return State(densities, _phi(densities, classes, anchors), anchors, tuple(layers))

    def hearing(self, zealots: Zealots, cells: int) -> State:
        """With zealots among the neighbours."""
        if not zealots.heard:
            return self
        # Adding empty cells would not do: the old ones may be any number of times finer than the gap.
        grid = Densities.around([self.densities, Densities.point(zealots.opinion)], cells)
        phi = replace(self.densities, masses=self.phi[None]).on_grid_of(grid)[0]
        densities, *layers = _regridded([self.densities, *self.layers], grid)
        return State(densities, phi, self.anchors, tuple(layers), zealots)

    def advanced(
        self, classes: DegreeClasses, move: Callable[[Step], None], strata: Strata, cells: int
    ) -> State:
        """The state after one step of a closure's `move`, on a grid of about `cells` cells."""
        phi, fixed = self.phi, [] if self.anchors is None else [self.anchors]
        if self.zealots is not None:
            point = Densities.point(self.zealots.opinion)
            phi = phi + self.zealots.heard * (point.on_grid_of(self.densities)[0] - phi)
            fixed.append(point)

        def moved(layer: Densities, s: float) -> Densities:
            step = Step(layer, classes.degrees, phi, s, cells, anchored=bool(fixed))
            move(step)
            return step.finish()

        layers: list[Densities] = []
        if len(strata.values) == 1:
            densities = reduce(Densities.covering, fixed, moved(self.densities, strata.values[0]))
        else:
            # Measured from 0, rounding would hold the strata's grids apart, so that they never collapsed.
            origin, before = self.densities.origin, self.layers or [self.densities] * len(strata.values)
            layers = [moved(d.shifted(-origin), s) for d, s in zip(before, strata.values, strict=True)]
            # No opinion leaves the old range. Without that bound, the blur of rebinning would widen the grid
            # and the wider cells would blur more.
            grids = layers + [d.shifted(-origin) for d in fixed]
            grid = Densities.around(grids, cells, within=(0, self.densities.width))
            layers = [layer.shifted(origin) for layer in _regridded(layers, grid)]
            masses = np.einsum("j,jci->ci", strata.shares, [layer.masses for layer in layers])
            densities = replace(layers[0], masses=masses)
        free_phi = _phi(densities, classes, self.anchors)
        return State(densities, free_phi, self.anchors, tuple(layers), self.zealots)


def _phi(densities: Densities, classes: DegreeClasses, anchors: Densities | None) -> Floats:
    moving = densities.mix(classes.neighbour_shares)
    if anchors is None:
        return moving
    return moving + classes.isolated_neighbours * anchors.on_grid_of(densities)[0]


def _regridded(layers: list[Densities], grid: Densities) -> list[Densities]:
    return [replace(grid, masses=layer.on_grid_of(grid)) for layer in layers]
