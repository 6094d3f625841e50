"""The state of a closure that draws neighbours afresh: the densities that move, and what their nodes hear."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import ClassVar

import numpy as np

from ..common.arrays import Floats
from ..dynamics.mixture import BetaMixture
from .degrees import DegreeClasses
from .densities import Densities
from .problem import Problem
from .profile import Profile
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

    problem: Problem
    move: Callable[[Step], None]
    densities: Densities
    phi: Floats
    anchors: Densities | None
    layers: tuple[Densities, ...] = ()
    zealots: Zealots | None = None

    #: Neighbours are drawn afresh at each step.
    correlation: ClassVar[float] = 0.0

    @classmethod
    def first(cls, problem: Problem, move: Callable[[Step], None]) -> State:
        start, classes, cells = problem.free_start, problem.classes, problem.cells
        if isinstance(start, BetaMixture):
            return cls(problem, move, *_from_mixture(start, classes, cells))._hearing_zealots()
        return cls(problem, move, *_from_opinions(start, classes, cells))._hearing_zealots()

    @property
    def span(self) -> tuple[float, float]:
        return self.densities.origin, self.densities.width

    @property
    def at_rest(self) -> bool:
        return False

    @property
    def nbytes(self) -> int:
        return sum(d.masses.nbytes for d in (self.densities, *self.layers))

    def profile(self, weights: Floats) -> Profile:
        grid = self.densities
        return Profile(grid.mix(weights), np.arange(grid.cells + 1.0), grid.origin, grid.spacing)

    def snapshot(self) -> State:
        return self

    def tilted(self, factor: Callable[[Floats], Floats]) -> State:
        def tilt(grid: Densities) -> Densities:
            masses = grid.masses * factor(grid.origin + grid.spacing * np.arange(0.5, grid.cells))
            return replace(grid, masses=masses / masses.sum(axis=1, keepdims=True))

        phi = tilt(replace(self.densities, masses=self.phi[None])).masses[0] if self.phi.any() else self.phi
        return replace(
            self, densities=tilt(self.densities), phi=phi, anchors=self.anchors and tilt(self.anchors)
        )

    def pinned(self, fresh: State) -> State:
        """The classes that are left keep their densities."""
        classes = fresh.problem.classes
        rows = self.problem.classes.degrees.searchsorted(classes.degrees)
        densities, *layers = (replace(d, masses=d.masses[rows]) for d in (self.densities, *self.layers))
        phi = _phi(densities, classes, fresh.anchors)
        return State(
            fresh.problem, self.move, densities, phi, fresh.anchors, tuple(layers)
        )._hearing_zealots()

    def _hearing_zealots(self) -> State:
        zealots = self.problem.zealots
        if zealots is None or not zealots.heard:
            return self
        # Adding empty cells would not do: the old ones may be any number of times finer than the gap.
        grid = Densities.around([self.densities, Densities.point(zealots.opinion)], self.problem.cells)
        phi = replace(self.densities, masses=self.phi[None]).on_grid_of(grid)[0]
        densities, *layers = _regridded([self.densities, *self.layers], grid)
        return replace(self, densities=densities, phi=phi, layers=tuple(layers), zealots=zealots)

    def advanced(self, strata: Strata) -> State:
        classes, cells = self.problem.classes, self.problem.cells
        phi, fixed = self.phi, [] if self.anchors is None else [self.anchors]
        if self.zealots is not None:
            point = Densities.point(self.zealots.opinion)
            phi = phi + self.zealots.heard * (point.on_grid_of(self.densities)[0] - phi)
            fixed.append(point)

        def moved(layer: Densities, s: float) -> Densities:
            draws = self.problem.draws(classes.degrees)
            step = Step(layer, draws, phi, s, cells, anchored=bool(fixed), nearer=self.problem.nearer)
            self.move(step)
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
        return replace(self, densities=densities, phi=free_phi, layers=tuple(layers))


_Start = tuple[Densities, Floats, Densities | None]


def _from_mixture(mixture: BetaMixture, classes: DegreeClasses, cells: int) -> _Start:
    """The densities, phi and the anchors when every class starts from the same mixture."""
    one = Densities.from_mixture(mixture, cells)
    densities = Densities(one.masses.repeat(len(classes.degrees), axis=0), one.origin, one.spacing)
    return densities, one.masses[0], one if classes.isolated_neighbours else None


def _from_opinions(x: Floats, classes: DegreeClasses, cells: int) -> _Start:
    """The same when each class starts from its own nodes, whose opinions are `x[replica, i]`."""
    degrees = classes.node_degrees
    assert degrees is not None
    moving, listeners = degrees > 0, classes.listeners if classes.directed else None
    involved = moving if listeners is None else moving | (listeners > 0)
    grid = Densities.spanning(x[:, involved], cells)
    densities = grid.histograms(x[:, moving], classes.degrees.searchsorted(degrees[moving]))
    if listeners is None:
        return densities, densities.mix(classes.neighbour_shares), None
    together = np.zeros_like(degrees)
    phi = grid.histograms(x, together, listeners).masses[0]
    anchors = grid.histograms(x, together, listeners * ~moving) if classes.isolated_neighbours else None
    return densities, phi, anchors


def _phi(densities: Densities, classes: DegreeClasses, anchors: Densities | None) -> Floats:
    moving = densities.mix(classes.neighbour_shares)
    if anchors is None:
        return moving
    return moving + classes.isolated_neighbours * anchors.on_grid_of(densities)[0]


def _regridded(layers: list[Densities], grid: Densities) -> list[Densities]:
    return [replace(grid, masses=layer.on_grid_of(grid)) for layer in layers]
