"""Widgets in the page's style, and the one way that a widget is tied to a setting."""

from collections.abc import Callable
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.models import CheckboxGroup

from ...common import resources
from ...common.errors import InputError
from ...common.parameters import Choice, Number, Parameter, Switch
from ...scenario.settings import SETTINGS
from ..store import Store


class Checkbox(pn.widgets.Checkbox):
    """Drawn as a group of one, because Bokeh's lone checkbox is not tied to its label."""

    _widget_type = CheckboxGroup
    _rename: ClassVar = {"value": "active", "label": "labels", "name": None}

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        properties = super()._process_param_change(params)
        if "active" in properties:
            properties["active"] = [0] if properties["active"] else []
        if "labels" in properties:
            properties["labels"] = [properties["labels"]]
        return properties

    def _process_property_change(self, properties: dict[str, Any]) -> dict[str, Any]:
        return {name: bool(value) for name, value in super()._process_property_change(properties).items()}


def styled(widget_type: type, **params: Any) -> Any:
    """A Panel widget that fills its place and follows the page's theme."""
    defaults = {
        "stylesheets": [resources.text("styles/widgets.css")],
        "sizing_mode": "stretch_width",
        "margin": 0,
    }
    return widget_type(**defaults | params)


def button(label: str, action: Callable[[], None], **params: Any) -> pn.widgets.Button:
    return styled(pn.widgets.Button, label=label, on_click=lambda event: action(), **params)


def stack(*items: Any) -> pn.Column:
    return pn.Column(*items, sizing_mode="stretch_width", margin=0, styles={"gap": "8px"})


def grid(*items: Any, columns: str = "repeat(2, minmax(0, 1fr))") -> pn.Column:
    styles = {
        "display": "grid",
        "grid-auto-flow": "dense",
        "grid-template-columns": columns,
        "gap": "8px",
        "align-items": "end",
    }
    return pn.Column(*items, sizing_mode="stretch_width", margin=0, styles=styles)


def widget_for(parameter: Parameter, **params: Any) -> pn.widgets.Widget:
    """The widget that suits a parameter. It has no bounds: a bad value must get a message, not be clamped."""
    params = {"label": parameter.label} | params
    if isinstance(parameter, Choice):
        options = {label: value for value, label in parameter.options.items()}
        return styled(pn.widgets.Select, options=options, **params)
    if isinstance(parameter, Switch):
        return styled(Checkbox, styles={"grid-column": "1 / -1"}, **params)
    if isinstance(parameter, Number) and parameter.whole:
        return styled(pn.widgets.IntInput, **params)
    if isinstance(parameter, Number) and not parameter.exclusive:
        return styled(pn.widgets.FloatInput, step=0.05 if parameter.high <= 1 else 1, **params)
    return styled(pn.widgets.TextInput, **params)


class Binding:
    """Keeps a widget showing `read()` and passes the user's changes to `write`.

    `read` gives the value, or a dictionary of the widget's parameters if its options change too.
    After a refused edit the widget goes back to the value that is in force.
    """

    def __init__(
        self,
        store: Store,
        widget: Any,
        read: Callable[[], Any],
        write: Callable[[Any], None],
        on: str = "value",
    ) -> None:
        self.widget = widget
        self._store, self._read, self._write = store, read, write
        self._showing = False
        self._show()
        widget.param.watch(self._changed, on, onlychanged=on == "value")
        self._watcher = store.param.watch(self._show, ["scenario", "s", "network", "view", "pace", "refused"])

    def release(self) -> None:
        self._store.param.unwatch(self._watcher)

    def _changed(self, event: param.parameterized.Event) -> None:
        if not self._showing:
            self._write(event.new)

    def _show(self, *events: param.parameterized.Event) -> None:
        self._showing = True
        try:
            shown = self._read()
            self.widget.param.update(shown if isinstance(shown, dict) else {"value": shown})
        finally:
            self._showing = False


def setting(store: Store, parameter: Parameter | str, **params: Any) -> Binding:
    """A widget for one of the scenario's settings."""
    parameter = SETTINGS[parameter] if isinstance(parameter, str) else parameter
    name, widget = parameter.name, widget_for(parameter, **params)

    def read() -> Any:
        value = store.scenario.settings().get(name, parameter.default)
        return ("" if value is None else str(value)) if isinstance(widget, pn.widgets.TextInput) else value

    return Binding(store, widget, read, lambda value: store.edit(**{name: value}))


def view_setting(store: Store, parameter: Parameter, **params: Any) -> pn.widgets.Widget:
    """A small widget, for a card's header, that sets a part of the view."""

    def write(value: Any) -> None:
        try:
            store.look(**{parameter.name: None if value is None else parameter.parse(value)})
        except InputError as error:
            store.refuse(error)

    widget = widget_for(parameter, sizing_mode=None, **params)
    return Binding(store, widget, lambda: getattr(store.view, parameter.name), write).widget
