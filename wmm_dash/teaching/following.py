"""What a student's page is sent. All that the room shares is worked out once for each status."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from ..common.errors import InputError
from ..dynamics.settings import OPINION
from ..live.runner import Status
from ..plots.catalogue import PLOTS
from ..plots.chart import Chart
from ..ui.readouts import page_state, readouts
from ..ui.transport.messages import Answer, PageState, Patch, Receipt, as_json
from ..ui.transport.plot_changes import changes
from .room import Room

_MOST_NEIGHBOURS = 40
_READOUTS = ("step", "largest_move", "rmse", "status")


@dataclass
class _Shared:
    """What every student of a room sees. `plots` has the JSON that leads to `chart` from each earlier one."""

    status: Status
    text: dict[str, str]
    page: PageState
    chart: Chart | None = None
    plots: dict[Chart | None, str] = field(default_factory=dict)


_shared: WeakKeyDictionary[Room, _Shared] = WeakKeyDictionary()


def _shared_by(room: Room) -> _Shared:
    shared = _shared.get(room)
    if shared is None or shared.status is not room.status:
        text = {name: words for name, words in readouts(room.status).items() if name in _READOUTS}
        shared = _shared[room] = _Shared(room.status, text, {"state": page_state(room.status)["state"]})
        if frame := room.status.frame:
            shared.chart = PLOTS["histogram"].chart(frame)
            # A private copy has the teacher's settings, but not the class's answers.
            own = any(not p.open and frame.scenario.node_table_checksum == p.checksum for p in room.polls)
            bare = {"node_table": None, "node_table_checksum": None, "opinions": None} if own else {}
            shared.page["copy_query"] = frame.scenario.replace(**bare).to_query()
    return shared


class Student:
    """One member's page: what it shows, and what became of the last answer that it sent."""

    def __init__(self, room: Room, member: str) -> None:
        self._room, self._member, self._token = room, member, room.token(member)
        self._shown = Patch()
        self._chart: Chart | None = None
        self._serial = 0
        #: Why the last answer did not count, and how many polls there had been by then.
        self._refusal = ("", 0)

    def answer(self, answer: Answer) -> None:
        self._serial, self._refusal = answer.serial, ("", 0)
        try:
            self._room.answer(self._member, answer.poll, OPINION.parse(answer.value))
        except InputError as error:
            self._refusal = (
                f"Your answer, {answer.value:.2f}, was not counted. {error}",
                len(self._room.polls),
            )

    def frame(self, number: int) -> str:
        """The changes since the last one."""
        shared, patch = _shared_by(self._room), self._personal()
        if self._chart not in shared.plots:
            news = {"histogram": changes(shared.chart, self._chart)} if shared.chart else {}
            shared.plots[self._chart] = as_json(news)
        plots, self._chart = shared.plots[self._chart], shared.chart or self._chart
        patch.text |= shared.text
        patch.page |= shared.page
        patch.page["member"], patch.page["receipt"] = self._token, self._receipt()
        if self._room.ended or not (self._room.leader and shared.chart):
            patch.text["status"] = "ended" if self._room.ended else "waiting for the teacher"
            patch.page["state"] = "paused"
        patch.leave_out(self._shown)
        return patch.to_json(number, plots)

    def _receipt(self) -> Receipt:
        poll, (refusal, polls) = self._room.asking, self._refusal
        if refusal and polls == len(self._room.polls):
            return {"serial": self._serial, "words": refusal, "refused": True}
        poll = poll or self._room.seated
        if poll and self._member in poll.discarded:
            words = "The teacher discarded the answers of those who were away, and yours with them."
            return {"serial": self._serial, "words": words + " Send it again." * poll.open, "refused": True}
        words = ""
        if poll and (answer := poll.answers.get(self._member)) is not None:
            words = f"Your answer, {answer:.2f}, is in." + " You can still change it." * poll.open
        return {"serial": self._serial, "words": words, "refused": False}

    def _personal(self) -> Patch:
        room = self._room
        if room.ended:
            return Patch(
                page={"phase": "ended", "problem": {"message": "The class has ended.", "remedies": []}}
            )
        if room.asking:
            return Patch(page={"phase": "poll", "poll": room.asking.number})
        frame, poll = room.status.frame, room.seated
        if (
            frame is None
            or poll is None
            or (node := poll.nodes.get(self._member)) is None
            or frame.scenario.node_table_checksum != poll.checksum
            or frame.scenario.component != "all"
            or node >= frame.network.size
        ):
            return Patch(page={"phase": "following"})
        began, holds = frame.initial_opinions[node], float(frame.opinions[node])
        heard = frame.opinions[frame.network.row(node)[0][:_MOST_NEIGHBOURS]]
        return Patch(
            page={"phase": "seated", "dots": [round(holds, 3), *heard.round(3).tolist()]},
            text={"own": f"You are node {node}. You began at {began:.2f} and now hold {holds:.2f}."},
        )
