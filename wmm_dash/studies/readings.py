"""The values behind a study's figure, placed on its picture. `assets/scripts/studies.js` shows them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypedDict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..common.arrays import Floats

#: Places are whole numbers of these parts of the picture's width and height, from its top left.
_PARTS = 10_000
#: A figure with more values than this can be read only at some steps or bins, evenly spaced.
_MOST_VALUES = 10_000


@dataclass(frozen=True)
class Readings:
    """One panel's values. `y`, `cells` and each of `values` broadcast to `(rows, len(x))`.

    Attributes:
        x, y: Where the values are drawn, in the panel's data coordinates. A NaN in `y` has no reading.
        cells: The scenario of each value, as in the dataset.
        values: For each name, numbers and the half-widths of their 95% intervals, or NaN.
        columns: What each `x` is, if the cell does not say: a step, a bin.
        note: The same for the whole panel.
    """

    axes: Axes
    x: Floats
    y: Floats
    cells: np.ndarray
    values: Mapping[str, tuple[Floats, Floats | float]]
    columns: Sequence[str] = ()
    note: str = ""


class Chart(NamedTuple):
    figure: Figure
    panels: list[Readings]


class Row(TypedDict):
    """A curve, a histogram or a row of a map. `cells` has one number for each column, or one for all."""

    y: list[int | None]
    cells: list[int]
    values: list[list[str]]


class PlacedPanel(TypedDict):
    box: list[int]  # left, top, right, bottom
    x: list[int]
    columns: list[str]
    note: str
    names: list[str]
    rows: list[Row]


def placed(chart: Chart, cells: dict[str, int]) -> list[PlacedPanel]:
    """The readings of a chart. `cells` numbers scenarios, and gains any new ones."""
    count = sum(len(np.atleast_2d(panel.y)) * len(panel.x) for panel in chart.panels)
    return [_placed(chart.figure, panel, cells, math.ceil(count / _MOST_VALUES)) for panel in chart.panels]


def _placed(figure: Figure, panel: Readings, cells: dict[str, int], stride: int) -> PlacedPanel:
    def on_picture(transform: Any, x: Any, y: Any) -> Floats:
        points = (transform - figure.transFigure).transform(np.column_stack([x, y]))
        return np.round(_PARTS * np.array([points[:, 0], 1 - points[:, 1]]))

    def grid(values: Any) -> np.ndarray:
        return np.broadcast_to(values, (len(np.atleast_2d(panel.y)), len(panel.x)))[:, kept]

    panel.axes.get_xlim()  # Matplotlib fits the limits to the data only when it is asked for them
    # Where the columns are cells, all stay, so that each can be opened.
    kept = slice(None, None, max(stride, 1) if panel.columns else 1)
    x, rows = panel.x[kept], list[Row]()
    values = [(grid(value), grid(margin)) for value, margin in panel.values.values()]
    for row, (y, scenarios) in enumerate(zip(grid(panel.y), grid(panel.cells), strict=True)):
        if np.isfinite(y).any():
            numbers = [cells.setdefault(scenario, len(cells)) for scenario in scenarios]
            heights = on_picture(panel.axes.transData, x, y)[1]
            rows.append(
                {
                    "y": [int(height) if math.isfinite(height) else None for height in heights],
                    "cells": numbers[:1] if panel.columns else numbers,
                    "values": [list(map(_text, value[row], margin[row])) for value, margin in values],
                }
            )
    return {
        "box": on_picture(panel.axes.transAxes, [0, 1], [1, 0]).T.astype(int).ravel().tolist(),
        "x": on_picture(panel.axes.transData, x, np.zeros(len(x)))[0].astype(int).tolist(),
        "columns": list(panel.columns[kept]),
        "note": panel.note,
        "names": list(panel.values),
        "rows": rows,
    }


def _text(value: float, margin: float) -> str:
    if math.isnan(value):
        return "–"
    return f"{value:.3g} ± {margin:.2g}" if margin > 0 else f"{value:.3g}"
