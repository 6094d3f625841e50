"""The page's plain HTML fields: those that are always there and never change their shape.

A Panel widget takes the server several milliseconds to build, so only controls that need one have one.
"""

from typing import Any

from ...common.errors import InputError
from ...dynamics.settings import S
from ...scenario.settings import SETTINGS
from ..link import DEGREE, LOG, LOG_TIME, PACE, ZOOM
from ..store import Store

_OF_THE_SCENARIO = ("seed", "replicas", "decimals", "tolerance", "max_steps")
_OF_THE_VIEW = {parameter.name: parameter for parameter in (DEGREE, ZOOM, LOG, LOG_TIME)}
#: For `field` in `assets/templates/macros.html`.
PARAMETERS = {name: SETTINGS[name] for name in _OF_THE_SCENARIO} | _OF_THE_VIEW | {PACE.name: PACE, S.name: S}


class Fields:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._edits = 0

    def set(self, field: tuple[str, str]) -> None:
        """Take what the user has put into a field. A checkbox gives "true" or "false"."""
        (name, text), store = field, self._store
        self._edits += 1
        try:
            if name in _OF_THE_SCENARIO:
                store.edit(**{name: text.strip() or None})
            elif name == S.name:
                store.edit(s=text.strip())
            elif name in _OF_THE_VIEW:
                store.look(**{name: _OF_THE_VIEW[name].parse(text) if text.strip() else None})
            elif name == PACE.name:
                store.pace = PACE.parse(text)
            elif name == "largest":
                store.edit(component="weak" if text == "true" else "all")
            elif name == "strong":
                store.edit(component="strong" if text == "true" else "weak")
        except InputError as error:
            store.refuse(error)

    def values(self) -> dict[str, Any]:
        """What is in force; None hides a field. It changes with each edit, which undoes a refused one."""
        store = self._store
        component, directed = store.scenario.component, bool(store.network and store.network.directed)
        shown = {name: getattr(store.scenario, name) for name in _OF_THE_SCENARIO}
        shown |= {name: getattr(store.view, name) for name in _OF_THE_VIEW}
        return {name: "" if value is None else value for name, value in shown.items()} | {
            S.name: store.s if store.scenario.uses_s else None,
            PACE.name: store.pace,
            "largest": component != "all",
            "strong": component == "strong"
            if component == "strong" or (directed and component == "weak")
            else None,
            "edits": self._edits,
        }
