"""Play, Pause, Step, Reset, the pace, and s."""

import panel as pn

from ...dynamics.settings import S
from ..link import PACE
from ..store import Store
from .widgets import Binding, button, grid, styled, widget_for


def transport(store: Store) -> pn.FlexBox:
    runner = store.runner
    actions = {
        "Play": store.play,
        "Pause": runner.pause,
        "Step": runner.step,
        "Reset": store.reset,
        "Run to end": lambda: store.play(hurry=True),
    }
    buttons = [
        button(label, action, css_classes=["transport", label.split()[0].lower()], sizing_mode=None)
        for label, action in actions.items()
    ]
    # Panel handles a click a few frames late, so Pause also takes the feed's direct way.
    buttons[1].js_on_click(code="wmm.request('pause')")
    pace = widget_for(PACE, css_classes=["unlabelled"], sizing_mode=None, width=164)
    Binding(store, pace, lambda: store.pace, lambda chosen: setattr(store, "pace", chosen))
    return pn.FlexBox(*buttons, pace, gap="6px", align_items="center", margin=0)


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
