"""What `simulate` returns."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import pandas as pd

from ..live.run import Run
from ..results.exports import node_columns, series_columns
from ..results.frame import View
from ..results.theory import caveats


class Result:
    """A finished run.

    Attributes:
        scenario, network: What was run.
        steps: How many steps it took.
        converged: False if `steps=` or the step limit stopped it first.
        opinions: Those after the last step, shaped `(replicas, nodes)`.
        notes: What was assumed about the network and the opinions.
    """

    def __init__(self, run: Run, nodes: list[Any]) -> None:
        self._run, self._nodes, self._last = run, nodes, run.frame(View())
        self.scenario, self.network = run.scenario, run.network
        self.steps, self.converged = run.t, run.ending == "converged"
        self.opinions = run.simulation.opinions
        outside = caveats(self.scenario, self.network)
        self.notes = (*self._last.notes, *([f"Outside the theory: {'; '.join(outside)}."] if outside else []))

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
