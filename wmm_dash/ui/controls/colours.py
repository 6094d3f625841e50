"""What the network's colours stand for."""

from typing import Any

import panel as pn

from ...results.colouring import ATTRIBUTE, WAYS
from ..link import COLOUR, REPLICA
from ..store import Store
from .widgets import Binding, inline, styled, view_setting


def colour_controls(store: Store) -> pn.FlexBox:
    def ways() -> dict[str, Any]:
        attributes = store.network.attributes if store.network else ()
        options = {title: way for way, title in WAYS.items()} | {
            f"Data: {name}": ATTRIBUTE + name for name in attributes
        }
        return {
            "options": options,
            "value": store.view.colour if store.view.colour in options.values() else "opinion",
        }

    menu = styled(pn.widgets.Select, label=COLOUR.label, sizing_mode=None, **inline(14.5))
    Binding(store, menu, ways, lambda way: store.look(colour=way))
    return pn.FlexBox(menu, view_setting(store, REPLICA, **inline(7)), gap="4px 12px", margin=0)
