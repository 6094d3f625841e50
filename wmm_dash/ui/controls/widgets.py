"""Widgets in the page's style, and the one way that a widget is tied to a setting."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param

from ...common import resources
from ...common.errors import InputError
from ...common.parameters import Choice, Number, Parameter, Switch
from ...scenario.settings import SETTINGS
from ..store import Store
from ..transport.loop import on_loop


def styled(widget_type: type, **params: Any) -> Any:
    """A Panel widget that fills its place and follows the page's theme."""
    defaults = {
        "stylesheets": [resources.text("styles/widgets.css")],
        "sizing_mode": "stretch_width",
        "margin": 0,
    }
    return widget_type(**defaults | params)


def button(label: str, action: Callable[[], None], **params: Any) -> pn.widgets.Button:
    return styled(pn.widgets.Button, label=label, on_click=on_loop(lambda event: action()), **params)


def checkbox(label: str, **params: Any) -> pn.widgets.CheckBoxGroup:
    """A group of one, because Bokeh's lone checkbox is not tied to its label. A `Binding` makes it a bool."""
    return styled(pn.widgets.CheckBoxGroup, options={label: True}, **params)


def inline(rem: float) -> dict[str, Any]:
    """The parameters of a widget that stands beside its label, and grows with the page's type."""
    return {"css_classes": ["inline"], "width": None, "styles": {"width": f"{rem}rem"}}


def stack(*items: Any) -> pn.Column:
    return pn.Column(*items, sizing_mode="stretch_width", margin=0, styles={"gap": "8px"})


def grid(*items: Any, columns: str = "repeat(2, minmax(0, 1fr))", align: str = "end") -> pn.Column:
    styles = {
        "display": "grid",
        "grid-auto-flow": "dense",
        "grid-template-columns": columns,
        "gap": "8px",
        "align-items": align,
    }
    return pn.Column(*items, sizing_mode="stretch_width", margin=0, styles=styles)


def widget_for(parameter: Parameter, **params: Any) -> pn.widgets.Widget:
    """The widget that suits a parameter. It has no bounds: a bad value must get a message, not be clamped."""
    params = {"label": parameter.label} | params
    if isinstance(parameter, Choice):
        options = {label: value for value, label in parameter.options.items()}
        return styled(pn.widgets.Select, options=options, **params)
    if isinstance(parameter, Switch):
        return checkbox(styles={"grid-column": "1 / -1"}, **params)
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
        self._store, self.read, self.write = store, read, write
        self._showing = False
        self._is_checkbox = isinstance(widget, pn.widgets.CheckBoxGroup)
        self._show()
        widget.param.watch(on_loop(self._changed), on, onlychanged=on == "value")
        self._watcher = store.param.watch(self._show, ["scenario", "s", "network", "view", "pace", "refused"])

    def release(self) -> None:
        self._store.param.unwatch(self._watcher)

    def _changed(self, event: param.parameterized.Event) -> None:
        if not self._showing:
            self.write(bool(event.new) if self._is_checkbox else event.new)

    def _show(self, *events: param.parameterized.Event) -> None:
        self._showing = True
        try:
            shown = self.read()
            shown = shown if isinstance(shown, dict) else {"value": shown}
            if self._is_checkbox:
                shown["value"] = [True] if shown["value"] else []
            self.widget.param.update(shown)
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


def slider(store: Store, typed: Binding, low: float, high: float, step: float) -> Binding:
    """A second way to give the value of a typed field, which may also lie outside the slider's range."""
    label = f"{typed.widget.label}, slider"
    options = {"start": low, "end": high, "step": step, "value": low, "show_value": False}
    widget = styled(pn.widgets.FloatSlider, label=label, css_classes=["unlabelled", "under"], **options)

    def read() -> float:
        return min(max(float(typed.read() or low), low), high)

    return Binding(store, widget, read, lambda value: typed.write(round(value, 4)), on="value_throttled")


def field(store: Store, parameter: Parameter | str) -> list[Binding]:
    """A setting's widget, and for a share or an opinion a slider as well."""
    parameter = SETTINGS[parameter] if isinstance(parameter, str) else parameter
    typed = setting(store, parameter)
    if isinstance(parameter, Number) and parameter.high == 1 and not parameter.whole:
        inset = 0.01 * parameter.exclusive
        return [typed, slider(store, typed, parameter.low + inset, 1 - inset, 0.01)]
    return [typed]


def together(bindings: list[Binding]) -> Any:
    """One widget, or a field above its slider."""
    widgets = [binding.widget for binding in bindings]
    return widgets[0] if len(widgets) == 1 else pn.Column(*widgets, sizing_mode="stretch_width", margin=0)


def view_setting(store: Store, parameter: Parameter, **params: Any) -> pn.widgets.Widget:
    """A small widget, for a card's header, that sets a part of the view."""

    def write(value: Any) -> None:
        try:
            store.look(**{parameter.name: None if value is None else parameter.parse(value)})
        except InputError as error:
            store.refuse(error)

    widget = widget_for(parameter, sizing_mode=None, **params)
    return Binding(store, widget, lambda: getattr(store.view, parameter.name), write).widget
