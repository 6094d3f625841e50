"""The density from which initial opinions are drawn."""

import numpy as np

from ..dynamics.mixture import BetaMixture
from .chart import BY_OPINION, Axis, Chart, Layer, Reading

_BARS = Layer(
    "mixture",
    "bars",
    ("left", "bottom", "right", "top", "opinion"),
    BY_OPINION,
    hover=(Reading("Opinion", "left", "right"), Reading("Density", "top")),
    hover_above=True,
)


def mixture(initial: BetaMixture) -> Chart:
    edges = np.linspace(0, 1, 101)
    left, right, heights = edges[:-1], edges[1:], np.diff(initial.cdf(edges)) / np.diff(edges)
    return Chart.of(
        (Axis("Opinion"), (0, 1)),
        (Axis("Density"), (0, 1.1 * heights.max())),
        (_BARS, left, 0 * heights, right, heights, (left + right) / 2),
    )
