"""The page's URL: a scenario, how to play it, and what to look at."""

from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlencode

import panel as pn

from ..dynamics.settings import STEPS
from ..errors import InputError
from ..live.frame import View
from ..parameters import Choice, Switch
from ..scenario import Scenario
from .store import PACE

_PLAY = Switch("play", "Play at once", False)
_TAB = Choice(
    "tab", "Tab", "overview", options=dict.fromkeys(("overview", "theory", "network", "compare"), "")
)
_NODE = replace(STEPS, name="node", default=None)
_VERSUS = "b."
_MOST_PROBLEMS = 10
_ADDED_BY_OTHERS = ("bokeh-", "utm_", "fbclid")


@dataclass(frozen=True)
class Link:
    scenario: Scenario
    pace: str = PACE.default
    view: View = field(default_factory=View)
    play: bool = _PLAY.default
    problems: tuple[str, ...] = ()

    @staticmethod
    def of_session() -> "Link":
        """The link that opened this page."""
        return Link.parse(
            {
                key: values[-1].decode(errors="replace")
                for key, values in pn.state.session_args.items()
                if not key.startswith(_ADDED_BY_OTHERS)
            }
        )

    @staticmethod
    def parse(query: dict[str, str]) -> "Link":
        """A bad value gives way to its default, and is listed in `problems`."""
        own: dict[str, Any] = {}
        problems = []
        for parameter in (PACE, _PLAY, _TAB, _NODE):
            own[parameter.name] = parameter.default
            try:
                if parameter.name in query:
                    own[parameter.name] = parameter.parse(query[parameter.name])
            except InputError as error:
                problems.append(str(error))
        view = View(tab=own["tab"], node=own["node"])
        if versus := {key: text for key, text in query.items() if key.startswith(_VERSUS)}:
            view = replace(
                view, versus=tuple((key.removeprefix(_VERSUS), text) for key, text in versus.items() if text)
            )
        scenario, more = Scenario.from_query(
            {key: text for key, text in query.items() if key not in own | versus}
        )
        return Link(scenario, own["pace"], view, own["play"], (*problems, *more)[:_MOST_PROBLEMS])

    def query(self) -> str:
        shown = ((PACE, self.pace), (_TAB, self.view.tab), (_NODE, self.view.node))
        extra = {parameter.name: value for parameter, value in shown if value != parameter.default}
        if self.view.tab == "compare":
            extra |= {_VERSUS + key: text for key, text in self.view.versus or [("rule", "")]}
        return "&".join(filter(None, [self.scenario.to_query(), urlencode(extra)]))
