"""The opinions of some nodes against time."""

import holoviews as hv
import numpy as np

from ...live.frame import Frame
from ..feed import Patch
from .base import BY_OPINION
from .over_time import TimePlot


class TrajectoryPlot(TimePlot):
    def declare(self) -> hv.Overlay:
        # HoloViews makes a colour column only for paths that differ in colour.
        placeholders = [{"x": [0], "y": [0], "opinion": opinion} for opinion in (0, 1)]
        paths = hv.Contours(placeholders, ["x", "y"], "opinion").opts(
            hooks=self.layer("paths"), line_width=1.5, alpha=0.85, **BY_OPINION
        )
        now = hv.Points([], ["x", "y"], "opinion").opts(hooks=self.layer("now"), size=5, **BY_OPINION)
        return self.with_time_axis(paths * now, "Opinion", ylim=(0, 1))

    def fill(self, frame: Frame, patch: Patch, start: int) -> None:
        traced = frame.series["traced"]
        first, count = traced[0].round(3), traced.shape[1]
        steps = np.tile(np.arange(start, frame.t + 1), (count, 1))
        colours = {} if start else {"color": first}
        self.extend(patch, "paths", start, xs=steps, ys=traced[start:].T.round(4), **colours)
        self.put(patch, "now", x=[frame.t] * count, y=traced[-1].round(4), color=first)
        self.fill_time_axis(frame, patch, -0.02, 1.02)
        patch.text["traced"] = str(count)
