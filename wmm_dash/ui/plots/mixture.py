"""The density of the mixture that is being edited."""

import holoviews as hv
import numpy as np
import panel as pn

from ...scenario import Scenario
from ..store import Store
from .base import BY_OPINION, FIGURE


def mixture_preview(store: Store) -> pn.pane.HoloViews:
    """A small plot that follows the scenario's initial mixture."""

    def density(scenario: Scenario) -> hv.Histogram:
        edges = np.linspace(0, 1, 101)
        heights = np.diff(scenario.initial.cdf(edges)) / np.diff(edges)
        return hv.Histogram((edges, heights), kdims="opinion", vdims="initial_density").opts(
            line_alpha=0, ylim=(0, 1.1 * heights.max()), framewise=True, **BY_OPINION
        )

    plot = hv.DynamicMap(density, streams=[hv.streams.Params(store, ["scenario"])])
    options = FIGURE | {"backend_opts": {}, "xlabel": "Opinion", "ylabel": "Density", "yticks": 3}
    return pn.pane.HoloViews(
        plot.opts(height=130, **options), sizing_mode="stretch_width", margin=0, linked_axes=False
    )
