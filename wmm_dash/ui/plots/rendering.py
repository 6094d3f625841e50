"""Turns a plot's declaration into a figure that the browser can embed.

That takes HoloViews a quarter of a second, during which no viewer gets a frame. So each figure is kept in
memory for all pages, and on disk for later launches.
"""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import bokeh
import holoviews as hv
from bokeh.document import Document

from ...common.storage import cache_folder, replacing
from ...plots import palette


@cache
def rendered(declare: Callable[..., hv.Overlay], variant: tuple[Any, ...]) -> dict[str, Any]:
    """The figure of `declare(*variant)`, as `Bokeh.embed.embed_item` takes it."""
    path = cache_folder() / "figures" / f"{'-'.join([declare.__qualname__, *map(str, variant)])}.json"
    with suppress(OSError, ValueError, LookupError, TypeError):
        if (kept := json.loads(path.read_bytes()))["made_by"] == _makers():
            return kept["figure"]
    figure = _render(declare(*variant))
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial:
            partial.write_text(json.dumps({"made_by": _makers(), "figure": figure}))
    return figure


def _render(plot: hv.Overlay) -> dict[str, Any]:
    # Bokeh's own json_item would copy in the callbacks of whichever page happens to be current.
    document = Document()
    figure = hv.renderer("bokeh").get_plot(plot, doc=document).state
    document.add_root(figure)
    return {"root_id": figure.id, "doc": document.to_json(deferred=False) | {"defs": []}}


@cache
def _makers() -> str:
    """A checksum of all that decides how a figure comes out."""
    digest = hashlib.sha256(f"{bokeh.__version__} {hv.__version__}".encode())
    for source in (Path(palette.__file__), *sorted(Path(__file__).parent.glob("*.py"))):
        digest.update(source.read_bytes())
    return digest.hexdigest()
