"""The page's URL: a scenario, and how to play it."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import panel as pn

from ..errors import InputError
from ..live.frame import View
from ..parameters import Choice, Switch
from ..scenario import Scenario
from .store import PACE

_PLAY = Switch("play", "Play at once", False)
_TAB = Choice(
    "tab", "Tab", "overview", options=dict.fromkeys(("overview", "theory", "network", "compare"), "")
)
_MOST_PROBLEMS = 10
_VERSUS = "b."
_ADDED_BY_OTHERS = ("bokeh-", "utm_", "fbclid")


@dataclass(frozen=True)
class Link:
    scenario: Scenario
    pace: str = PACE.default
    tab: str = _TAB.default
    versus: tuple[tuple[str, str], ...] = View().versus
    play: bool = _PLAY.default
    problems: tuple[str, ...] = ()

    @staticmethod
    def of_session() -> "Link":
        """The link that opened this page. A bad value gives way to its default, and is a problem."""
        query = {
            key: values[-1].decode(errors="replace")
            for key, values in pn.state.session_args.items()
            if not key.startswith(_ADDED_BY_OTHERS)
        }
        playback: dict[str, Any] = {}
        problems = []
        for parameter in (PACE, _TAB, _PLAY):
            try:
                playback[parameter.name] = parameter.parse(query.pop(parameter.name, parameter.default))
            except InputError as error:
                problems.append(str(error))
        differences = {key: query.pop(key) for key in list(query) if key.startswith(_VERSUS)}
        if differences:
            playback["versus"] = tuple(
                (key.removeprefix(_VERSUS), text) for key, text in differences.items() if text
            )
        scenario, more = Scenario.from_query(query)
        return Link(scenario, problems=(*problems, *more)[:_MOST_PROBLEMS], **playback)

    def query(self) -> str:
        extra = {p.name: value for p, value in ((PACE, self.pace), (_TAB, self.tab)) if value != p.default}
        if self.tab == "compare":
            extra |= {_VERSUS + key: text for key, text in self.versus or [("rule", "")]}
        return "&".join(filter(None, [self.scenario.to_query(), urlencode(extra)]))
