"""The students' page and socket. They are plain Tornado, because a Panel session each would cost too much."""

import logging

from bokeh.server.views.auth_request_handler import AuthRequestHandler
from markupsafe import Markup
from tornado.web import authenticated

from ..common.errors import InputError
from ..common.resources import templates
from ..dynamics.settings import OPINION
from ..plots.chart import Chart
from ..ui.transport.messages import read_request
from ..ui.transport.sockets import FrameSocket, FrameWindow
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


class StudentSocket(_InRooms, FrameSocket):
    """A student can confirm frames and answer a poll, and nothing else."""

    _following = False

    def admits(self) -> bool:
        self._student, self._window = "", FrameWindow()
        self._shown: Chart | None = None
        try:
            self._room = self.join()
        except InputError:
            return False
        return len(self._room.followers) < MOST_STUDENTS

    def on_message(self, text: str | bytes) -> None:
        try:
            name, value = read_request(text)
            if name == "drawn":
                self._window.confirm(value)
                self._send_if_due()
            elif name == "ready" and not self._following:
                self._following, self._student = True, value.visitor[:100]
                self._room.followers.add(self._notify)
                self._room.on_change()
                self._notify()
            elif name == "answer" and self._following:
                self._room.answer(self._student, OPINION.parse(value))
                self._notify()
        except InputError:
            self.close()

    def on_close(self) -> None:
        if self._following:
            self._room.followers.discard(self._notify)
            self._room.on_change()

    def _notify(self) -> None:
        self._window.stale = True
        self._send_if_due()

    def _send_if_due(self) -> None:
        if self._window.due:
            self._window.stale = False
            frame, self._shown = message(self._room, self._student, self._window.next_number(), self._shown)
            self.send(frame)
