"""What the plots against time share: the step axis and the marks where s changed."""

import holoviews as hv
from bokeh.models import BasicTicker

from ...plots.palette import NEUTRAL
from ...results.frame import Frame
from ...scenario.interventions import timeline
from ..transport.messages import PlotPatch
from .base import FIGURE, layer, round_up


def with_time_axis(layers: hv.Overlay, quantity: str, **options: object) -> hv.Overlay:
    marks = layer(
        hv.Segments([], ["x0", "y0", "x1", "y1"]), "marks", color=NEUTRAL, line_dash="dotted", line_width=2
    )
    labels = layer(
        hv.Labels([], ["x", "y"], "text"),
        "labels",
        text_color=NEUTRAL,
        text_font_size="12px",
        text_font_style="bold",
        text_align="left",
        text_baseline="top",
    )
    whole_steps = BasicTicker(min_interval=1, num_minor_ticks=0)
    return (layers * marks * labels).opts(
        xlabel="Step", ylabel=quantity, xlim=(0, 10), xticks=whole_steps, **options, **FIGURE
    )


def fill_time_axis(frame: Frame, plot: PlotPatch, low: float, high: float) -> float:
    """Set the ranges, mark each change of s and each intervention, and return where the step axis ends."""
    end = round_up(max(frame.t, 10))
    labels = {step: f" s = {s:g}" for step, s in frame.scenario.s_changes if frame.scenario.uses_s}
    for step, action, *_ in timeline(frame.scenario):
        labels[step] = f"{labels.get(step, '')} {action}"
    changes = [(step, label) for step, label in labels.items() if step <= end]
    steps, count = [step for step, _ in changes], len(changes)
    plot.put("marks", x0=steps, x1=steps, y0=[low] * count, y1=[high] * count)
    plot.put("labels", x=steps, y=[high] * count, text=[label for _, label in changes])
    plot.limits((0, end), (low, high))
    return end
