"""The correlation between neighbours' opinions against time."""

import holoviews as hv
import numpy as np

from ...plots.palette import NEUTRAL
from ...results.frame import Frame
from ..transport.messages import PlotPatch
from .base import LivePlot, layer
from .over_time import fill_time_axis, with_time_axis


class CorrelationPlot(LivePlot):
    @staticmethod
    def declare() -> hv.Overlay:
        curve = layer(hv.Curve([], "x", "y"), "curve", color=NEUTRAL, line_width=3)
        now = layer(hv.Scatter([], "x", "y"), "now", color=NEUTRAL, size=9)
        return with_time_axis(curve * now, "Correlation", ylim=(0, 1))

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        values = frame.series["correlation"]
        steps = start + np.flatnonzero(np.isfinite(values[start:]))
        plot.extend("curve", start, x=steps, y=values[steps].round(4))
        plot.put("now", x=steps[-1:], y=values[steps[-1:]])
        fill_time_axis(frame, plot, np.nanmin(values, initial=0) - 0.05, 1.05)
