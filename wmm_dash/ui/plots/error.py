"""RMSE between theory and simulation against time."""

import holoviews as hv
import numpy as np

from ...live.frame import Frame
from ..feed import PlotPatch
from .base import NEUTRAL, THEORY, LivePlot, brief, layer, round_up
from .over_time import fill_time_axis, with_time_axis


class ErrorPlot(LivePlot):
    @staticmethod
    def declare() -> hv.Overlay:
        floor = layer(hv.Curve([], "x", "y"), "floor", color=NEUTRAL, line_dash="dashed")
        error = layer(hv.Curve([], "x", "y"), "error", color=THEORY, line_width=3)
        now = layer(hv.Scatter([], "x", "y"), "now", color=THEORY, size=9)
        return with_time_axis(floor * error * now, "RMSE", logy=True, ylim=(0.01, 10))

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        low = frame.noise_floor / 3
        errors = brief(np.maximum(frame.series["rmse"][start:], low))
        plot.extend("error", start, x=np.arange(start, frame.t + 1), y=errors)
        plot.put("now", x=[frame.t], y=[max(frame.series["rmse"][-1], low)])
        # No RMSE can pass that of two densities which each fill one bin, a different one.
        end = fill_time_axis(frame, plot, low, round_up(1.5 * (2 * frame.scenario.bins) ** 0.5))
        plot.put("floor", x=[0, end], y=[frame.noise_floor] * 2)
        text["noise_floor"] = f"{frame.noise_floor:.2g}"
