"""The teacher's side of a live class."""

import math
from collections.abc import Callable
from dataclasses import replace

from ..common.resources import templates
from ..dynamics.settings import RULE
from ..live.runner import Status
from ..scenario import Scenario
from ..ui.link import Link
from ..ui.store import Store
from ..ui.transport.feed import Feed
from ..ui.transport.messages import Hello, Patch, PollChoice
from ..ui.transport.uploads import Uploads
from .rooms import Room, Rooms

_ANSWERS = "class answers.csv"
#: Each network's title, and its parameters for a class of n. Spare nodes of a lattice draw random opinions.
NETWORKS: dict[str, tuple[str, Callable[[int], dict[str, int]]]] = {
    "cycle": ("A ring", lambda n: {"nodes": n}),
    "ws": ("A ring with shortcuts", lambda n: {"nodes": n, "b": 4 if n > 4 else 2}),
    "ba": ("A few hubs", lambda n: {"nodes": n, "m": 3, "k": 2}),
    "lattice": ("A grid", lambda n: {"nodes": (math.isqrt(n - 1) + 1) ** 2}),
    "complete": ("Everyone hears everyone", lambda n: {"nodes": n}),
}


class Teaching:
    """The tab's secret controls its room, so a reload keeps control and the join link gives none."""

    def __init__(self, rooms: Rooms, store: Store, feed: Feed) -> None:
        self._rooms, self._store, self._feed = rooms, store, feed
        self._shown: object = None
        self._address = ""
        self._choice = {"network": "cycle", "rule": "median"}
        self.room: Room | None = None

    def greet(self, hello: Hello, uploads: Uploads) -> None:
        """Take the teacher's requests, and after a reload take up the tab's room where it had got to."""
        if not (secret := hello.teacher):
            return
        rooms, feed = self._rooms, self._feed
        feed.on("class-start", lambda _: self._enter(rooms.start(secret)))
        feed.on("class-end", lambda _: rooms.end(secret))
        feed.on("poll-open", lambda _: self._open_poll())
        feed.on("poll-play", lambda choice: self._play(choice, uploads))
        feed.on(
            "poll-save", lambda _: feed.send_file("answers.csv", [self.room.table]) if self.room else None
        )
        self._address = rooms.address or (hello.address if hello.address.startswith("http") else "")
        if room := rooms.of_teacher(secret):
            self._enter(room)
            if room.status.frame and room.status.frame.t:
                self._store.runner.resume(room.status.frame.t)

    def draw(self, patch: Patch, status: Status) -> None:
        room = self.room = None if self.room is None or self.room.ended else self.room
        if room and status.frame and status.settled and status != room.status:
            room.publish(status)
        if (shown := room and (room.code, room.polling, room.checksum)) != self._shown:
            self._shown, patch.markup["class"] = shown, self._panel(room) if room else ""
        if room:
            answers = f", {len(room.answers)} answered" if room.polling else ""
            patch.text["class_count"] = f"{len(room.followers)} following{answers}."

    def _enter(self, room: Room) -> None:
        self.room, room.on_change = room, self._feed.notify
        self._feed.notify()

    def _open_poll(self) -> None:
        if self.room:
            self.room.open_poll()
            self._feed.notify()

    def _panel(self, room: Room) -> str:
        import segno

        link = f"{self._address}class?code={room.code}"
        return (
            templates()
            .get_template("class_panel.html")
            .render(
                room=room,
                link=link,
                qr=segno.make(link, micro=False).svg_data_uri(scale=5, light="white"),
                loopback=self._rooms.address is None,
                networks={name: title for name, (title, _) in NETWORKS.items()},
                rules=RULE.options,
                choice=self._choice,
            )
        )

    def _play(self, choice: PollChoice, uploads: Uploads) -> None:
        """Close the poll if it is open, and play its answers on this network under this rule."""
        if self.room is None or choice.network not in NETWORKS:
            return
        if self.room.polling:
            self.room.close_poll()
            self._feed.notify()
        self._choice = {"network": choice.network, "rule": RULE.parse(choice.rule)}
        uploads.keep(self.room.checksum, self.room.table.encode())
        scenario = Scenario(
            **self._choice,
            **NETWORKS[choice.network][1](len(self.room.seats)),
            node_table=_ANSWERS,
            node_table_checksum=self.room.checksum,
            opinions="opinion",
            replicas=1,
            s=0.3,
            tolerance=1e-3,
            bins=20,
            decimals=2,
        )
        self._store.follow(Link(scenario, "2", replace(self._store.view, node=None)))
        self._store.runner.play()
