"""Choosing a preset for the initial opinions, or editing their mixture."""

from functools import partial
from typing import Any

import holoviews as hv
import panel as pn

from ...common.errors import InputError
from ...dynamics.mixture import PRESETS, BetaMixture
from ...plots.for_screen import for_screen
from ...plots.mixture import mixture
from ...scenario import Scenario
from ..store import Store
from .widgets import Binding, button, grid, slider, stack, styled, together

#: Each one's label, and the range and step of its slider.
_COLUMNS = (("α", 0.5, 20, 0.5), ("β", 0.5, 20, 0.5), ("Weight", 0.05, 1, 0.05))
_NODE_DATA = "node data"


def preset_menu(store: Store) -> pn.widgets.Select:
    """The five presets, and the edited mixture or the node data while that is in force."""
    menu = styled(pn.widgets.Select, label="Initial opinions")

    def show() -> dict[str, Any]:
        current, options = str(store.scenario.initial), {name.capitalize(): name for name in PRESETS}
        options |= {} if current in PRESETS else {"Edited": current}
        if column := store.scenario.opinions:
            options, current = options | {f"Node data: {column}": _NODE_DATA}, _NODE_DATA
        return {"options": options, "value": current}

    return Binding(store, menu, show, lambda name: store.edit(initial=name, opinions=None)).widget


class MixtureEditor(pn.viewable.Viewer):
    """A row of α, β and weight for each component, under the density that they add up to."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._rows = stack()
        self._bindings: list[list[Binding]] = []
        self._follow()
        store.param.watch(self._follow, "scenario")

    def __panel__(self) -> pn.Column:
        add = button("Add a component", lambda: self._use([*self._components(), [5, 5, 0.5]]))
        return stack(self._preview(), self._rows, add)

    def _preview(self) -> pn.pane.HoloViews:
        def density(scenario: Scenario) -> hv.Overlay:
            chart = mixture(scenario.initial)
            overlay, top = for_screen(chart, yticks=3, responsive=True, height=150), chart.y_limits[1]

            def fit(plot: Any, element: hv.Element) -> None:
                plot.state.y_range.update(end=top, reset_end=top)  # HoloViews keeps the first limits

            return overlay.opts(
                backend="bokeh", hooks=[*overlay.opts.get("plot", backend="bokeh").kwargs["hooks"], fit]
            )

        plot = hv.DynamicMap(density, streams=[hv.streams.Params(self._store, ["scenario"])])
        return pn.pane.HoloViews(plot, sizing_mode="stretch_width", margin=0, linked_axes=False)

    def _components(self) -> list[list[Any]]:
        return [list(component) for component in self._store.scenario.initial.components]

    def _use(self, components: list[list[Any]]) -> None:
        try:
            self._store.edit(initial=BetaMixture(components))
        except InputError as error:
            self._store.refuse(error)

    def _read(self, row: int, column: int) -> float | None:
        components = self._components()
        return components[row][column] if row < len(components) else None

    def _write(self, row: int, column: int, value: float | None) -> None:
        components = self._components()
        components[row][column] = value
        self._use(components)

    def _remove(self, row: int) -> None:
        self._use([component for number, component in enumerate(self._components()) if number != row])

    def _follow(self, *events: object) -> None:
        # Rows that stay are left alone, so that the keyboard focus stays too.
        count = len(self._components())
        rows = self._rows.objects[:count] + [self._row(row) for row in range(len(self._rows), count)]
        while len(self._bindings) > count:
            for binding in self._bindings.pop():
                binding.release()
        self._rows.objects = rows

    def _row(self, row: int) -> pn.Column:
        typed = [
            Binding(
                self._store,
                styled(pn.widgets.FloatInput, label=f"{label} {row + 1}", step=step),
                partial(self._read, row, column),
                partial(self._write, row, column),
            )
            for column, (label, *_, step) in enumerate(_COLUMNS)
        ]
        fields = [
            [one, slider(self._store, one, *sizes)] for one, (_, *sizes) in zip(typed, _COLUMNS, strict=True)
        ]
        self._bindings.append([binding for bindings in fields for binding in bindings])
        remove = button(f"Remove component {row + 1}", partial(self._remove, row), css_classes=["remove"])
        return grid(*map(together, fields), remove, columns="repeat(3, minmax(0, 1fr)) 30px")
