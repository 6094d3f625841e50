"""Lets plots and widgets show in a notebook with no setting up, and with nothing from the internet."""

import sys
from typing import Any

import holoviews as hv
import panel as pn

#: The cells whose output holds the scripts, each with the execution that put them there.
_carriers: dict[str | None, int] = {}


def prepare_notebook() -> None:
    """Send the browser Bokeh's and Panel's scripts, if this is a notebook that lacks them.

    They are several megabytes, and are saved as output of the cell that is running. So only one cell gets
    them, and gets them again when it is run again, which clears its output.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel") or (pn.state.curdoc and pn.state.curdoc.session_context):
        return
    assert shell
    cell = shell.kernel.get_parent().get("metadata", {}).get("cellId")
    if _carriers and (cell is None or _carriers.get(cell) in (None, shell.execution_count)):
        return
    _carriers[cell] = shell.execution_count
    backend = hv.Store.current_backend
    pn.extension(inline=True)
    hv.extension("bokeh", inline=True, logo=False)
    hv.Store.set_current_backend(backend)
    for kind in (hv.Overlay, hv.Layout):
        hv.Store.set_display_hook("html+js", kind, _display)


def _display(plot: Any) -> Any:
    """HoloViews' own display fetches Panel's style sheets from the internet. Panel's has them inline."""
    from holoviews.ipython import pprint_display

    if hv.Store.current_backend != "bokeh":
        return pprint_display(plot)
    return sys.modules["IPython"].get_ipython().display_formatter.format(pn.pane.HoloViews(plot))
