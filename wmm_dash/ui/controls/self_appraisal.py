"""The slider and the field for s."""

import panel as pn

from ...dynamics.settings import S
from ..store import Store
from .widgets import Binding, grid, styled


def s_slider(store: Store) -> pn.Column:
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
    typed = styled(pn.widgets.FloatInput, label="Value of s", step=0.05, css_classes=["unlabelled"])
    Binding(
        store,
        typed,
        lambda: {"value": store.s, "disabled": not store.scenario.uses_s},
        lambda s: store.edit(s=s),
    )
    return grid(slider, typed, columns="minmax(0, 1fr) 3.8rem")
