"""The network with its nodes coloured by opinion, and a cycle's nodes against time."""

from typing import Any

import numpy as np

from ..common.errors import InputError
from ..results.drawing import NOTHING_YET
from ..results.frame import Frame
from .chart import BY_OPINION, Axis, Chart, Layer, Reading
from .palette import HIGHLIGHT

_STRIP_STEPS = 40
_MOST_HEARD = 200
#: A dot's diameter, for up to so many nodes.
_DOTS = ((200, 14), (1000, 8), (3000, 5), (np.inf, 3))
_SEGMENT = ("x0", "y0", "x1", "y1")
_OPINION = Reading("Opinion", "opinion")
_NODE = Reading("Node", "node", kind="text")
_PICTURE = Layer("picture", "picture", ("opinion", "x", "y", "dw", "dh"), BY_OPINION, hover=(_OPINION,))
_HEARD = Layer("heard", "segments", _SEGMENT, HIGHLIGHT, 1.5)


def network(frame: Frame) -> Chart:
    drawing = frame.drawing or NOTHING_YET
    opinions, positions = frame.opinions[drawing.nodes], drawing.positions
    dot = next(size for most, size in _DOTS if frame.network.size <= most)
    layers: list[Any]
    if drawing.side:
        layers = [(_PICTURE, opinions.reshape(drawing.side, -1), *_rectangle(-1, -1, 2, 2))]
    else:
        edges = Layer("edges", "segments", _SEGMENT, alpha=0.2 if dot < 8 else 0.45)
        nodes = Layer(
            "nodes", "dots", ("x", "y", "opinion", "node"), BY_OPINION, dot, hover=(_NODE, _OPINION)
        )
        layers = [(edges, *drawing.segments), (nodes, *positions.T, opinions, drawing.labels)]
    chosen = heard = positions[:0]
    if frame.inspected:
        chosen = positions[drawing.nodes == frame.inspected.node]
        heard = positions[np.isin(drawing.nodes, frame.inspected.neighbours)][: _MOST_HEARD * len(chosen)]
    return Chart.of(
        (Axis(), (-1.05, 1.05)),
        (Axis(), (-1.05, 1.05)),
        *layers,
        (_HEARD, *chosen.repeat(len(heard), axis=0).T, *heard.T),
        (Layer("chosen", "rings", ("x", "y"), HIGHLIGHT, dot + 10), *chosen.T),
        colour_bar="Opinion",
    )


def strip(frame: Frame) -> Chart:
    rows = frame.series["strip"][-_STRIP_STEPS:]
    if not rows.size:
        raise InputError("only a cycle's nodes can be drawn in a row against time")
    first, (steps, nodes) = frame.t + 1 - len(rows), rows.shape
    return Chart.of(
        (Axis("Node along the cycle", whole=True), (-0.5, nodes - 0.5)),
        (Axis("Step", whole=True), (first - 0.5, first + _STRIP_STEPS - 0.5)),
        (_PICTURE, rows, *_rectangle(-0.5, first - 0.5, nodes, steps)),
        colour_bar="Opinion",
    )


def _rectangle(*x_y_width_height: float) -> Any:
    return np.array(x_y_width_height, float)[:, None]
