"""The students' page and socket. They are plain Tornado, because a Panel session each would cost too much."""

import json
import logging
from typing import Any, cast
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from markupsafe import Markup
from tornado.web import HTTPError, authenticated
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from ..common.errors import InputError
from ..common.resources import templates
from ..dynamics.settings import OPINION
from ..ui.transport.feed import UNCONFIRMED_FRAMES
from .following import message
from .rooms import MOST_STUDENTS, Room, Rooms

_log = logging.getLogger(__name__)


class _InRooms(AuthRequestHandler):
    def initialize(self, rooms: Rooms) -> None:
        self.rooms = rooms

    def join(self) -> Room:
        try:
            return self.rooms.join(self.get_argument("code", ""), self.request.remote_ip)
        except InputError as error:
            _log.info("Refused a student from %s: %s", self.request.remote_ip, error)
            raise


class StudentPage(_InRooms):
    @authenticated
    def get(self) -> None:
        room, problem = None, ""
        try:
            room = self.join() if self.get_argument("code", "") else None
        except InputError as error:
            problem = str(error)
        if room and len(room.followers) >= MOST_STUDENTS:
            room, problem = None, f"This class is full, with {MOST_STUDENTS} students."
        script = Markup('<script src="static/js/bokeh.min.js"></script>' if room else "")
        self.set_header("Cache-Control", "no-store")
        self.finish(
            templates().get_template("student.html").render(room=room, problem=problem, bokeh_js=script)
        )


class StudentSocket(_InRooms, WebSocketHandler):
    """A student can confirm frames and answer a poll, and nothing else."""

    async def prepare(self) -> None:
        await AuthRequestHandler.prepare(self)
        try:
            self._room = self.join() if self.current_user else None
        except InputError:
            self._room = None
        if self._room is None or len(self._room.followers) >= MOST_STUDENTS:
            raise HTTPError(403)
        self._student, self._sent, self._drawn = "", 0, 0
        self._stale = self._has_figure = False

    def check_origin(self, origin: str) -> bool:
        return check_allowlist(urlsplit(origin).netloc.lower(), cast(Any, self.application).websocket_origins)

    def open(self, *arguments: Any, **named: Any) -> None:
        self.set_nodelay(True)

    def on_message(self, text: str | bytes) -> None:
        assert self._room
        try:
            request = json.loads(text)
            if isinstance(request, int):
                self._drawn = request
                self._send(self._stale)
            elif request[1] == "ready" and not self._student:
                self._student = str(request[2]["visitor"])[:100]
                self._room.followers.add(self._send)
                self._room.on_change()
                self._send()
            elif request[1] == "answer" and self._student:
                self._room.answer(self._student, OPINION.parse(request[2]))
                self._send()
        except (ValueError, LookupError, TypeError, RecursionError):
            self.close()

    def on_close(self) -> None:
        if self._room:
            self._room.followers.discard(self._send)
            self._room.on_change()

    def _send(self, news: bool = True) -> None:
        self._stale = news
        if not news or self._room is None or self._sent - self._drawn >= UNCONFIRMED_FRAMES:
            return
        self._stale, self._sent = False, self._sent + 1
        try:
            self.write_message(message(self._room, self._student, self._sent, not self._has_figure))
        except WebSocketClosedError:
            self.on_close()
        self._has_figure = self._room.status.frame is not None
