"""What the live plots share: their look, and the way from a frame to their data sources."""

import math
from collections.abc import Callable
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the Bokeh backend
import numpy as np

from ...common.arrays import Floats
from ...plots.palette import CLOSURE_COLOURS, OPINION_COLOURS
from ...results.frame import Frame
from ..transport.messages import Patch, PlotPatch
from .rendering import rendered

hv.Store.set_current_backend("bokeh")
# The plots are small, and WebGL is slow on machines without a graphics driver.
hv.renderer("bokeh").webgl = False

BY_OPINION = {"color": "opinion", "cmap": OPINION_COLOURS, "clim": (0, 1)}
CLOSURE_STYLES: dict[str, dict[str, Any]] = {
    "paper": {"color": CLOSURE_COLOURS["paper"], "line_width": 3},
    "exact": {"color": CLOSURE_COLOURS["exact"], "line_width": 3, "line_dash": [7, 3]},
}

#: Text and grid colours come from the style sheet, so the theme changes without the server.
FIGURE: dict[str, Any] = {
    "responsive": True,
    "toolbar": None,
    "default_tools": [],
    "active_tools": [],
    "show_grid": True,
    "show_legend": False,
    "shared_axes": False,
    "title": "",
    "backend_opts": {"plot.min_border_left": 64, "plot.min_border_right": 16, "plot.min_border_top": 8},
}


class LivePlot:
    """A plot that is declared in HoloViews and filled frame by frame through the feed.

    Its figure lives in the browser alone, so a page costs the server nothing but its frames.
    """

    #: A static method that gives the plot without data. Each element that gets data is named by `layer`.
    declare: Callable[..., hv.Overlay]

    def __init__(self, place: str) -> None:
        self._place = place
        self._variant: tuple[Any, ...] | None = None
        self._shown: Frame | None = None

    def variant(self, frame: Frame) -> tuple[Any, ...]:
        """The arguments of `declare` for this frame. When they change, the figure is replaced."""
        return ()

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        """Write this frame's data and text. Steps before `start` are on the plot already."""
        raise NotImplementedError

    def draw(self, frame: Frame, patch: Patch) -> None:
        if frame is self._shown:
            return
        plot = patch.plots[self._place] = PlotPatch()
        shown, self._shown = self._shown, frame
        if (variant := self.variant(frame)) != self._variant:
            self._variant, plot.figure, shown = variant, rendered(self.declare, variant), None
        self.fill(frame, plot, patch.text, shown.t + 1 if shown and shown.history == frame.history else 0)


def layer(element: hv.Element, name: str, **style: Any) -> hv.Element:
    """Style an element, and give its data source the name by which frames address it."""

    def name_source(plot: Any, element: hv.Element) -> None:
        plot.handles["source"].name = name

    return element.opts(hooks=[name_source], **style)


def bars(x: str, y: str, *colour_by: str) -> hv.Rectangles:
    """An empty layer of bars. Unlike `hv.Histogram`, its bars can start anywhere on a log axis."""
    return hv.Rectangles([], [x, y, "right", "top"], list(colour_by)).opts(line_alpha=0)


def round_up(value: float) -> float:
    """The next of a few round numbers, so that an axis holds still between frames."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * next(step for step in (1, 1.5, 2, 3, 4, 6, 8, 10) if decade * step >= value)


def brief(values: Floats) -> Floats:
    """Values to five significant digits, which is finer than a pixel and keeps frames small."""
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10.0 ** np.clip(4 - np.floor(np.log10(np.abs(values))), 0, 22)
    return np.round(values * scale) / scale
