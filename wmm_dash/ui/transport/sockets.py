"""What the sockets of the pages and of the students share: who may connect, and how frames are paced."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.web import HTTPError
from tornado.websocket import WebSocketClosedError, WebSocketHandler

_UNCONFIRMED_FRAMES = 3


@dataclass
class FrameWindow:
    """Counts frames. The browser confirms every second one that it has drawn, so a slow one is skipped.

    Attributes:
        stale: There is news that no frame has carried yet.
    """

    stale: bool = False
    _sent: int = 0
    _drawn: int = 0

    @property
    def due(self) -> bool:
        return self.stale and self._sent - self._drawn < _UNCONFIRMED_FRAMES

    def next_number(self) -> int:
        self._sent += 1
        return self._sent

    def confirm(self, number: int) -> None:
        self._drawn = min(number, self._sent)


class FrameSocket(AuthRequestHandler, WebSocketHandler):
    """A plain WebSocket that asks for the same sign-in and origins as Bokeh's."""

    def admits(self) -> bool:
        """Whether this request, from someone who is signed in, may connect."""
        raise NotImplementedError

    async def prepare(self) -> None:
        await AuthRequestHandler.prepare(self)
        if not (self.current_user and self.admits()):
            raise HTTPError(403)

    def check_origin(self, origin: str) -> bool:
        return check_allowlist(urlsplit(origin).netloc.lower(), cast(Any, self.application).websocket_origins)

    def open(self, *arguments: Any, **named: Any) -> None:
        self.set_nodelay(True)  # Nagle's algorithm would hold a frame for up to 40 ms

    def send(self, frame: str) -> None:
        """Write a frame. If the page has just gone, that is no fault."""
        with suppress(WebSocketClosedError):
            self.write_message(frame).add_done_callback(lambda done: done.cancelled() or done.exception())
