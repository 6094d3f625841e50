"""The teacher's side of a live class."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode, urlsplit

from ..common.hosts import is_loopback
from ..common.resources import templates
from ..dynamics.settings import RULE
from ..live.runner import Status
from ..scenario import Scenario
from ..ui.link import Link
from ..ui.store import Store
from ..ui.transport.feed import Feed
from ..ui.transport.messages import Hello, Patch, PollChoice
from ..ui.transport.uploads import Uploads
from .room import Room
from .rooms import Rooms

_ANSWERS = "class answers.csv"
#: Each network's title, and its parameters for a class of n. Spare nodes of a lattice draw random opinions.
NETWORKS: dict[str, tuple[str, Callable[[int], dict[str, int]]]] = {
    "cycle": ("A ring", lambda n: {"nodes": n}),
    "ws": ("A ring with shortcuts", lambda n: {"nodes": n, "b": 4 if n > 4 else 2}),
    "ba": ("A few hubs", lambda n: {"nodes": n, "m": 3, "k": 2}),
    "lattice": ("A grid", lambda n: {"nodes": (math.isqrt(n - 1) + 1) ** 2}),
    "complete": ("Everyone hears everyone", lambda n: {"nodes": n}),
}


def offered_addresses(used: str, known: Mapping[str, str]) -> dict[str, str]:
    """Those for the join link. The one that the teacher is using comes first, because it is known to work."""
    with suppress(ValueError):
        parts = urlsplit(used)
        if (
            parts.scheme in ("http", "https")
            and parts.hostname
            and not is_loopback(parts.hostname)
            and parts.hostname != "0.0.0.0"
        ):
            return {used: "this page's"} | {other: kind for other, kind in known.items() if other != used}
    return dict(known)


class Teaching:
    """The tab's secret controls its room, so a reload keeps control and the join link gives none.

    Of the pages that know the secret, the one that came last leads the room. `addresses` are those at
    which other devices may find the server, each with a word on what it is.
    """

    def __init__(self, rooms: Rooms, addresses: Mapping[str, str], store: Store, feed: Feed) -> None:
        self._rooms, self._addresses, self._store, self._feed = rooms, addresses, store, feed
        self._shown: object = None
        self._secret = self._used_address = ""
        self._room: Room | None = None

    def greet(self, hello: Hello, uploads: Uploads) -> None:
        """Take the teacher's requests, and take up the secret's room where it had got to."""
        if not hello.teacher:
            return
        self._secret, self._used_address, self._uploads = hello.teacher, hello.address, uploads
        self._feed.on("class-start", lambda _: self._enter(self._rooms.start(self._secret)))
        self._on("class-end", lambda room, _: self._rooms.end(room))
        self._on("class-lock", lambda room, locked: room.amend(locked=locked))
        self._on("class-address", lambda room, address: room.amend(address=address[:500]))
        self._on("poll-open", lambda room, _: room.open_poll())
        self._on("poll-discard", lambda room, _: room.discard_absent())
        self._on("poll-play", self._play)
        self._on("poll-save", self._save)
        if room := self._rooms.of_teacher(self._secret):
            self._enter(room)
            for poll in room.polls:
                if not poll.open and self._store.awaits(poll.checksum):
                    uploads.keep(poll.checksum, poll.table.encode())
                    self._store.use_earlier_uploads(uploads.files)
            if room.record.step and not hello.resume:
                self._store.runner.resume(room.record.step)

    def close(self) -> None:
        if room := self._led:
            room.lead(None)

    def draw(self, patch: Patch, status: Status) -> None:
        room = self._led
        if room and status.frame and status.settled and status != room.status:
            store = self._store
            room.show(
                status, Link(status.frame.scenario, store.pace, store.view, lesson=store.lesson).query()
            )
        shown = room and (room.code, room.record.locked, room.record.address, room.asking, room.seated)
        if (shown, self._displaced) != self._shown:
            self._shown, patch.markup["class"] = (shown, self._displaced), self._panel(room)
        if self._room:
            patch.page["teaching"] = "here" if room else "elsewhere" if self._displaced else "ended"
        patch.text["class_count"] = self._count(room) if room else ""

    @property
    def _led(self) -> Room | None:
        room = self._room
        return room if room and not room.ended and room.leader == self._feed.notify else None

    @property
    def _displaced(self) -> bool:
        return self._room is not None and not self._room.ended and self._led is None

    def _on(self, request: str, action: Callable[[Room, Any], None]) -> None:
        self._feed.on(request, lambda value: action(self._led, value) if self._led else None)

    def _enter(self, room: Room) -> None:
        self._room = room
        room.lead(self._feed.notify)

    def _count(self, room: Room) -> str:
        answers = f", {len(room.asking.answers):,} answered" if room.asking else ""
        absent = f", of whom {len(absent_members):,} left" if (absent_members := room.absent()) else ""
        return f"{len(room.present):,} following{answers}{absent}."

    def _panel(self, room: Room | None) -> str:
        import segno

        private = f"class/teach?{urlencode({'secret': self._secret})}"
        if room is None:
            return templates().get_template("class_moved.html").render(private=private) * self._displaced
        offered = offered_addresses(self._used_address, self._addresses)
        own = self._used_address if self._used_address.startswith("http") else ""
        address = room.record.address if room.record.address in offered else next(iter(offered), own)
        link = f"{address}class?room={room.code}&key={room.record.key}"
        return (
            templates()
            .get_template("class_panel.html")
            .render(
                room=room,
                link=link,
                qr=segno.make(link, micro=False).svg_data_uri(scale=5, light="white"),
                address=address,
                offered=offered,
                private=own + private,
                lasting=self._rooms.lasting,
                networks={name: title for name, (title, _) in NETWORKS.items()},
                rules=RULE.options,
            )
        )

    def _save(self, room: Room, _: None) -> None:
        if room.seated:
            self._feed.send_file("answers.csv", [room.seated.table])

    def _play(self, room: Room, choice: PollChoice) -> None:
        """Close the poll if it is open, and play its answers on this network under this rule."""
        rule = RULE.parse(choice.rule)
        if choice.network not in NETWORKS:
            return
        room.close_poll()
        if (poll := room.seated) is None:
            return
        room.amend(network=choice.network, rule=rule)
        self._uploads.keep(poll.checksum, poll.table.encode())
        scenario = Scenario(
            network=choice.network,
            rule=rule,
            **NETWORKS[choice.network][1](len(poll.seats)),
            node_table=_ANSWERS,
            node_table_checksum=poll.checksum,
            opinions="opinion",
            replicas=1,
            s=0.3,
            tolerance=1e-3,
            bins=20,
            decimals=2,
        )
        self._store.follow(Link(scenario, "2", replace(self._store.view, node=None)))
        self._store.runner.play()
