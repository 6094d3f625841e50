"""Slows the guessing of passwords without locking anybody out.

Attempts wait for their turn *before* they are checked. If only the refusal were delayed, a guesser would
take a short silence for a no. One queue serves the whole server, so more addresses bring no more guesses.
"""

import asyncio
from collections import deque
from contextlib import suppress

#: Seconds for which a wrong password holds up the queue. A right one does not hold it up.
PAUSE = 0.1
#: The last of these is reached within 200 s, before a browser gives up.
MOST_WAITING = 2000

#: Resolves to an event to set if the password is right, or to None if the attempt must go unchecked.
Turn = asyncio.Future[asyncio.Event | None]


class AttemptQueue:
    """Addresses take turns, and so do the names at one address, which a whole school may share."""

    def __init__(self, pause: float = PAUSE, most: int = MOST_WAITING) -> None:
        self._pause, self._most = pause, most
        self._waiting: dict[str, dict[str, deque[Turn]]] = {}
        self._places: dict[Turn, tuple[str, str]] = {}
        self._serving: asyncio.Task[None] | None = None

    def __len__(self) -> int:
        return len(self._places)

    def join(self, address: str, name: str) -> Turn:
        turn: Turn = asyncio.get_running_loop().create_future()
        self._waiting.setdefault(address, {}).setdefault(name, deque()).append(turn)
        self._places[turn] = address, name
        if len(self) > self._most:
            # Whoever holds the most places gives one up, so that a flood crowds out itself first.
            names = max(self._waiting.values(), key=lambda names: sum(map(len, names.values())))
            self.leave(max(reversed(names.values()), key=len)[-1])
        if not self._serving or self._serving.done():
            self._serving = asyncio.create_task(self._serve())
        return turn

    def leave(self, turn: Turn) -> None:
        if turn in self._places:
            self._remove(turn)
            turn.set_result(None)

    def _remove(self, turn: Turn) -> None:
        address, name = self._places.pop(turn)
        names = self._waiting[address]
        names[name].remove(turn)
        if not names[name]:
            del names[name]
        if not names:
            del self._waiting[address]

    async def _serve(self) -> None:
        while self._waiting:
            address, names = next(iter(self._waiting.items()))
            name, turns = next(iter(names.items()))
            self._waiting[address], names[name] = self._waiting.pop(address), names.pop(name)  # to the back
            self._remove(turn := turns[0])
            if not turn.cancelled():
                turn.set_result(right := asyncio.Event())
                with suppress(TimeoutError):
                    await asyncio.wait_for(right.wait(), self._pause)
