"""The opinion histogram under the mean-field density."""

import holoviews as hv
import numpy as np

from ...results.frame import Densities, Frame
from ..transport.messages import PlotPatch
from .base import BY_OPINION, CLOSURE_STYLES, FIGURE, LivePlot, bars, brief, layer, round_up

_LOG_FLOOR = 1e-3


class HistogramPlot(LivePlot):
    _layout: tuple[object, ...] = ()

    @staticmethod
    def declare(log: bool) -> hv.Overlay:
        simulated = layer(bars("Opinion", "Density", "opinion"), "simulated", **BY_OPINION)
        theory = [
            layer(hv.Curve([], "x", "y"), closure, **style) for closure, style in CLOSURE_STYLES.items()
        ]
        return hv.Overlay([simulated, *theory]).opts(logy=log, xlim=(0, 1), ylim=(_LOG_FLOOR, 1.5), **FIGURE)

    def variant(self, frame: Frame) -> tuple[bool]:
        return (frame.view.log,)

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        self.show(frame.densities, plot, frame.view.log)
        text["pooled"] = f"{frame.replicas:,} simulations" if frame.replicas > 1 else "The simulation"

    def show(self, densities: Densities, plot: PlotPatch, log: bool) -> None:
        edges, width = densities.edges, densities.edges[1] - densities.edges[0]
        centres = edges[:-1] + width / 2
        floor = _LOG_FLOOR if log else 0.0
        # The bars' places and colours are sent only when they change, which halves a frame.
        layout = edges[0], edges[-1], len(edges), floor, *densities.theory
        if plot.figure or layout != self._layout:
            self._layout = layout
            left, right, bottom = (
                edges[:-1] + 0.05 * width,
                edges[1:] - 0.05 * width,
                np.full(len(centres), floor),
            )
            plot.put("simulated", left=left, right=right, bottom=bottom, top=bottom, color=centres.round(3))
            for closure in CLOSURE_STYLES:
                drawn = centres if closure in densities.theory else []
                plot.put(closure, x=drawn, y=drawn)
        plot.update("simulated", top=brief(np.maximum(densities.simulated, floor)))
        for closure, theory in densities.theory.items():
            plot.update(closure, y=brief(np.maximum(theory, floor / 10)))
        # The theory ends as a spike. On a linear axis it may leave the plot, or it would flatten the bars.
        tallest, spike = max(densities.simulated.max(), 1.2), np.max([*densities.theory.values()], initial=0)
        top = 2 * max(tallest, spike) if log else 1.04 * np.clip(spike, tallest, 2 * tallest)
        plot.limits((edges[0], edges[-1]), (floor, round_up(top)))


class DegreeClassPlot(HistogramPlot):
    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        if frame.degree_class:
            densities, degree, nodes = frame.degree_class
            self.show(densities, plot, frame.view.log)
            lumped = " or more" if degree == frame.scenario.lumping else ""
            text["degree_class"] = f"Degree {degree:,}{lumped} ({nodes:,} of the nodes)"
