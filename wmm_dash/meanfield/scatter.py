"""Finite size: each run starts from its own sample of opinions, and so settles somewhere else.

One number, a standard normal xi, stands for the luck of a run: how far its sample pulls its medians up. The
closure itself is run from the start that is expected at a few values of xi, and interpolated between them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..common.arrays import Floats
from ..dynamics.mixture import BetaMixture
from .densities import Densities
from .problem import Problem
from .profile import Profile, cumulative

_XI = np.linspace(-4.5, 4.5, 1801)
_NORMAL = np.exp(-(_XI**2) / 2) / np.exp(-(_XI**2) / 2).sum()
#: The fewest of these values of xi are used that pin down the sample's median to a share of its scatter.
_CHOICES = ((1.7,), (1.0, 2.5), (0.5, 1.3, 2.7), (0.3, 0.8, 1.6, 3.0), (0.15, 0.4, 0.9, 1.7, 3.0))
_TOLERANCE = 0.02
_CELLS = 4096


def effective_size(problem: Problem) -> float:
    """N_eff: the number of equally heard nodes whose sample would scatter as much."""
    assert problem.everyone.listeners is not None
    heard = problem.everyone.listeners.astype(np.float64)
    return float(heard.sum() ** 2 / (heard**2).sum())


@dataclass(frozen=True, eq=False)
class Scatter:
    """The values `xi`, and for each the factor that turns the start into that of such a run."""

    xi: Floats
    factors: tuple[Callable[[Floats], Floats], ...]

    @classmethod
    def of(cls, problem: Problem) -> Scatter | None:
        """None if all runs start alike."""
        start, classes, heard = problem.start, problem.everyone, problem.everyone.listeners
        assert heard is not None
        if isinstance(start, BetaMixture):
            phi = Densities.from_mixture(start, _CELLS)
        else:
            phi = Densities.spanning(start, _CELLS).histograms(start, np.zeros_like(heard), heard)
        masses, x = phi.masses[0], phi.origin + phi.spacing * np.arange(0.5, phi.cells)
        draws = float(np.average(problem.draws(classes.degrees), weights=classes.shares * classes.degrees))
        if isinstance(start, BetaMixture):
            strength = effective_size(problem) ** -0.5
        else:
            pulls = np.average(np.interp(start, x, _influence(masses, draws, 0.5)), axis=1, weights=heard)
            strength = float(pulls.std())
        if strength < 1e-9:
            return None

        def factor(xi: float) -> Callable[[Floats], Floats]:
            tilt = xi * strength
            factors = np.maximum(1 + tilt * _influence(masses, draws, _median_level(tilt)), 0.01)
            return lambda opinions: np.interp(opinions, x, factors)

        values = _enough(lambda xi: np.interp(_median_level(xi * strength), cumulative(masses)[1:], x))
        return cls(values, tuple(map(factor, values)))

    def weights(self) -> Floats:
        """`[j, i]`: the probability of the i-th of `_XI`, as far as the j-th of `xi` stands for it."""
        return np.array([_NORMAL * np.interp(_XI, self.xi, one) for one in np.eye(len(self.xi))])

    def pooled(self, profiles: Sequence[Profile]) -> Profile:
        """The density of many runs. Between two values of xi, the shapes blend while their mean moves on."""
        means = np.array([profile.moments()[0] for profile in profiles])
        shifts, weights = _curve(self.xi, means)[None] - means[:, None], self.weights()
        shifts[weights == 0] = 0
        reach = np.array([p.ends for p in profiles]) + np.column_stack((shifts.min(1), shifts.max(1)))
        low = max(float(reach.min()), 0.0)
        spacing = max(min(float(reach.max()), 1.0) - low, 1e-12) / _CELLS
        below = np.zeros(_CELLS + 1)
        for profile, shift, weight in zip(profiles, shifts / spacing, weights, strict=True):
            first, kernel = _in_cells(shift[weight > 0], weight[weight > 0])
            points = low + spacing * np.arange(1 - first - len(kernel), _CELLS + 1 - first)
            below += np.convolve(profile.cdf(points), kernel, "valid")
        # What a shift would carry past 0 or 1 stays inside.
        return Profile(
            np.diff(below[1:-1], prepend=0, append=1).clip(0), np.arange(_CELLS + 1.0), low, spacing
        )


def _median_level(tilt: Floats | float) -> Floats:
    """The quantile of the start at which the median of a sample with this tilt lies."""
    return 0.5 + 0.5 * np.asarray(tilt) / np.hypot(1, tilt)


def _influence(masses: Floats, draws: float, level: Floats | float) -> Floats:
    """How far an opinion in each cell pulls a median of `draws` that lies near a quantile, standardised.

    For few draws it is nearly the opinion itself, and for many only the side on which it lies.
    """
    distance = np.minimum(2 * np.abs(cumulative(masses)[1:-1] - level), 1 - 1e-12)
    pivotal = (draws - 1) / 2 * np.log1p(-(distance**2))
    pull = np.cumulative_sum(np.exp(pivotal - pivotal.max()), include_initial=True)
    pull -= (masses * pull).sum()
    return pull / (math.sqrt((masses * pull**2).sum()) or math.inf)


def _enough(sample_median: Callable[[Floats], Floats]) -> Floats:
    """Values of xi for which `_curve` follows the sample's median, the most abrupt response there is."""
    wanted = sample_median(_XI)
    variance = (_NORMAL * (wanted - sample_median(np.zeros(1))) ** 2).sum()
    for positive in _CHOICES:
        xi = np.array(sorted((0, *positive, *(-value for value in positive))))
        if (_NORMAL * (_curve(xi, sample_median(xi)) - wanted) ** 2).sum() <= _TOLERANCE**2 * variance:
            break
    return xi


def _curve(xi: Floats, values: Floats) -> Floats:
    """A smooth curve through some values, at each of `_XI`. Beyond them it goes straight on."""
    from scipy.interpolate import CubicSpline

    spline, inside = CubicSpline(xi, values, bc_type="natural"), _XI.clip(xi[0], xi[-1])
    return spline(inside) + (_XI - inside) * spline(inside, 1)


def _in_cells(shifts: Floats, weights: Floats) -> tuple[int, Floats]:
    """The least whole shift, and the weight of each from there on."""
    order = shifts.argsort()
    first, last = math.floor(shifts.min()), math.ceil(shifts.max())
    below = np.interp(np.arange(first + 0.5, last), shifts[order], weights[order].cumsum(), left=0)
    return first, np.diff(below, prepend=0, append=weights.sum())
