"""Checkpoints within a memory bound. The steps between them are replayed exactly."""

from typing import Generic, TypeVar

_State = TypeVar("_State")

BUDGET = 24 * 2**20
#: A few steps replay in a moment, and keeping every one would make each step claim fresh memory.
_FIRST_STRIDE = 10


class Checkpoints(Generic[_State]):
    """Keeps the state at every `stride`-th step, and doubles the stride whenever it has too many."""

    def __init__(self, bytes_each: int) -> None:
        self._most = BUDGET // bytes_each
        self._stride = _FIRST_STRIDE
        self._states: dict[int, _State] = {}

    def __copy__(self) -> "Checkpoints[_State]":
        twin: Checkpoints[_State] = object.__new__(Checkpoints)
        twin.__dict__.update(self.__dict__, _states=dict(self._states))
        return twin

    def wants(self, t: int) -> bool:
        return self._most > 0 and t % self._stride == 0 and t not in self._states

    def keep(self, t: int, state: _State) -> None:
        self._states[t] = state
        while len(self._states) > self._most:
            self._stride *= 2
            self._states = {step: kept for step, kept in self._states.items() if step % self._stride == 0}

    def latest(self, t: int) -> _State | None:
        """The last checkpoint at or before step `t`."""
        return self._states.get(max((step for step in self._states if step <= t), default=-1))

    def forget_from(self, t: int) -> None:
        self._states = {step: kept for step, kept in self._states.items() if step < t}
