"""Which plot stands where on the live page, and the words that go with them."""

from collections.abc import Iterator

from ...common.wording import figure
from ...plots.catalogue import PLOTS
from ...plots.chart import Chart
from ...results.drawing import NOTHING_YET
from ...results.frame import Frame
from ..transport.messages import PlotPatch
from ..transport.plot_changes import changes

#: For each tab, the plot for each `data-plot` place in its HTML. Places that end in _b show the rival run.
TABS = {
    "overview": {name: name for name in ("histogram", "clusters", "error", "trajectories")},
    "theory": {name: name for name in ("degree_class", "correlation", "wasserstein")}
    | {"theory_error": "error"},
    "network": {"network": "network", "strip": "strip"},
    "compare": {f"{name}_{side}": name for side in "ab" for name in ("histogram", "trajectories")},
}


def places(frame: Frame, tab: str) -> Iterator[tuple[str, str, Frame]]:
    """Each place on a tab that has something to show, with the name of its plot and the frame for it."""
    for place, name in TABS[tab].items():
        run = frame.rival if place.endswith("_b") else frame
        if run and (name != "strip" or run.series["strip"].size):
            yield place, name, run


class PagePlots:
    """Remembers what one page shows, so that it is sent only what changes."""

    def __init__(self) -> None:
        self._shown: dict[str, tuple[Frame, Chart]] = {}

    def draw(self, frame: Frame, tab: str) -> dict[str, PlotPatch]:
        patches = {}
        for place, name, run in places(frame, tab):
            before, shown = self._shown.get(place, (None, None))
            if run is not before:
                self._shown[place] = run, (chart := PLOTS[name].chart(run))
                continues = before is not None and before.history == run.history
                if (patch := changes(chart, shown, continues=continues)) != PlotPatch():
                    patches[place] = patch
        return patches


def captions(frame: Frame) -> dict[str, str]:
    """The text on the plots' cards."""
    statistics = frame.clusters.statistics
    text = {name: figure(value) for name, value in statistics.items()} | {
        "largest_share": f"{100 * statistics['largest_share']:.3g}%",
        "decimals": str(frame.scenario.decimals),
        "pooled": f"{frame.replicas:,} simulations" if frame.replicas > 1 else "one simulation",
        "noise_floor": f"{frame.noise_floor:.2g}",
        "traced": str(len(frame.traced_labels)),
        "drawing": (frame.drawing or NOTHING_YET).caption,
    }
    if frame.degree_class:
        _, degree, nodes = frame.degree_class
        lumped = " or more" if degree == frame.scenario.lumping else ""
        text["degree_class"] = f"Degree {degree:,}{lumped} ({nodes:,} of the nodes)"
    return text
