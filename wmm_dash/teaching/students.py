"""The routes under /class. They are plain Tornado, because a Panel session each would cost too much."""

import logging
from http import HTTPStatus
from typing import Any
from urllib.parse import quote, urlencode

from bokeh import __version__ as bokeh_version
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.web import authenticated

from ..common.resources import templates
from ..ui.transport.sockets import FrameSocket, FrameWindow, Refusal
from .following import Student
from .rooms import Rooms, plain_code

_log = logging.getLogger(__name__)


class StudentPage(AuthRequestHandler):
    """It is the same whether or not the code is right: its socket finds that out, and keeps trying."""

    def get(self) -> None:
        # Older links say `code`, which sign-in through OAuth would take for its own.
        if code := self.get_argument("code", ""):
            self.redirect(f"class?{urlencode({'room': code})}")
        else:
            self._show()

    @authenticated
    def _show(self) -> None:
        code, key = plain_code(self.get_argument("room", "")), self.get_argument("key", "")
        self.set_header("Cache-Control", "no-store")
        page = templates().get_template("student.html")
        self.finish(page.render(code=code, key=key, bokeh_version=bokeh_version))


class TeacherLink(AuthRequestHandler):
    """Leads from a teacher's private link to their room's run. The page reads the secret in its address."""

    def initialize(self, rooms: Rooms) -> None:
        self._rooms = rooms

    @authenticated
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        if room := self._rooms.of_teacher(secret := self.get_argument("secret", "")):
            self.redirect(f"../?{room.record.query}#teach={quote(secret)}")
        else:
            self.set_status(404)
            self.finish(templates().get_template("class_ended.html").render())


class StudentSocket(FrameSocket):
    """A student can confirm frames and answer a poll, and nothing else."""

    _student: Student | None = None

    def initialize(self, rooms: Rooms) -> None:
        self._rooms, self._window = rooms, FrameWindow()

    def admit(self) -> None:
        code = self.get_argument("room", "") or self.get_argument("code", "")
        if not code:
            raise Refusal("Name a class.", HTTPStatus.FORBIDDEN)
        key, token, address = (
            self.get_argument("key", ""),
            self.get_argument("member", ""),
            self.request.remote_ip or "",
        )
        try:
            self._room, self._member = self._rooms.join(code, address, key=key, token=token)
        except Refusal as refusal:
            if not self.get_argument("again", ""):
                _log.info("Refused a student from %s: %s", address, refusal)
            raise

    def handle(self, name: str, value: Any) -> None:
        if name == "drawn":
            self._window.confirm(value)
            self._send_if_due()
        elif name == "ready" and not self._student:
            self._student = Student(self._room, self._member)
            self._room.arrive(self._member, self)
            self.notify()
        elif name == "answer" and self._student:
            self._student.answer(value)
            self.notify()

    def closed(self) -> None:
        if self._student:
            self._room.leave(self._member, self)

    def notify(self) -> None:
        self._window.stale = True
        self._send_if_due()

    def _send_if_due(self) -> None:
        if self._student and self._window.due:
            self._window.stale = False
            self.send(self._student.frame(self._window.next_number()))
