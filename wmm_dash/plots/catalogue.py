"""Every plot of a run, by name."""

from collections.abc import Callable
from dataclasses import dataclass

import holoviews as hv

from ..results.frame import Frame
from .chart import Chart
from .clusters import clusters
from .correlation import correlation
from .errors import rmse, wasserstein
from .for_screen import for_screen
from .histogram import degree_class, histogram
from .network import network, strip
from .trajectories import trajectories


@dataclass(frozen=True)
class Plot:
    """A function from a frame to a HoloViews overlay that holds its data, for Bokeh or Matplotlib."""

    title: str
    chart: Callable[[Frame], Chart]

    def __call__(self, frame: Frame) -> hv.Overlay:
        return drawn(self.chart(frame))


def drawn(chart: Chart) -> hv.Overlay:
    from .for_print import also_for_print  # Matplotlib would add half a second to each launch

    return also_for_print(for_screen(chart), chart)


PLOTS = {
    "histogram": Plot("Opinions now", histogram),
    "clusters": Plot("Cluster sizes", clusters),
    "error": Plot("Error of the theory", rmse),
    "trajectories": Plot("Opinions over time", trajectories),
    "degree_class": Plot("One degree class", degree_class),
    "correlation": Plot("Correlation between neighbours", correlation),
    "wasserstein": Plot("Wasserstein-1 distance", wasserstein),
    "network": Plot("The network", network),
    "strip": Plot("Nodes over time", strip),
}
