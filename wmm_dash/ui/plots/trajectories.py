"""The opinions of some nodes against time."""

import holoviews as hv
import numpy as np

from ...results.frame import Frame
from ..transport.messages import PlotPatch
from .base import BY_OPINION, LivePlot, layer
from .over_time import fill_time_axis, with_time_axis


class TrajectoryPlot(LivePlot):
    @staticmethod
    def declare() -> hv.Overlay:
        # HoloViews makes a colour column only for paths that differ in colour.
        placeholders = [{"x": [0], "y": [0], "opinion": opinion} for opinion in (0, 1)]
        paths = layer(
            hv.Contours(placeholders, ["x", "y"], "opinion"),
            "paths",
            line_width=1,
            **BY_OPINION,
        )
        now = layer(hv.Points([], ["x", "y"], "opinion"), "now", size=5, **BY_OPINION)
        return with_time_axis(paths * now, "Opinion", ylim=(0, 1))

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        traced = frame.series["traced"]
        first, count = traced[0].round(3), traced.shape[1]
        steps = np.tile(np.arange(start, frame.t + 1), (count, 1))
        colours = {} if start else {"color": first}
        plot.extend("paths", start, xs=steps, ys=traced[start:].T.round(4), **colours)
        plot.put("now", x=[frame.t] * count, y=traced[-1].round(4), color=first)
        fill_time_axis(frame, plot, -0.02, 1.02)
        text["traced"] = str(count)
