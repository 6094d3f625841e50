"""Figures as files for print."""

import io
import threading
from typing import Any

import matplotlib
from matplotlib.figure import Figure

FORMATS = ("svg", "pdf", "png")
_DOTS_PER_INCH = 400
#: Text stays editable in a drawing program, and journals accept the fonts.
_SETTINGS = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "wmm-dash"}
#: Without a date, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
#: Matplotlib's settings belong to the whole process.
_drawing = threading.RLock()


def save_bytes(figure: Figure, file_format: str, **options: Any) -> bytes:
    """A Matplotlib figure in one of `FORMATS`."""
    with _drawing, matplotlib.rc_context(_SETTINGS):
        metadata = _METADATA[file_format]
        figure.savefig(
            file := io.BytesIO(), format=file_format, dpi=_DOTS_PER_INCH, metadata=metadata, **options
        )
    return file.getvalue()


def figure_bytes(plot: Any, file_format: str) -> bytes:
    """A HoloViews plot in one of `FORMATS`, with its legend."""
    import holoviews as hv

    # A figure of our own keeps pyplot, and so any window system, out of a server's threads.
    figure = Figure((5, 5))
    with _drawing:
        hv.renderer("matplotlib").get_plot(plot, fig=figure, axis=figure.add_subplot())
        return save_bytes(figure, file_format, bbox_inches="tight")
