"""The distribution of cluster sizes, with the paper's statistics."""

import holoviews as hv
import numpy as np

from ...common.wording import figure
from ...plots.palette import NEUTRAL
from ...results.frame import Frame
from ..transport.messages import PlotPatch
from .base import FIGURE, LivePlot, bars, layer

_FLOOR = 0.5


class ClusterPlot(LivePlot):
    @staticmethod
    def declare() -> hv.Overlay:
        counts = layer(bars("Cluster size (nodes)", "Clusters"), "counts", color=NEUTRAL)
        return hv.Overlay([counts]).opts(logx=True, logy=True, xlim=(0.5, 1e3), ylim=(_FLOOR, 1e3), **FIGURE)

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        clusters, size = frame.clusters, frame.network.size
        present = np.flatnonzero(clusters.counts)
        edges = np.maximum(clusters.edges - 0.5, 0.7)
        plot.put(
            "counts",
            left=(edges[present] * 1.012).round(2),
            right=(edges[present + 1] / 1.012).round(2),
            bottom=np.full(len(present), _FLOOR),
            top=clusters.counts[present],
        )
        plot.limits((0.62, 1.25 * size + 1), (_FLOOR, 2 * size))
        statistics = clusters.statistics
        text |= {name: figure(value) for name, value in statistics.items()}
        text["largest_share"] = f"{100 * statistics['largest_share']:.3g}%"
        text["decimals"] = str(frame.scenario.decimals)
