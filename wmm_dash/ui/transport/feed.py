"""The channel that carries frames to the browser.

Redrawing a HoloViews plot costs the server tens of milliseconds, and Bokeh sends a message for each
property that changes. So a frame is instead one message, which `assets/scripts/page.js` writes into the data
sources and ranges that HoloViews made, and into the page's text. The browser confirms every
second frame once it has drawn it. A slow viewer is therefore skipped, and no queue builds up.
"""

import asyncio
import base64
import gzip
import io
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from bokeh.core.properties import String
from bokeh.document import Document
from bokeh.model import DataModel
from bokeh.models import CustomJS
from numpy.typing import ArrayLike
from panel.io.state import set_curdoc

from ...common.arrays import Floats
from .lane import Lane

UNCONFIRMED_FRAMES = 3


class Channel(DataModel):
    """Carries the browser's requests, which may change widgets and so go Bokeh's way."""

    request = String()


@dataclass
class PlotPatch:
    """The changes to one plot. Layers are addressed by the names of their data sources."""

    figure: dict[str, Any] | None = None
    replaced: dict[str, dict[str, ArrayLike]] = field(default_factory=dict)
    updated: dict[str, dict[str, ArrayLike]] = field(default_factory=dict)
    extended: dict[str, dict[str, ArrayLike]] = field(default_factory=dict)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)

    def put(self, layer: str, **columns: Any) -> None:
        self.replaced[layer] = columns

    def update(self, layer: str, **columns: ArrayLike) -> None:
        """Replace some columns and keep the others."""
        self.updated[layer] = columns

    def extend(self, layer: str, start: int, **columns: ArrayLike) -> None:
        """Add the steps from `start` on, to each line if a column holds lines. Step 0 starts afresh."""
        (self.extended if start else self.replaced)[layer] = columns

    def limits(self, x: tuple[float, float], y: tuple[float, float]) -> None:
        self.ranges = {"x_range": x, "y_range": y}


def picture(values: Floats) -> dict[str, Any]:
    """A two-dimensional array, as an entry of an image layer's column."""
    return {"shape": values.shape, "values": values.ravel()}


@dataclass
class Patch:
    """The changes that make up one frame, for the elements with these `data-plot` and `data-text` names.

    Text is never read as markup. `markup` must come from a template that escapes its values.
    """

    plots: dict[str, PlotPatch] = field(default_factory=dict)
    text: dict[str, str] = field(default_factory=dict)
    markup: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)

    def to_json(self, number: int) -> str:
        return as_json(vars(self) | {"number": number})


def as_json(content: Any) -> str:
    """Compact JSON of anything that a patch holds."""

    def plain(value: Any) -> Any:
        return vars(value) if isinstance(value, PlotPatch) else value.tolist()

    return json.dumps(content, default=plain, separators=(",", ":"))


class Feed:
    """Calls `draw` on the event loop when there is news and the browser is ready for it."""

    def __init__(self, document: Document, draw: Callable[[Patch], None]) -> None:
        self._document: Document | None = document
        self._lane: Lane | None = None
        self._loop = asyncio.get_running_loop()
        self._draw = draw
        self._handlers: dict[str, Callable[[Any], None]] = {}
        self._sent = self._drawn = 0
        self._next = Patch()
        self._text: dict[str, str] = {}
        self._stale = self._queued = False
        channel = Channel(name="channel")
        channel.on_change("request", lambda attr, old, new: self._handle(new))
        document.js_on_event("document_ready", CustomJS(args={"channel": channel}, code="wmm.join(channel)"))
        # Bokeh's own reconnection would miss the lost frames; the page reloads and replays instead.
        document.config.reconnect_session = document.config.notify_connection_status = False
        document.js_on_event("connection_lost", CustomJS(code="wmm.reconnect()"))
        # So no page comes back to its session, which can end without the usual wait.
        document.on_event("connection_lost", lambda _: document.session_context.session.request_expiration())
        document.add_root(channel)

    def on(self, request: str, handler: Callable[[Any], None]) -> None:
        """Handle `wmm.request(request, value)` from the browser."""
        self._handlers[request] = handler

    def notify(self) -> None:
        """Say that there is something new to draw. Safe from any thread."""
        self._stale = True
        if not self._queued:
            self._queued = True
            self.soon(self._dequeue)

    def tell(self, name: str, text: str) -> None:
        """Put text on the page with the next frame."""
        self._next.text[name] = text
        self._text.pop(name, None)  # it may be an instruction that has been given before
        self.notify()

    def send_file(self, name: str, pieces: Iterable[str | bytes]) -> None:
        """Have the browser save a file. Safe from any thread, which then does the packing."""
        with gzip.open(packed := io.BytesIO(), "wb", compresslevel=1) as file, io.BufferedWriter(file) as out:
            out.writelines(p.encode(errors="replace") if isinstance(p, str) else p for p in pieces)
        content = base64.b64encode(packed.getvalue()).decode()

        def attach() -> None:
            self._next.files[name] = content
            self.notify()

        self.soon(attach)

    def soon(self, callback: Callable[[], None]) -> None:
        """Call back on the event loop, unless the page has closed. Safe from any thread."""

        def call() -> None:
            if self._document:
                with set_curdoc(self._document):  # lets Panel send any change of a widget at once
                    callback()

        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(call)

    def close(self) -> None:
        self._document = self._lane = None

    def _handle(self, request: str) -> None:
        if self._document and not self._lane:
            self._lane = Lane.of(self._document, self._confirmed)
            self.notify()
        _, name, value = json.loads(request)
        if handler := self._handlers.get(name):
            handler(value)

    def _confirmed(self, number: int) -> None:
        self._drawn = number
        if self._stale:
            self.notify()

    def _dequeue(self) -> None:
        self._queued = False
        if not self._stale or not self._lane or self._sent - self._drawn >= UNCONFIRMED_FRAMES:
            return
        self._stale = False
        patch, self._next = self._next, Patch()
        self._draw(patch)
        patch.text = {key: value for key, value in patch.text.items() if self._text.get(key) != value}
        patch.markup = {key: html for key, html in patch.markup.items() if self._text.get(key) != html}
        if patch.text or patch.plots or patch.markup or patch.files:
            self._text |= patch.text | patch.markup
            self._sent += 1
            self._lane.send(patch.to_json(self._sent))
