"""What `fit` returns."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.errors import InputError, quote
from ..common.parameters import Choice
from ..fitting.exports import summary
from ..fitting.result import Fit

if TYPE_CHECKING:
    import holoviews as hv


class FitResult(Fit):
    __doc__ = Fit.__doc__

    def __repr__(self) -> str:
        return summary(self)

    def plot(self, name: str = "errors", rule: str | None = None) -> hv.Overlay:
        """A HoloViews plot, for Bokeh or Matplotlib.

        Args:
            name: "errors" with their intervals; "moves", each against its pull; or "rounds", the observed
                answers beside simulated ones.
            rule: The one to show. By default it is the best.
        """
        from .notebook import prepare_notebook

        plot = self._plot(name, rule)
        prepare_notebook()
        return plot

    def save_plot(self, name: str, path: str | os.PathLike[str], rule: str | None = None) -> None:
        """Write `plot(name, rule)` with its legend to an .svg, .pdf or 400 dpi .png file."""
        from ..plots.saving import FORMATS, figure_bytes

        file = Path(path).expanduser()
        if (file_format := file.suffix[1:].lower()) not in FORMATS:
            raise InputError(f"{quote(file.name)} must end in one of .{', .'.join(FORMATS)}")
        file.write_bytes(figure_bytes(self._plot(name, rule), file_format))

    def _plot(self, name: str, rule: str | None) -> hv.Overlay:
        from ..plots.catalogue import drawn
        from ..plots.fits import FIT_PLOTS

        chart = FIT_PLOTS[Choice("name", "Plot", None, options=dict.fromkeys(FIT_PLOTS, "")).parse(name)]
        rules = Choice("rule", "Rule", None, options=dict.fromkeys(self.moving_rules, ""))
        return drawn(chart(self, rules.parse(rule or self.favourite)))
