"""Choosing the network and its parameters."""

import math
from typing import Any

import panel as pn

from ...networks.catalogue import REAL, is_file
from ...networks.generators import GENERATORS
from ...networks.readers.options import TABLE_OPTIONS
from ...scenario.settings import options_of
from ..store import Store
from .widgets import Binding, field, grid, styled, together


def network_controls(store: Store) -> pn.Column:
    """The network menu, and a widget for each option of the chosen network."""
    return _NetworkControls(store).layout


class _NetworkControls:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._files = store.catalogue.files()
        self._uploads: dict[str, str] = {}
        self._read_with: dict[str, dict[str, Any]] = {}
        self._menu = styled(pn.widgets.Select, label="Network", styles={"grid-column": "1 / -1"})
        self.layout = grid(align="start")
        self._bindings: list[Binding] = []
        self._shown: object = None
        self._follow()
        store.param.watch(self._follow, "scenario")
        Binding(store, self._menu, self._entries, self._choose)

    def _weight_menu(self) -> Binding:
        store = self._store

        def columns() -> dict[str, Any]:
            chosen = store.scenario.options.get("weight", "auto")
            names = [*(store.network.weight_columns if store.network else ()), chosen]
            own = {name: name for name in names if name not in ("auto", "none")}
            return {"options": {"Automatic": "auto", "Ignore weights": "none"} | own, "value": chosen}

        menu = styled(pn.widgets.Select, label="Weight column")
        return Binding(store, menu, columns, lambda name: store.edit(weight=name))

    def _choose(self, name: str) -> None:
        carried: dict[str, Any] = {"checksum": self._uploads.get(name)} | self._read_with.get(name, {})
        nodes = self._store.scenario.options.get("nodes")
        if name in GENERATORS and nodes:
            suits = {"lattice": max(math.isqrt(nodes), 2) ** 2, "prism": max(nodes + nodes % 2, 6)}
            carried["nodes"] = suits.get(name, nodes)
        self._store.edit(network=name, **carried)

    def _entries(self) -> dict[str, Any]:
        scenario = self._store.scenario
        # A file that is chosen again is read as it was when it last played.
        if (frame := self._store.frame) and is_file((played := frame.scenario).network):
            self._read_with[played.network] = played.options
            if played.checksum in self._store.catalogue.uploads:
                self._uploads[played.network] = played.checksum
        groups = {
            "Generated": {generator.title: name for name, generator in GENERATORS.items()},
            "Real": {title: name for name, title in REAL.items()},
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
            fields = [
                [self._weight_menu()] if p.name == "weight" else field(self._store, p)
                for p in parameters
                if p not in TABLE_OPTIONS
            ]
            self._bindings = [binding for bindings in fields for binding in bindings]
            self.layout.objects = [self._menu, *map(together, fields)]
