"""The opinion histogram under the mean-field density."""

import holoviews as hv
import numpy as np

from ...live.frame import Frame
from ..feed import PlotPatch
from .base import BY_OPINION, FIGURE, THEORY, LivePlot, bars, brief, layer, round_up

_LOG_FLOOR = 1e-3


class HistogramPlot(LivePlot):
    @staticmethod
    def declare(log: bool) -> hv.Overlay:
        simulated = layer(bars("Opinion", "Density", "opinion"), "simulated", **BY_OPINION)
        theory = layer(hv.Curve([], "x", "y"), "theory", color=THEORY, line_width=3)
        return (simulated * theory).opts(logy=log, xlim=(0, 1), ylim=(_LOG_FLOOR, 1.5), **FIGURE)

    def variant(self, frame: Frame) -> tuple[bool]:
        return (frame.view.log,)

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        densities = frame.densities
        edges, width = densities.edges, densities.edges[1] - densities.edges[0]
        centres = edges[:-1] + width / 2
        floor = _LOG_FLOOR if frame.view.log else 0.0
        plot.put(
            "simulated",
            left=edges[:-1] + 0.05 * width,
            right=edges[1:] - 0.05 * width,
            bottom=np.full(len(centres), floor),
            top=brief(np.maximum(densities.simulated, floor)),
            color=centres.round(3),
        )
        plot.put("theory", x=centres, y=brief(np.maximum(densities.theory, floor / 10)))
        # The theory ends as a spike. On a linear axis it may leave the plot, or it would flatten the bars.
        tallest, spike = max(densities.simulated.max(), 1.2), densities.theory.max()
        top = 2 * max(tallest, spike) if frame.view.log else 1.04 * np.clip(spike, tallest, 2 * tallest)
        plot.limits((edges[0], edges[-1]), (floor, round_up(top)))
        text["pooled"] = f"{frame.replicas:,} replicas pooled" if frame.replicas > 1 else "one replica"
