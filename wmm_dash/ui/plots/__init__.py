"""One module for each plot."""

from .base import LivePlot
from .clusters import ClusterPlot
from .correlation import CorrelationPlot
from .error import ErrorPlot, WassersteinPlot
from .histogram import DegreeClassPlot, HistogramPlot
from .network import NetworkPlot, StripPlot
from .rival import RivalHistogramPlot, RivalTrajectoryPlot
from .trajectories import TrajectoryPlot

#: For each tab, the plot for each `data-plot` place in its HTML.
_TABS: dict[str, dict[str, type[LivePlot]]] = {
    "overview": {
        "histogram": HistogramPlot,
        "clusters": ClusterPlot,
        "error": ErrorPlot,
        "trajectories": TrajectoryPlot,
    },
    "theory": {
        "degree_class": DegreeClassPlot,
        "correlation": CorrelationPlot,
        "theory_error": ErrorPlot,
        "wasserstein": WassersteinPlot,
    },
    "network": {"network": NetworkPlot, "strip": StripPlot},
    "compare": {
        "histogram_a": HistogramPlot,
        "trajectories_a": TrajectoryPlot,
        "histogram_b": RivalHistogramPlot,
        "trajectories_b": RivalTrajectoryPlot,
    },
}


def plots_by_tab() -> dict[str, list[LivePlot]]:
    return {tab: [kind(place) for place, kind in plots.items()] for tab, plots in _TABS.items()}
