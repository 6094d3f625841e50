"""The slider for s."""

import panel as pn

from ...dynamics.settings import S
from ..store import Store
from .widgets import Binding, styled


def s_slider(store: Store) -> pn.widgets.FloatSlider:
    slider = styled(
        pn.widgets.FloatSlider, label=S.label, start=0.01, end=0.99, step=0.01, value=0.5, format="0.00[00]"
    )
    Binding(
        store,
        slider,
        lambda: {"value": store.s, "disabled": not store.scenario.uses_s},
        lambda s: store.edit(s=round(s, 2)),
        on="value_throttled",
    )
    return slider
