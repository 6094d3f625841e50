"""A room in which students follow one teacher's run, and answer polls. Use it from the event loop only."""

import hmac
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from ..common.errors import InputError
from ..live.runner import Status
from .polls import Poll
from .room_store import RoomStore

MOST_ANSWERS = 20_000
_MOST_POLLS = 200
_TABS_OF_A_MEMBER = 4


class Follower(Protocol):
    """A student's open page."""

    def notify(self) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class Record:
    """What is stored of a room, beside its polls.

    Attributes:
        teacher: The checksum of the secret that controls it.
        secret: Signs its members' tokens.
        key: Goes into its join link. Unlike the code, it is too long to guess.
        address: The server's address in that link, if the teacher has chosen one.
        query, step: The teacher's run.
        network, rule: How the answers were last played.
    """

    teacher: str
    secret: str = field(default_factory=lambda: secrets.token_hex(16))
    key: str = field(default_factory=lambda: secrets.token_hex(6))
    locked: bool = False
    address: str = ""
    query: str = ""
    step: int = 0
    network: str = "cycle"
    rule: str = "median"


class Room:
    """Students are known only by random names that the room gave them. A change is stored before it shows.

    Attributes:
        present: The open pages of each member who has one.
        leader: Tells the teacher's page of a change; None while there is no such page.
    """

    def __init__(self, code: str, record: Record, store: RoomStore, active: float) -> None:
        self.code, self.record, self._store, self.active = code, record, store, active
        self.polls = [Poll(**about, answers=answers) for about, answers in store.polls(code)]
        self.status = Status(None)
        self.present: dict[str, list[Follower]] = {}
        self.leader: Callable[[], None] | None = None
        self.ended = False

    @property
    def asking(self) -> Poll | None:
        return self.polls[-1] if self.polls and self.polls[-1].open else None

    @property
    def seated(self) -> Poll | None:
        """The poll that closed last."""
        return next((poll for poll in reversed(self.polls) if not poll.open), None)

    def amend(self, **changes: Any) -> None:
        record = replace(self.record, **changes)
        self._store.save_room(self.code, vars(record))
        self.record, self.active = record, time.time()
        self._tell_leader()

    def lead(self, leader: Callable[[], None] | None) -> None:
        """Hand the room to a teacher's page, or to none. The page that had it is told."""
        self._tell_leader()
        self.leader = leader
        self.publish()

    def show(self, status: Status, query: str) -> None:
        """Pass on the teacher's run. While it plays, its step is stored once a second."""
        self.status, step = status, status.frame.t if status.frame else 0
        if query != self.record.query or not status.playing or time.time() - self.active > 1:
            with suppress(InputError):  # a full disk need not stop the lecture
                self.amend(query=query, step=step)
        self.publish()

    def publish(self) -> None:
        """Tell every page of a change in the room."""
        for follower in [follower for followers in self.present.values() for follower in followers]:
            follower.notify()
        self._tell_leader()

    def token(self, member: str) -> str:
        """What a member shows to come back in."""
        signature = hmac.digest(self.record.secret.encode(), member.encode(errors="replace"), "sha256")
        return f"{member}-{signature[:12].hex()}"

    def member_with(self, token: str) -> str | None:
        member = token.partition("-")[0]
        return member if token.isascii() and hmac.compare_digest(token, self.token(member)) else None

    def arrive(self, member: str, follower: Follower) -> None:
        """A phone's new connection often comes before its old one is found dead, so the oldest gives way."""
        followers = self.present.setdefault(member, [])
        followers.append(follower)
        if len(followers) > _TABS_OF_A_MEMBER:
            followers.pop(0).close()
        self._tell_leader()

    def leave(self, member: str, follower: Follower) -> None:
        if follower in (followers := self.present.get(member, [])):
            followers.remove(follower)
            if not followers:
                del self.present[member]
            self._tell_leader()

    def open_poll(self) -> None:
        if len(self.polls) >= _MOST_POLLS:
            raise InputError(f"this class has had {_MOST_POLLS} polls; end it and start another")
        if not self.asking:
            self._keep(Poll(len(self.polls) + 1))

    def answer(self, member: str, number: int, value: float) -> None:
        """Store a member's answer to the poll with this number, or raise the reason why it does not count."""
        if 0 < number <= len(self.polls) and self.polls[number - 1].answers.get(member) == value:
            return  # sent again, because the receipt was lost
        if (poll := self.asking) is None or poll.number != number:
            raise InputError("The poll had closed when it arrived.")
        if member not in poll.answers and len(poll.answers) >= MOST_ANSWERS:
            raise InputError(f"The poll is full, with {MOST_ANSWERS:,} answers. Tell your teacher.")
        self._store.save_answer(self.code, number, member, value)
        poll.answers[member] = value
        poll.discarded.discard(member)
        self._tell_leader()

    def absent(self) -> set[str]:
        """Those who have answered the open poll, and have left."""
        return self.asking.answers.keys() - self.present.keys() if self.asking else set()

    def discard_absent(self) -> None:
        if poll := self.asking:
            self._store.delete_answers(self.code, poll.number, absent := self.absent())
            poll.discarded |= absent
            poll.answers = {member: value for member, value in poll.answers.items() if member not in absent}
            self._tell_leader()

    def close_poll(self) -> None:
        if poll := self.asking:
            if len(poll.answers) < 3:
                raise InputError(f"a network needs at least 3 answers, and the poll has {len(poll.answers)}")
            # Seats are shuffled, so a node's number says nothing of when its student answered.
            seats = secrets.SystemRandom().sample(list(poll.answers), len(poll.answers))
            self._keep(replace(poll, seats=seats))

    def _keep(self, poll: Poll) -> None:
        self._store.save_poll(self.code, poll.number, poll.about())
        self.polls[poll.number - 1 :] = [poll]
        self.publish()
        self.amend()

    def _tell_leader(self) -> None:
        if self.leader:
            self.leader()
