"""A lane for frames on the socket that Bokeh holds to a page.

Bokeh's protocol takes three writes and the document's lock for each message, and answers each one that it
receives. For a class, that was a quarter of the server's work. A message in the lane is a single write that
begins with `MARK`, as none of Bokeh's do, so each end takes it out before Bokeh looks.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bokeh.document import Document
from tornado.websocket import WebSocketClosedError, WebSocketHandler

MARK = "~"
_CONFIRMATION = re.compile(MARK + r"(\d{1,18})")


@dataclass(frozen=True)
class Lane:
    _socket: WebSocketHandler

    @staticmethod
    def of(document: Document, confirm: Callable[[int], None]) -> "Lane | None":
        """The lane to a page, unless that has gone already. `confirm` hears which frames it has drawn."""
        connection = next(iter(document.session_context.session._subscribed_connections), None)
        if connection is None:
            return None
        socket = connection._socket
        socket.set_nodelay(True)  # Nagle's algorithm would hold a frame for up to 40 ms
        read, close = socket.on_message, socket.on_close

        # Bokeh detaches a connection as soon as a ping fails, and then fails on whatever was still to come.
        async def to_bokeh(message: str | bytes) -> None:
            if connection._session is not None:
                await read(message)

        def on_close() -> None:
            if connection._session is not None:
                close()

        def on_message(message: str | bytes) -> Any:
            confirmed = isinstance(message, str) and _CONFIRMATION.fullmatch(message)
            return confirm(int(confirmed[1])) if confirmed else to_bokeh(message)

        socket.on_message, socket.on_close = on_message, on_close
        return Lane(socket)

    def send(self, frame: str) -> None:
        """Write a frame. If the page has just gone, that is no fault."""
        with suppress(WebSocketClosedError):
            written = WebSocketHandler.write_message(self._socket, MARK + frame)
            written.add_done_callback(lambda done: done.cancelled() or done.exception())
