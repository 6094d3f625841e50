"""The network with its nodes coloured by opinion, and a cycle's nodes against time."""

from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import CustomJS

from ...plots.palette import NEUTRAL, OPINION_COLOURS
from ...results.drawing import Drawing
from ...results.frame import Frame
from ..transport.messages import PlotPatch, picture
from .base import BY_OPINION, FIGURE, LivePlot, layer

_STRIP_STEPS = 40


def _image(name: str) -> hv.Element:
    return layer(hv.Image(np.zeros((2, 2))), name, cmap=OPINION_COLOURS, clim=(0, 1))


def _square_and_clickable(plot: Any, element: Any) -> None:
    plot.state.update(min_border=2, min_border_left=2, min_border_right=2)
    plot.state.grid.visible = False
    plot.state.js_on_event("tap", CustomJS(code="wmm.request('tap', [cb_obj.x, cb_obj.y])"))


class NetworkPlot(LivePlot):
    _drawn: Drawing | None = None

    @staticmethod
    def declare(dot: float) -> hv.Overlay:
        def segments(name: str, **style: Any) -> hv.Element:
            return layer(hv.Segments([], ["x0", "y0", "x1", "y1"]), name, **style)

        layers = [
            _image("picture"),
            segments("edges", color=NEUTRAL, line_width=1, alpha=0.2 if dot < 8 else 0.45),
            layer(hv.Points([], ["x", "y"], "opinion"), "nodes", size=dot, line_alpha=0, **BY_OPINION),
            segments("heard", color="#0f9d74", line_width=1.5),
            layer(
                hv.Points([], ["x", "y"]),
                "chosen",
                size=dot + 10,
                fill_alpha=0,
                color="#0f9d74",
                line_width=3,
            ),
        ]
        options = FIGURE | {"show_grid": False, "backend_opts": {}, "hooks": [_square_and_clickable]}
        return hv.Overlay(layers).opts(
            xaxis=None, yaxis=None, xlim=(-1.05, 1.05), ylim=(-1.05, 1.05), **options
        )

    def variant(self, frame: Frame) -> tuple[float]:
        return (
            14
            if frame.network.size <= 200
            else 8
            if frame.network.size <= 1000
            else 5
            if frame.network.size <= 3000
            else 3,
        )

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        drawing = frame.drawing
        text["drawing"] = drawing.caption if drawing else "Laying out the network…"
        if drawing is not self._drawn or plot.figure:
            self._drawn = drawing
            dots = drawing.positions.round(4) if drawing and not drawing.side else np.empty((0, 2))
            ends = dots[drawing.edges] if drawing else np.empty((0, 2, 2))
            plot.put("picture", image=[], x=[], y=[], dw=[], dh=[])
            plot.put("nodes", x=dots[:, 0], y=dots[:, 1], color=np.zeros(len(dots), int))
            plot.put("edges", x0=ends[:, 0, 0], y0=ends[:, 0, 1], x1=ends[:, 1, 0], y1=ends[:, 1, 1])
        chosen = heard = np.empty((0, 2))
        if drawing:
            colours = frame.opinions[drawing.nodes].round(2)
            if drawing.side:
                plot.put(
                    "picture",
                    image=[picture(colours.reshape(drawing.side, -1))],
                    x=[-1],
                    y=[-1],
                    dw=[2],
                    dh=[2],
                )
            else:
                plot.update("nodes", color=colours)
            if frame.inspected:
                chosen = drawing.positions[drawing.nodes == frame.inspected.node]
                heard = drawing.positions[np.isin(drawing.nodes, frame.inspected.neighbours)][
                    : 200 * len(chosen)
                ]
        plot.put("chosen", x=chosen[:, 0], y=chosen[:, 1])
        centre = chosen.repeat(len(heard), axis=0)
        plot.put("heard", x0=centre[:, 0], y0=centre[:, 1], x1=heard[:, 0], y1=heard[:, 1])


class StripPlot(LivePlot):
    @staticmethod
    def declare() -> hv.Overlay:
        return hv.Overlay([_image("picture")]).opts(
            xlabel="Node along the cycle", ylabel="Step", **FIGURE | {"show_grid": False}
        )

    def draw(self, frame: Frame, patch: Any) -> None:
        patch.page["strip"] = bool(frame.series["strip"].size)
        if frame.series["strip"].size:
            super().draw(frame, patch)

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        rows = frame.series["strip"][-_STRIP_STEPS:].round(2)
        first, (steps, nodes) = frame.t + 1 - len(rows), rows.shape
        plot.put("picture", image=[picture(rows)], x=[-0.5], y=[first - 0.5], dw=[nodes], dh=[steps])
        plot.limits((-0.5, nodes - 0.5), (first - 0.5, first + _STRIP_STEPS - 0.5))
