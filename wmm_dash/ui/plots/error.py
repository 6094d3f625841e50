"""RMSE between theory and simulation against time."""

import holoviews as hv
import numpy as np

from ...live.frame import Frame
from ..feed import Patch
from .base import NEUTRAL, THEORY, brief, round_up
from .over_time import TimePlot


class ErrorPlot(TimePlot):
    def declare(self) -> hv.Overlay:
        floor = hv.Curve([], "x", "y").opts(hooks=self.layer("floor"), color=NEUTRAL, line_dash="dashed")
        error = hv.Curve([], "x", "y").opts(hooks=self.layer("error"), color=THEORY, line_width=3)
        now = hv.Scatter([], "x", "y").opts(hooks=self.layer("now"), color=THEORY, size=9)
        return self.with_time_axis(floor * error * now, "RMSE", logy=True, ylim=(0.01, 10))

    def fill(self, frame: Frame, patch: Patch, start: int) -> None:
        low = frame.noise_floor / 3
        errors = brief(np.maximum(frame.series["rmse"][start:], low))
        self.extend(patch, "error", start, x=np.arange(start, frame.t + 1), y=errors)
        self.put(patch, "now", x=[frame.t], y=[max(frame.series["rmse"][-1], low)])
        # No RMSE can pass that of two densities which each fill one bin, a different one.
        end = self.fill_time_axis(frame, patch, low, round_up(1.5 * (2 * frame.scenario.bins) ** 0.5))
        self.put(patch, "floor", x=[0, end], y=[frame.noise_floor] * 2)
        patch.text["noise_floor"] = f"{frame.noise_floor:.2g}"
