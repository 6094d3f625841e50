"""The exact closure, in which a node of even degree takes the middle neighbour nearer to its opinion y.

With L <= U the middle pair of 2m neighbours, there are three cases:

    y < L        z = L
    y > U        z = U
    otherwise    z is whichever is nearer, or y itself under the rule median-interval

The first two are a convolution whose law of z changes as y passes it. In the third, both are further
than d from y with probability binomial(2m, m) (F(y - d) (1 - F(y + d)))^m.
"""

import numpy as np

from ._convolution import rebin
from ._nearer import move_between, move_outside
from .densities import TAIL
from .step import Step


def move(step: Step) -> None:
    """Move each class by the law of z given y."""
    own, F = step.densities.masses, step.neighbour_cdf
    lower = step.theta(np.zeros(len(own)))
    step.move_independently(np.flatnonzero(step.degrees % 2), lower)

    with np.errstate(divide="ignore", invalid="ignore"):
        # `fmax` also replaces the 0 / 0 beyond the ends of phi.
        log_down, log_up = np.fmax(np.log([F[:-1] / F[1:], (1 - F[1:]) / (1 - F[:-1])]), -np.inf)
    for c in np.flatnonzero(step.degrees % 2 == 0):
        first, last = step.bands[c]
        band, row = slice(first, last), step.moved[c]
        split = step.split[c, first : last + 1]
        between = move_outside(
            own[c], step.own_cells, lower[c, band], split, step.z[band], step.shifts[band], row
        )
        if not step.nearer:
            rebin(between, step.start, step.spacing, row)
            continue
        # These nodes are not drawn towards a point, so the old grid is fine enough for them.
        landed = move_between(between, log_down, log_up, step.degrees[c] // 2, step.s, TAIL / len(F))
        rebin(landed, step.start + 1, step.spacing, row)
