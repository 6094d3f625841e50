"""The distance between theory and simulation against time: RMSE and Wasserstein-1."""

import holoviews as hv
import numpy as np

from ...plots.palette import NEUTRAL
from ...results.frame import Frame
from ..transport.messages import PlotPatch
from .base import CLOSURE_STYLES, LivePlot, brief, layer, round_up
from .over_time import fill_time_axis, with_time_axis

_FINEST_DISTANCE = 1e-4


class ErrorPlot(LivePlot):
    @staticmethod
    def declare() -> hv.Overlay:
        floor = layer(hv.Curve([], "x", "y"), "floor", color=NEUTRAL, line_dash="dashed")
        return with_time_axis(floor * _curves(), "RMSE", logy=True, ylim=(0.01, 10))

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        low = frame.noise_floor / 3
        _fill_curves(frame, plot, start, "rmse", low)
        # No RMSE can pass that of two densities which each fill one bin, a different one.
        end = fill_time_axis(frame, plot, low, round_up(1.5 * (2 * frame.scenario.bins) ** 0.5))
        plot.put("floor", x=[0, end], y=[frame.noise_floor] * 2)
        text["noise_floor"] = f"{frame.noise_floor:.2g}"


class WassersteinPlot(LivePlot):
    @staticmethod
    def declare() -> hv.Overlay:
        return with_time_axis(_curves(), "Wasserstein-1", logy=True, ylim=(_FINEST_DISTANCE, 1))

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        _fill_curves(frame, plot, start, "wasserstein", _FINEST_DISTANCE)
        fill_time_axis(frame, plot, _FINEST_DISTANCE, 1)


def _curves() -> hv.Overlay:
    lines = [layer(hv.Curve([], "x", "y"), closure, **style) for closure, style in CLOSURE_STYLES.items()]
    dots = [
        layer(hv.Scatter([], "x", "y"), f"{closure} now", color=style["color"], size=9)
        for closure, style in CLOSURE_STYLES.items()
    ]
    return hv.Overlay(lines + dots)


def _fill_curves(frame: Frame, plot: PlotPatch, start: int, measure: str, low: float) -> None:
    for closure in CLOSURE_STYLES:
        if (errors := frame.series.get(f"{measure}_{closure}")) is not None:
            plot.extend(
                closure, start, x=np.arange(start, frame.t + 1), y=brief(np.maximum(errors[start:], low))
            )
            plot.put(f"{closure} now", x=[frame.t], y=[max(errors[-1], low)])
        elif not start:
            plot.put(closure, x=[], y=[])
            plot.put(f"{closure} now", x=[], y=[])
