"""The correlation between neighbours' opinions, against time."""

import numpy as np

from ..results.frame import Frame
from .chart import Axis, Chart, Layer, Reading
from .time_axis import STEP, over_time, steps

_COLUMNS = ("step", "correlation")
_HOVER = (STEP, Reading("Correlation", "correlation"))
_LINE = Layer(
    "measured", "line", _COLUMNS, size=3, legend="Simulation", hover=_HOVER, hover_above=True, grows=True
)
_NOW = Layer("now", "dots", _COLUMNS, size=9, hover=_HOVER)


def correlation(frame: Frame) -> Chart:
    x, y = steps(frame), frame.series["correlation"]
    low = -1.05 if np.nanmin(y, initial=0) < -0.2 else -0.25
    return over_time(frame, (Axis("Correlation"), (low, 1.05)), (_LINE, x, y), (_NOW, x[-1:], y[-1:]))
