"""The channel that carries frames to the browser.

Redrawing a HoloViews plot costs the server tens of milliseconds, and Bokeh sends a message for each
property that changes. So a frame is instead one message, which `assets/page.js` writes into the data
sources and ranges that HoloViews made, and into the page's text. The browser confirms each frame
once it has drawn it. A slow viewer is therefore skipped, and no queue builds up.
"""

import asyncio
import json
from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.core.properties import Int, String
from bokeh.document import Document
from bokeh.model import DataModel
from bokeh.models import CustomJS

_UNCONFIRMED_FRAMES = 2


class Channel(DataModel):
    """`frame` goes to the browser. `drawn` and `request` come back."""

    frame = String()
    drawn = Int(-1)
    request = String()


class Patch:
    """The changes that make up one frame."""

    def __init__(self) -> None:
        #: Model id -> new property values.
        self.set: dict[str, dict[str, Any]] = {}
        #: Data source id -> rows to add to each column. A column of lists has each list extended.
        self.append: dict[str, dict[str, Any]] = {}
        #: Text for the elements whose `data-text` attribute is the key. It is never read as markup.
        self.text: dict[str, str] = {}


class Feed:
    """Calls `draw` on the event loop when there is news and the browser is ready for it."""

    def __init__(self, document: Document, draw: Callable[[Patch], None]) -> None:
        self._document: Document | None = document
        self._loop = asyncio.get_running_loop()
        self._draw = draw
        self._handlers: dict[str, Callable[[Any], None]] = {}
        self._sent = 0
        self._text: dict[str, str] = {}
        self._stale = self._queued = False
        self._channel = Channel(name="channel")
        self._channel.js_on_change("frame", CustomJS(code="wmm.receive(cb_obj.frame)"))
        self._channel.on_change("drawn", lambda attr, old, new: self._flush())
        self._channel.on_change("request", lambda attr, old, new: self._handle(new))
        document.js_on_event(
            "document_ready", CustomJS(args={"channel": self._channel}, code="wmm.start(channel)")
        )
        document.add_root(self._channel)

    def on(self, request: str, handler: Callable[[Any], None]) -> None:
        """Handle `wmm.request(request, value)` from the browser."""
        self._handlers[request] = handler

    def notify(self) -> None:
        """Say that there is something new to draw. Safe from any thread."""
        self._stale = True
        if not self._queued:
            self._queued = True
            self.soon(self._dequeue)

    def soon(self, callback: Callable[[], None]) -> None:
        """Call back on the event loop, unless the page has closed. Safe from any thread."""

        def schedule() -> None:
            if self._document:
                self._document.add_next_tick_callback(callback)

        # Bokeh swaps a global "current document" while it adds a callback, so only the loop may do that.
        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(schedule)

    def close(self) -> None:
        self._document = None

    def _handle(self, request: str) -> None:
        _, name, value = json.loads(request)
        self._handlers[name](value)

    def _dequeue(self) -> None:
        self._queued = False
        self._flush()

    def _flush(self) -> None:
        drawn = self._channel.drawn
        if not self._stale or drawn < 0 or self._sent - drawn >= _UNCONFIRMED_FRAMES:
            return
        self._stale = False
        patch = Patch()
        self._draw(patch)
        text = {key: value for key, value in patch.text.items() if self._text.get(key) != value}
        if text or patch.set or patch.append:
            self._text |= text
            self._sent += 1
            message = {"number": self._sent, "set": patch.set, "append": patch.append, "text": text}
            self._channel.frame = json.dumps(message, default=np.ndarray.tolist, separators=(",", ":"))
