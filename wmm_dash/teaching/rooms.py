"""Rooms in which students follow one teacher's run, and answer polls. Use them from the event loop only."""

import hashlib
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from ..common.errors import InputError
from ..common.spreadsheets import csv_lines
from ..live.runner import Status

LIFETIME = 4 * 3600
MOST_STUDENTS = 300
_MOST_ROOMS = 50
_WRONG_CODES_A_MINUTE = 20
#: No characters that look alike on a projector.
_ALPHABET = "ACDEFHJKMNPRTUVWXY3479"


@dataclass(eq=False)
class Room:
    """Students are known only by random secrets that their browsers made.

    Attributes:
        seats: Each student's node, once the poll has closed.
        table: The answers of the closed poll as CSV, by node; `checksum` names it in a scenario.
    """

    code: str
    status: Status = field(default_factory=lambda: Status(None))
    followers: set[Callable[[], None]] = field(default_factory=set)
    on_change: Callable[[], None] = lambda: None
    polling: bool = False
    ended: bool = False
    answers: dict[str, float] = field(default_factory=dict)
    seats: dict[str, int] = field(default_factory=dict)
    table: str = ""
    checksum: str = ""
    active: float = field(default_factory=time.monotonic)

    def publish(self, status: Status | None = None) -> None:
        """Tell the followers of a new status, or of a change in the room."""
        self.status, self.active = status or self.status, time.monotonic()
        for follower in list(self.followers):
            follower()

    def open_poll(self) -> None:
        self.polling, self.answers = True, {}
        self.publish()

    def answer(self, student: str, opinion: float) -> None:
        if self.polling and (student in self.answers or len(self.answers) < MOST_STUDENTS):
            self.answers[student] = opinion
            self.on_change()

    def close_poll(self) -> None:
        if len(self.answers) < 3:
            raise InputError(f"a network needs at least 3 answers, and the poll has {len(self.answers)}")
        # Seats are shuffled, so a node's number says nothing of when its student answered.
        students = secrets.SystemRandom().sample(list(self.answers), len(self.answers))
        self.polling, self.seats = False, {student: node for node, student in enumerate(students)}
        self.table = "".join(csv_lines(["node", "opinion"], enumerate(map(self.answers.get, students))))
        self.checksum = hashlib.sha256(self.table.encode()).hexdigest()
        self.publish()


class Rooms:
    """One server's rooms.

    Attributes:
        address: The server's address as other devices reach it, if it is known and not only loopback.
    """

    def __init__(self, address: str | None) -> None:
        self.address = address
        self._by_teacher: dict[str, Room] = {}
        # A whole class can share one address and one outdated code, so a code counts once.
        self._wrong: dict[str, dict[str, float]] = {}

    def of_teacher(self, secret: str) -> Room | None:
        self.expire()
        return self._by_teacher.get(secret)

    def start(self, secret: str) -> Room:
        """The room that this secret controls. Its code is drawn apart from the secret."""
        if not (room := self.of_teacher(secret)):
            if len(self._by_teacher) >= _MOST_ROOMS:
                raise InputError(f"this server already has {_MOST_ROOMS} classes; try again later")
            room = self._by_teacher[secret] = Room("".join(secrets.choice(_ALPHABET) for _ in range(6)))
        return room

    def end(self, secret: str) -> None:
        if room := self._by_teacher.pop(secret, None):
            room.ended = True
            room.publish()
            room.on_change()

    def join(self, code: str, client: str) -> Room:
        """The room with this code. A client that guesses too often must wait."""
        self.expire()
        if len(self._wrong.get(client, ())) >= _WRONG_CODES_A_MINUTE:
            raise InputError(
                "There were too many wrong codes from this address. Wait a minute and try again."
            )
        code = "".join(code.split()).upper()[:20]
        if not (room := next((room for room in self._by_teacher.values() if room.code == code), None)):
            self._wrong.setdefault(client, {})[code] = time.monotonic()
            raise InputError(
                "There is no class with that code. Check it with your teacher; the class may have ended."
            )
        return room

    def expire(self) -> None:
        now = time.monotonic()
        for secret in [secret for secret, room in self._by_teacher.items() if now - room.active > LIFETIME]:
            self.end(secret)
        self._wrong = {
            client: recent
            for client, tried in self._wrong.items()
            if (recent := {code: moment for code, moment in tried.items() if now - moment <= 60})
        }
