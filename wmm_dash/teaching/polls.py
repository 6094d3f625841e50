"""One question put to a room, and its answers."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..common.spreadsheets import csv_lines


@dataclass(eq=False)
class Poll:
    """A poll is open until its members are given seats.

    Attributes:
        seats: The member at each node.
        discarded: Those whose answers the teacher has thrown out, until they answer again.
    """

    number: int
    seats: list[str] = field(default_factory=list)
    answers: dict[str, float] = field(default_factory=dict)
    discarded: set[str] = field(default_factory=set)

    @property
    def open(self) -> bool:
        return not self.seats

    def about(self) -> dict[str, Any]:
        """What is stored beside the answers."""
        return {"number": self.number, "seats": self.seats}

    @cached_property
    def nodes(self) -> dict[str, int]:
        return {member: node for node, member in enumerate(self.seats)}

    @cached_property
    def table(self) -> str:
        """The answers of a closed poll as CSV, by node."""
        return "".join(csv_lines(["node", "opinion"], enumerate(map(self.answers.get, self.seats))))

    @cached_property
    def checksum(self) -> str:
        """What names `table` in a scenario."""
        return hashlib.sha256(self.table.encode()).hexdigest()
