"""What a student's page is sent. All that the room shares is worked out once for each status."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from ..live.runner import Status
from ..results.frame import Frame
from ..ui.plots.histogram import HistogramPlot
from ..ui.readouts import page_state, readouts
from ..ui.transport.messages import PageState, Patch, PlotPatch, as_json
from .rooms import Room

_MOST_NEIGHBOURS = 40


@dataclass
class _Shared:
    """What every student of a room sees. `plots` holds their JSON, with and without the figure."""

    status: Status
    text: dict[str, str]
    page: PageState
    plots: dict[bool, str] = field(default_factory=dict)


_shared: WeakKeyDictionary[Room, _Shared] = WeakKeyDictionary()


def message(room: Room, student: str, number: int, first: bool) -> str:
    """One whole frame, which needs no earlier one except the figure in the `first`."""
    shared = _shared.get(room)
    if shared is None or shared.status is not room.status:
        shared = _shared[room] = _Shared(room.status, readouts(room.status), page_state(room.status))
        if frame := room.status.frame:
            # A private copy has the teacher's settings, but not the class's answers.
            own = frame.scenario.node_table_checksum == room.checksum
            bare = {"node_table": None, "node_table_checksum": None, "opinions": None} if own else {}
            shared.page["copy_query"] = frame.scenario.replace(**bare).to_query()
    if first not in shared.plots:
        shared.plots[first] = _plots(room.status, first)
    patch = _personal(room, student)
    patch.text |= shared.text
    patch.page |= shared.page
    return patch.to_json(number, shared.plots[first])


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


def _personal(room: Room, student: str) -> Patch:
    if room.ended:
        return Patch(page={"phase": "ended", "problem": {"message": "The class has ended.", "remedies": []}})
    if room.polling:
        answer = room.answers.get(student)
        receipt = "" if answer is None else f"Your answer, {answer:.2f}, is in. You can still change it."
        return Patch(page={"phase": "poll"}, text={"answer": receipt})
    frame, node = room.status.frame, room.seats.get(student)
    if (
        frame is None
        or node is None
        or frame.scenario.node_table_checksum != room.checksum
        or frame.scenario.component != "all"
        or node >= frame.network.size
    ):
        return Patch(page={"phase": "following"})
    began = frame.initial_opinions[node]
    heard = frame.opinions[frame.network.row(node)[0][:_MOST_NEIGHBOURS]]
    return Patch(
        page={"phase": "seated", "dots": [round(float(x), 3) for x in (frame.opinions[node], *heard)]},
        text={
            "own": f"You are node {node}. You began at {began:.2f} and now hold {frame.opinions[node]:.2f}."
        },
    )
