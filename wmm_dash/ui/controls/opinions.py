"""Starting from the nodes' own data instead of a mixture."""

from typing import Any

import panel as pn

from ..store import Store
from .widgets import Binding, setting, stack, styled

_MIXTURE = ""


def observed_opinions(store: Store) -> pn.Column:
    def attributes() -> dict[str, Any]:
        chosen = store.scenario.opinions
        names = [*(store.network.attributes if store.network else ()), *([chosen] if chosen else ())]
        return {
            "options": {"The mixture": _MIXTURE} | {name: name for name in names},
            "value": chosen or _MIXTURE,
        }

    menu = styled(pn.widgets.Select, label="Take opinions from")
    Binding(store, menu, attributes, lambda name: store.edit(opinions=name))
    return stack(
        menu,
        setting(store, "opinion_map", placeholder="l:0, n:0.5, c:1").widget,
        setting(store, "rescale").widget,
    )
