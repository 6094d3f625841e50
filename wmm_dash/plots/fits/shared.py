"""What the plots of a fit have in common."""

import numpy as np
from numpy.typing import ArrayLike

from ...fitting.result import Fit
from ...fitting.rules import NO_CHANGE, RULES
from ..chart import Limits
from ..palette import CATEGORY_COLOURS, NEUTRAL

COLOURS = dict(zip((rule for rule in RULES if rule != NO_CHANGE), CATEGORY_COLOURS, strict=False))
COLOURS[NO_CHANGE] = NEUTRAL


def on_scale(fit: Fit, label: str) -> str:
    return f"{label} (log scale)" if fit.experiment.design.scale == "log" else label


def around(values: ArrayLike, margin: float = 0.06) -> Limits:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    room = margin * (high - low or abs(high) or 1)
    return low - room, high + room
