"""What a student's page is sent. All that the room shares is worked out once for each status."""

import json
from weakref import WeakKeyDictionary

from ..live.runner import Status
from ..results.frame import Frame
from ..ui.plots.histogram import HistogramPlot
from ..ui.readouts import readouts
from ..ui.transport.feed import Patch, PlotPatch, as_json
from .rooms import Room

_MOST_NEIGHBOURS = 40
_shared: WeakKeyDictionary[Room, tuple[Status, dict[bool, str], dict[str, str]]] = WeakKeyDictionary()


def message(room: Room, student: str, number: int, first: bool) -> str:
    """One whole frame, which needs no earlier one except the figure in the `first`."""
    if room not in _shared or _shared[room][0] is not room.status:
        _shared[room] = room.status, {}, readouts(room.status)
        if frame := room.status.frame:
            # A private copy has the teacher's settings, but not the class's answers.
            own = frame.scenario.node_table_checksum == room.checksum
            bare = {"node_table": None, "node_table_checksum": None, "opinions": None} if own else {}
            _shared[room][2].update(
                copy=frame.scenario.replace(**bare).to_query(), closures=" ".join(frame.densities.theory)
            )
    _, plots, text = _shared[room]
    if first not in plots:
        plots[first] = _plots(room.status, first)
    mine = text | _personal(room, student)
    return (
        f'{{"number":{number},"plots":{plots[first]},"text":{json.dumps(mine)},"markup":{{}},"files":{{}}}}'
    )


def _plots(status: Status, with_figure: bool) -> str:
    if status.frame is None:
        return "{}"
    patch = Patch()
    _LinearHistogram("histogram").draw(status.frame, patch)
    if not with_figure:
        patch.plots["histogram"].figure = None
    return as_json(patch.plots)


class _LinearHistogram(HistogramPlot):
    def variant(self, frame: Frame) -> tuple[bool]:
        return (False,)

    def fill(self, frame: Frame, plot: PlotPatch, text: dict[str, str], start: int) -> None:
        self.show(frame.densities, plot, log=False)


def _personal(room: Room, student: str) -> dict[str, str]:
    if room.ended:
        return {"phase": "ended", "message": "The class has ended."}
    if room.polling:
        answer = room.answers.get(student)
        return {
            "phase": "poll",
            "answer": "" if answer is None else f"Your answer, {answer:.2f}, is in. You can still change it.",
        }
    frame, node = room.status.frame, room.seats.get(student)
    if (
        frame is None
        or node is None
        or frame.scenario.node_table_checksum != room.checksum
        or frame.scenario.component != "all"
        or node >= frame.network.size
    ):
        return {"phase": "following"}
    began = frame.initial_opinions[node]
    heard = frame.opinions[frame.network.row(node)[0][:_MOST_NEIGHBOURS]]
    return {
        "phase": "seated",
        "own": f"You are node {node}. You began at {began:.2f} and now hold {frame.opinions[node]:.2f}.",
        "dots": json.dumps([round(float(x), 3) for x in (frame.opinions[node], *heard)]),
    }
