"""One module for each plot."""

from .base import LivePlot
from .clusters import ClusterPlot
from .error import ErrorPlot
from .histogram import HistogramPlot
from .trajectories import TrajectoryPlot


def main_plots() -> list[LivePlot]:
    """The four plots of the first screen, for the places in `assets/cards.html`."""
    return [
        HistogramPlot("histogram"),
        ClusterPlot("clusters"),
        ErrorPlot("error"),
        TrajectoryPlot("trajectories"),
    ]
