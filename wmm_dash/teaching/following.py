"""What a student's page is sent. All that the room shares is worked out once for each status."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from ..live.runner import Status
from ..plots.catalogue import PLOTS
from ..plots.chart import Chart
from ..ui.readouts import page_state, readouts
from ..ui.transport.messages import PageState, Patch, as_json
from ..ui.transport.plot_changes import changes
from .rooms import Room

_MOST_NEIGHBOURS = 40


@dataclass
class _Shared:
    """What every student of a room sees. `plots` has the JSON that leads to `chart` from each earlier one."""

    status: Status
    text: dict[str, str]
    page: PageState
    chart: Chart | None = None
    plots: dict[Chart | None, str] = field(default_factory=dict)


_shared: WeakKeyDictionary[Room, _Shared] = WeakKeyDictionary()


def message(room: Room, student: str, number: int, shown: Chart | None) -> tuple[str, Chart | None]:
    """A frame for a student whose page shows this chart, and the chart that it will show then."""
    shared = _shared.get(room)
    if shared is None or shared.status is not room.status:
        shared = _shared[room] = _Shared(room.status, readouts(room.status), page_state(room.status))
        if frame := room.status.frame:
            shared.chart = PLOTS["histogram"].chart(frame)
            # A private copy has the teacher's settings, but not the class's answers.
            own = frame.scenario.node_table_checksum == room.checksum
            bare = {"node_table": None, "node_table_checksum": None, "opinions": None} if own else {}
            shared.page["copy_query"] = frame.scenario.replace(**bare).to_query()
    if shown not in shared.plots:
        shared.plots[shown] = as_json({"histogram": changes(shared.chart, shown)} if shared.chart else {})
    patch = _personal(room, student)
    patch.text |= shared.text
    patch.page |= shared.page
    return patch.to_json(number, shared.plots[shown]), shared.chart or shown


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
