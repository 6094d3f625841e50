"""What `simulate` returns."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..common.errors import InputError, quote
from ..common.parameters import Choice, Number
from ..live.run import Run
from ..results.colouring import ATTRIBUTE, WAYS
from ..results.drawing import finished_drawing
from ..results.exports import node_columns, series_columns
from ..results.frame import View
from .notes import notes_on

if TYPE_CHECKING:
    import holoviews as hv


class Result:
    """A finished run.

    Attributes:
        scenario, network: What was run.
        steps: How many steps it took.
        converged: False if `steps=` or the step limit stopped it first.
        opinions: Those after the last step, shaped `(replicas, nodes)`.
        notes: What was assumed about the network and the opinions, and what has not settled.
    """

    def __init__(self, run: Run, nodes: list[Any]) -> None:
        self._run, self._nodes, self._last = run, nodes, run.frame(View())
        self.scenario, self.network = run.scenario, run.network
        self.steps, self.converged = run.t, run.ending == "converged"
        self.opinions = run.simulation.opinions
        self.notes = notes_on(self._last)

    @cached_property
    def series(self) -> pd.DataFrame:
        """A row for each step from 0, with the columns of series.csv."""
        return pd.DataFrame(series_columns(self._last)).rename_axis("step")

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """The first replica after the last step: a row for each node, with the columns of nodes.csv."""
        # Tuples such as a grid's become a MultiIndex, as they do in a Series made from a dict.
        lengths = {len(node) if isinstance(node, tuple) else 0 for node in self._nodes}
        index = pd.Index(self._nodes, tupleize_cols=len(lengths) == 1)
        return pd.DataFrame(node_columns(self._last), index.rename("node") if index.nlevels == 1 else index)

    def plot(
        self,
        name: str = "histogram",
        step: int | None = None,
        *,
        log: bool = False,
        log_time: bool = False,
        zoom: bool = False,
        degree: int | None = None,
        colour: str = "opinion",
        replica: int = 1,
    ) -> hv.Overlay:
        """A HoloViews plot of the run as it stood at one step, for Bokeh or Matplotlib.

        Args:
            name: "histogram", "clusters", "error", "trajectories", "network", "correlation", "wasserstein",
                "degree_class", or for a cycle "strip".
            step: The last by default. An earlier one is replayed exactly.
            log: Put densities on a logarithmic axis.
            log_time: Put steps on a logarithmic axis.
            zoom: Show only the range of the middle 98% of the opinions, in the histogram.
            degree: "degree_class" shows the class nearest to this, or else the one with most nodes.
            colour: "network" goes by "opinion", "stretched", "cluster", "initial" or "attribute:" and a name.
            replica: Which one "network" shows, from 1.
        """
        from .notebook import prepare_notebook

        plot = self._plot(
            name, step, log=log, log_time=log_time, zoom=zoom, degree=degree, colour=colour, replica=replica
        )
        prepare_notebook()
        return plot

    def save_plot(
        self, name: str, path: str | os.PathLike[str], step: int | None = None, **options: Any
    ) -> None:
        """Write `plot(name, step, **options)` with its legend to an .svg, .pdf or 400 dpi .png file."""
        from ..plots.saving import FORMATS, figure_bytes

        file = Path(path).expanduser()
        if (file_format := file.suffix[1:].lower()) not in FORMATS:
            raise InputError(f"{quote(file.name)} must end in one of .{', .'.join(FORMATS)}")
        file.write_bytes(figure_bytes(self._plot(name, step, **options), file_format))

    def _plot(
        self,
        name: str,
        step: int | None,
        *,
        log: bool = False,
        log_time: bool = False,
        zoom: bool = False,
        degree: int | None = None,
        colour: str = "opinion",
        replica: int = 1,
    ) -> hv.Overlay:
        from ..plots.catalogue import PLOTS

        plot = PLOTS[Choice("name", "Plot", None, options=dict.fromkeys(PLOTS, "")).parse(name)]
        steps = Number("step", "Step", None, low=0, high=self.steps, whole=True)
        degrees = Number("degree", "Degree", None, low=0, high=self.network.size, whole=True)
        view = View(log=log, log_time=log_time, zoom=zoom)
        if name == "degree_class":
            view = replace(view, tab="theory", degree_class=None if degree is None else degrees.parse(degree))
        elif name == "network":
            ways = dict.fromkeys([*WAYS, *(ATTRIBUTE + key for key in self.network.attributes)], "")
            replicas = Number("replica", "Replica", 1, low=1, high=len(self.opinions), whole=True)
            way = Choice("colour", "Colour", None, options=ways).parse(colour)
            view = replace(view, tab="network", colour=way, replica=replicas.parse(replica))
        self._run.seek(self.steps if step is None else steps.parse(step))
        frame = self._run.frame(view)
        if name == "network":
            frame = replace(
                frame, drawing=finished_drawing(self.network), colouring=self._run.colouring(view)
            )
        overlay = plot(frame)
        if frame.degree_class:
            _, shown, size = frame.degree_class
            title = f"Degree {shown:,}: {size:,} of {self.network.size:,} nodes"
            for backend in ("bokeh", "matplotlib"):
                overlay.opts(backend=backend, title=title)
        return overlay

    def __repr__(self) -> str:
        last, scenario = self._last, self.scenario
        settings = {key: value for key, value in scenario.essentials().items() if key != "network"}
        if not scenario.uses_s:
            del settings["s"]
        mean, spread = last.series["mean"][-1], last.series["variance"][-1] ** 0.5
        lines = [
            f"Result: {'converged' if self.converged else 'stopped'} at step {self.steps:,}",
            f"network   {self.network!r}",
            "settings  " + ", ".join(f"{key}={value!r}" for key, value in settings.items()),
            f"opinions  mean {mean:.4g}, spread {spread:.4g}, replicas {last.replicas:,}",
            f"clusters  {last.clusters.statistics['clusters']:,} in the first replica",
            *(f"note      {note}" for note in self.notes),
        ]
        return "\n  ".join(lines)
