"""The opinions of some nodes, against time."""

import numpy as np

from ..results.frame import Frame
from .chart import BY_OPINION, Axis, Chart, Layer, Reading
from .time_axis import STEP, over_time, steps

#: A node keeps the colour of its first `opinion`; `held` is what it holds at each step.
_COLUMNS = ("step", "held", "opinion", "node")
_HOVER = (Reading("Node", "node", kind="text"), STEP, Reading("Opinion", "held"))
_LEGEND = "A node, coloured by its start"
_PATHS = Layer("paths", "lines", _COLUMNS, BY_OPINION, legend=_LEGEND, hover=_HOVER, grows=True)
_NOW = Layer("now", "dots", _COLUMNS, BY_OPINION, 5, hover=_HOVER)


def trajectories(frame: Frame) -> Chart:
    held, labels = frame.series["traced"].T, frame.traced_labels
    x = np.broadcast_to(steps(frame), held.shape)
    return over_time(
        frame,
        (Axis("Opinion"), (-0.02, 1.02)),
        (_PATHS, x, held, held[:, 0], labels),
        (_NOW, x[:, -1], held[:, -1], held[:, 0], labels),
    )
