"""The opinion histogram under the mean-field density."""

import holoviews as hv
import numpy as np
import param

from ...live.frame import Frame
from ..feed import Patch
from .base import BY_OPINION, FIGURE, THEORY, LivePlot, bars, brief, round_up

_LOG_FLOOR = 1e-3


class HistogramPlot(LivePlot):
    log = param.Boolean(label="Log scale")

    def declare(self) -> hv.Overlay:
        simulated = bars("Opinion", "Density", "opinion").opts(hooks=self.layer("simulated"), **BY_OPINION)
        theory = hv.Curve([], "x", "y").opts(hooks=self.layer("theory"), color=THEORY, line_width=3)
        return (simulated * theory).opts(logy=self.log, xlim=(0, 1), ylim=(_LOG_FLOOR, 1.5), **FIGURE)

    def fill(self, frame: Frame, patch: Patch, start: int) -> None:
        densities = frame.densities
        edges, width = densities.edges, densities.edges[1] - densities.edges[0]
        centres = edges[:-1] + width / 2
        floor = _LOG_FLOOR if self.log else 0.0
        self.put(
            patch,
            "simulated",
            left=edges[:-1] + 0.05 * width,
            right=edges[1:] - 0.05 * width,
            bottom=np.full(len(centres), floor),
            top=brief(np.maximum(densities.simulated, floor)),
            color=centres.round(3),
        )
        self.put(patch, "theory", x=centres, y=brief(np.maximum(densities.theory, floor / 10)))
        peak = max(densities.simulated.max(), densities.theory.max(), 1.2)
        self.limits(patch, (edges[0], edges[-1]), (floor, round_up(peak * (2 if self.log else 1.04))))
        patch.text["pooled"] = f"{frame.replicas:,} replicas pooled" if frame.replicas > 1 else "one replica"
