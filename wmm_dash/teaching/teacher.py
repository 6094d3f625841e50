"""The teacher's side of a live class."""

import math
from collections.abc import Callable
from typing import Any

from ..common.errors import InputError
from ..common.resources import templates
from ..dynamics.settings import RULE
from ..live.runner import Status
from ..scenario import Scenario
from ..ui.store import Store
from ..ui.transport.feed import Feed, Patch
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

    def __init__(self, rooms: Rooms, store: Store, feed: Feed, secret: str, uploads: Uploads) -> None:
        self._rooms, self._store, self._feed, self._secret, self._uploads = (
            rooms,
            store,
            feed,
            secret,
            uploads,
        )
        self._shown: object = None
        self._address = ""
        self._choice = {"network": "cycle", "rule": "median"}
        self.room: Room | None = None
        actions: dict[str, Callable[[Any], None]] = {
            "class-start": lambda _: self._enter(rooms.start(secret)),
            "class-end": lambda _: rooms.end(secret),
            "poll-open": lambda _: self.room.open_poll() if self.room else None,
            "poll-play": self._play,
            "poll-save": lambda _: feed.send_file("answers.csv", [self.room.table]) if self.room else None,
        }
        for name, action in actions.items():
            feed.on(name, self._reporting(action))

    def greet(self, page_address: str) -> int | None:
        """Take up this tab's room after a reload, and return the step that it had reached."""
        self._address = self._rooms.address or (page_address if page_address.startswith("http") else "")
        if (room := self._rooms.of_teacher(self._secret)) is None:
            return None
        self._enter(room)
        return room.status.frame.t if room.status.frame else None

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

    def _play(self, choice: dict[str, str]) -> None:
        """Close the poll if it is open, and play its answers on this network under this rule."""
        if self.room is None or choice["network"] not in NETWORKS:
            return
        if self.room.polling:
            self.room.close_poll()
        self._choice = {"network": choice["network"], "rule": RULE.parse(choice["rule"])}
        self._uploads.keep(self.room.checksum, self.room.table.encode())
        scenario = Scenario(
            **self._choice,
            **NETWORKS[choice["network"]][1](len(self.room.seats)),
            node_table=_ANSWERS,
            node_table_checksum=self.room.checksum,
            opinions="opinion",
            replicas=1,
            s=0.3,
            tolerance=1e-3,
            bins=20,
            decimals=2,
        )
        self._store.start(scenario)
        self._store.pace = "2"
        self._store.runner.play()

    def _reporting(self, action: Callable[[Any], None]) -> Callable[[Any], None]:
        def attempt(value: Any) -> None:
            try:
                action(value)
            except InputError as error:
                self._store.refuse(error)
            self._feed.notify()

        return attempt
