"""What the live plots share: their look, and the way from a frame to their data sources."""

import math
from collections.abc import Callable
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the Bokeh backend
import numpy as np
import panel as pn
import param
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...live.frame import Frame
from ..feed import Patch

hv.Store.set_current_backend("bokeh")
# The plots are small, and WebGL is slow on machines without a graphics driver.
hv.renderer("bokeh").webgl = False

#: The one scale for opinions, blue through violet to orange. Its hues stay apart for colour-blind
#: viewers, and its lightness suits a light and a dark page. `assets/page.css` repeats the three stops.
_STOPS = np.array([(0x1F, 0x77, 0xD0), (0xA4, 0x94, 0xBC), (0xF0, 0x86, 0x14)])
OPINION_COLOURS = [
    "#" + "".join(f"{round(np.interp(x, [0, 0.5, 1], channel)):02x}" for channel in _STOPS.T)
    for x in np.linspace(0, 1, 65)
]
BY_OPINION = {"color": "opinion", "cmap": OPINION_COLOURS, "clim": (0, 1)}
THEORY = "#0f9d74"
NEUTRAL = "#7d8799"

#: Text and grid colours come from the style sheet, so the theme changes without the server.
FIGURE = {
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


class LivePlot(pn.viewable.Viewer):
    """A plot declared in HoloViews and filled frame by frame through the feed.

    Subclasses declare their layers in `declare` and fill them in `fill`. Changing one of their
    parameters builds the figure anew, and the next frame fills it from the start.
    """

    rebuilt = param.Event()

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self._sources: dict[str, Any] = {}
        self._figure: Any = None
        self._shown: Frame | None = None

    def declare(self) -> hv.Overlay:
        raise NotImplementedError

    def fill(self, frame: Frame, patch: Patch, start: int) -> None:
        """Add this frame to `patch`. Steps before `start` are on the plot already."""
        raise NotImplementedError

    def __panel__(self) -> pn.pane.HoloViews:
        pane = pn.pane.HoloViews(self.declare(), sizing_mode="stretch_both", margin=0, linked_axes=False)
        if structure := [name for name in self.param if name not in LivePlot.param]:
            self.param.watch(lambda *events: setattr(pane, "object", self.declare()), structure)
        return pane

    def draw(self, frame: Frame, patch: Patch) -> None:
        if self._figure is not None and frame is not self._shown:
            shown, self._shown = self._shown, frame
            self.fill(frame, patch, shown.t + 1 if shown and shown.history == frame.history else 0)

    def layer(self, name: str) -> list[Callable[[Any, Any], None]]:
        """Plot hooks that hand over an element's data source under `name`."""

        def hand_over(plot: Any, element: Any) -> None:
            self._sources[name] = plot.handles["source"]
            self._figure, self._shown = plot.state, None
            self.rebuilt = True

        return [hand_over]

    def put(self, patch: Patch, layer: str, **columns: ArrayLike) -> None:
        patch.set[self._sources[layer].id] = {"data": columns}

    def extend(self, patch: Patch, layer: str, start: int, **columns: ArrayLike) -> None:
        """Add the steps from `start` on to a layer; from step 0, replace what it held."""
        if start:
            patch.append[self._sources[layer].id] = columns
        else:
            self.put(patch, layer, **columns)

    def limits(self, patch: Patch, x: tuple[float, float], y: tuple[float, float]) -> None:
        for axis, (start, end) in ((self._figure.x_range, x), (self._figure.y_range, y)):
            patch.set[axis.id] = {"start": float(start), "end": float(end)}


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
