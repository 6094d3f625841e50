"""A plot that follows a run through a HoloViews stream."""

from typing import Any

import holoviews as hv
import panel as pn

from ..plots.catalogue import Plot
from ..plots.for_screen import for_screen
from ..results.frame import Frame


class LivePlot:
    def __init__(self, plot: Plot, frame: Frame) -> None:
        self._plot, self._chart = plot, plot.chart(frame)
        self._stream = hv.streams.Counter()
        self.pane = pn.pane.HoloViews(
            hv.DynamicMap(self._draw, streams=[self._stream], cache_size=1),
            backend="bokeh",
            linked_axes=False,
            sizing_mode="stretch_width",
        )

    def show(self, frame: Frame) -> None:
        self._chart = self._plot.chart(frame)
        self._stream.event()

    def _draw(self, counter: int) -> hv.Overlay:
        overlay = for_screen(self._chart, title=self._plot.title, responsive=True, height=280)
        hooks = overlay.opts.get("plot", backend="bokeh").kwargs["hooks"]
        return overlay.opts(backend="bokeh", hooks=[*hooks, self._follow_limits])

    def _follow_limits(self, plot: Any, element: hv.Element) -> None:
        """Move the axes with the chart, unless the user has zoomed. Undoing the zoom finds the new limits."""
        ranges = plot.state.x_range, plot.state.y_range
        zoomed = any((axis.start, axis.end) != (axis.reset_start, axis.reset_end) for axis in ranges)
        for axis, (low, high) in zip(ranges, (self._chart.x_limits, self._chart.y_limits), strict=True):
            axis.update(reset_start=low, reset_end=high, **{} if zoomed else {"start": low, "end": high})
