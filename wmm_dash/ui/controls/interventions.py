"""Zealots, a media source, and edits of the inspected node."""

import panel as pn

from ...dynamics.settings import OPINION
from ..store import Store
from ..transport.loop import on_loop
from .widgets import button, grid, setting, stack, styled, widget_for


def intervention_controls(store: Store) -> pn.Column:
    names = ("zealots", "zealot_opinion", "zealot_placement", "media", "media_opinion", "media_weight")
    share, opinion, placement, *media = (setting(store, name).widget for name in names)
    clear = button("Remove all interventions", lambda: store.edit(zealots=0, media=0, edits=()))
    return stack(grid(share, opinion), placement, grid(*media), clear)


def node_controls(store: Store) -> pn.Column:
    find = styled(pn.widgets.TextInput, label="Find a node by its label")
    find.param.watch(on_loop(lambda event: store.find(event.new)), "value")
    opinion = widget_for(OPINION, label="New opinion", value=1.0)
    buttons = (
        button("Set", lambda: store.edit_node("set", opinion.value)),
        button("Pin", lambda: store.edit_node("pin", opinion.value)),
        button("Release", lambda: store.edit_node("release")),
    )
    return stack(find, grid(opinion, *buttons, columns="repeat(4, minmax(0, 1fr))"))
