"""The correlation between neighbours' opinions, against time."""

from dataclasses import replace

import numpy as np

from ..results.frame import Frame
from .chart import Axis, Chart, Layer, Reading
from .theories import THEORIES, theory_line
from .time_axis import STEP, over_time, steps

_COLUMNS = ("step", "correlation")
_HOVER = (STEP, Reading("Correlation", "correlation"))
_LINE = Layer(
    "measured", "line", _COLUMNS, size=3, legend="Simulation", hover=_HOVER, hover_above=True, grows=True
)
_NOW = Layer("now", "dots", _COLUMNS, size=9, hover=_HOVER)
_WITH_THEORY = replace(
    _LINE, columns=(*_COLUMNS, "pair"), hover=(*_HOVER, Reading(THEORIES["pair"].name, "pair"))
)
_PREDICTED = theory_line("pair", _COLUMNS, grows=True)


def correlation(frame: Frame) -> Chart:
    x, y = steps(frame), frame.series["correlation"]
    low = -1.05 if np.nanmin(y, initial=0) < -0.2 else -0.25
    pair = frame.series.get("correlation_pair")
    lines = [(_LINE, x, y)] if pair is None else [(_WITH_THEORY, x, y, pair), (_PREDICTED, x, pair)]
    return over_time(frame, (Axis("Correlation"), (low, 1.05)), *lines, (_NOW, x[-1:], y[-1:]))
