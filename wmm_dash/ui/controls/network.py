"""Choosing the network and its parameters."""

import math
from typing import Any

import panel as pn

from ...networks.catalogue import BUNDLED
from ...networks.generators import GENERATORS
from ...scenario import options_of
from ..store import Store
from .widgets import Binding, Checkbox, grid, setting, stack, styled


class NetworkControls(pn.viewable.Viewer):
    """The network menu, and a widget for each option of the chosen network."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._files = store.catalogue.files()
        self._uploads: dict[str, str] = {}
        self._menu = styled(pn.widgets.Select, label="Network")
        self._options = grid()
        self._bindings: list[Binding] = []
        self._shown: object = None
        self._follow()
        store.param.watch(self._follow, "scenario")
        Binding(store, self._menu, self._entries, self._choose)

    def __panel__(self) -> pn.Column:
        store = self._store
        largest = Binding(
            store,
            styled(Checkbox, label="Keep only the largest component"),
            lambda: store.scenario.component != "all",
            lambda keep: store.edit(component="weak" if keep else "all"),
        )
        return stack(self._menu, self._options, largest.widget)

    def _choose(self, name: str) -> None:
        carried: dict[str, Any] = {"checksum": self._uploads.get(name)}
        nodes = self._store.scenario.options.get("nodes")
        if name in GENERATORS and nodes:
            suits = {"lattice": max(math.isqrt(nodes), 2) ** 2, "prism": max(nodes + nodes % 2, 6)}
            carried["nodes"] = suits.get(name, nodes)
        self._store.edit(network=name, **carried)

    def _entries(self) -> dict[str, Any]:
        scenario = self._store.scenario
        if scenario.checksum:
            self._uploads[scenario.network] = scenario.checksum
        groups = {
            "Generated": {generator.title: name for name, generator in GENERATORS.items()},
            "Real": {title: name for name, (title, *_) in BUNDLED.items()},
        }
        offered = {name for group in groups.values() for name in group.values()}
        if files := [
            name for name in [*self._files, *self._uploads, scenario.network] if name not in offered
        ]:
            groups["Files"] = {name: name for name in files}
        return {"groups": groups, "value": scenario.network}

    def _follow(self, *events: object) -> None:
        if (parameters := options_of(self._store.scenario.network)) is not self._shown:
            self._shown = parameters
            for binding in self._bindings:
                binding.release()
            self._bindings = [setting(self._store, parameter) for parameter in parameters]
            self._options.objects = [binding.widget for binding in self._bindings]
