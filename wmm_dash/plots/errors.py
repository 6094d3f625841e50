"""The distance between each theory and the simulation, against time."""

from functools import cache
from typing import Any

import numpy as np

from ..results.frame import Frame
from .chart import Axis, Chart, Layer, Reading
from .palette import CLOSURE_COLOURS
from .theories import NAMES, theory_line
from .time_axis import STEP, over_time, step_limits, steps

_FINEST_DISTANCE = 1e-4
_NO_THEORY = Layer("none", "line", ("step", "distance"), alpha=0, legend="There is no theory for this run")
_FLOOR = Layer(
    "floor",
    "line",
    ("step", "floor"),
    dash="dashed",
    size=2,
    legend="Noise floor",
    hover=(Reading("Noise floor", "floor"),),
)


def rmse(frame: Frame) -> Chart:
    # No RMSE can pass that of two densities which each fill one bin, a different one.
    limits = frame.noise_floor / 3, 1.5 * (2 * frame.scenario.bins) ** 0.5
    floor = _FLOOR, np.array(step_limits(frame)), np.full(2, frame.noise_floor)
    return over_time(frame, (Axis("RMSE", log=True), limits), floor, *_curves(frame, "rmse"))


def wasserstein(frame: Frame) -> Chart:
    axis = Axis("Wasserstein-1", log=True), (_FINEST_DISTANCE, 1)
    # A logarithmic axis needs a value, even where there is no theory.
    nothing = _NO_THEORY, np.array(step_limits(frame)[:1]), np.ones(1)
    return over_time(frame, axis, *_curves(frame, "wasserstein") or [nothing])


def _curves(frame: Frame, measure: str) -> list[Any]:
    closures = tuple(frame.densities.theory)
    columns = {"step": steps(frame)} | {name: frame.series[f"{measure}_{name}"] for name in closures}
    return [
        (layer, *(columns[name][0 if layer.grows else -1 :] for name in layer.columns))
        for layer in _layers(closures)
    ]


@cache
def _layers(closures: tuple[str, ...]) -> list[Layer]:
    """The first closure's line carries one tooltip for them all. A dot marks each newest value."""
    hover = (STEP, *(Reading(NAMES[closure], closure) for closure in closures))
    lines = [
        theory_line(name, ("step", name), grows=True)
        if number
        else theory_line(name, ("step", *closures), grows=True, hover=hover, hover_above=True)
        for number, name in enumerate(closures)
    ]
    dots = [
        Layer(f"{name} now", "dots", ("step", name), CLOSURE_COLOURS[name], 9, hover=(STEP, reading))
        for name, reading in zip(closures, hover[1:], strict=True)
    ]
    return lines + dots
