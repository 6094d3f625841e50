"""Zealots, a media source, and edits of the inspected node."""

import panel as pn

from ...dynamics.settings import OPINION
from ..store import Store
from ..transport.loop import on_loop
from .widgets import button, field, grid, setting, stack, styled, together, widget_for


def intervention_controls(store: Store) -> pn.Column:
    def fields(*names: str) -> pn.Column:
        return grid(*(together(field(store, name)) for name in names), align="start")

    clear = button("Remove all interventions", lambda: store.edit(zealots=0, media=0, edits=()))
    return stack(
        fields("zealots", "zealot_opinion"),
        setting(store, "zealot_placement").widget,
        setting(store, "zealot_step").widget,
        fields("media", "media_opinion", "media_weight", "media_step"),
        clear,
    )


def node_controls(store: Store) -> pn.Column:
    find = styled(pn.widgets.TextInput, label="Find a node by its label")
    find.param.watch(on_loop(lambda event: store.find(event.new)), "value")
    opinion = widget_for(OPINION, label="New opinion", value=1.0)
    options = {"start": 0, "end": 1, "step": 0.01, "value": 1, "show_value": False}
    dragged = styled(
        pn.widgets.FloatSlider, label="New opinion, slider", css_classes=["unlabelled", "under"], **options
    )
    dragged.param.watch(
        on_loop(lambda event: setattr(opinion, "value", round(event.new, 2))), "value_throttled"
    )
    opinion.param.watch(
        on_loop(lambda event: setattr(dragged, "value", min(max(event.new or 0, 0), 1))), "value"
    )
    buttons = (
        button("Set", lambda: store.edit_node("set", opinion.value)),
        button("Pin", lambda: store.edit_node("pin", opinion.value)),
        button("Release", lambda: store.edit_node("release")),
    )
    return stack(find, grid(opinion, *buttons, columns="repeat(4, minmax(0, 1fr))"), dragged)
