"""The paper's closure, in which a node's median z is independent of its opinion y."""

import numpy as np

from ._medians import upper_shares
from .densities import TAIL
from .step import Step


def move(step: Step) -> None:
    """Mix the middle pair of each even class by one number, p_2m, and convolve."""
    own, start = step.densities.masses, step.z[0]
    p = upper_shares(
        step.degrees, step.F, step.bands, step.middle, step.split, own, start, step.z_spacing, TAIL
    )
    step.move_independently(np.arange(len(p)), step.theta(p))
