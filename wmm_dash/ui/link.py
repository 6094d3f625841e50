"""The page's URL: a scenario, how to play it, and what to look at."""

from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import urlencode

import panel as pn

from ..common.errors import InputError
from ..common.parameters import Choice, Switch
from ..dynamics.settings import STEPS
from ..results.frame import View
from ..scenario import Scenario
from .store import PACE

_PLAY = Switch("play", "Play at once", False)
_TAB = Choice(
    "tab", "Tab", "overview", options=dict.fromkeys(("overview", "theory", "network", "compare"), "")
)
DEGREE = replace(STEPS, name="degree_class", label="Degree", default=None)
ZOOM = Switch("zoom", "Zoom", False)
LOG = Switch("log", "Log scale", False)
LOG_TIME = Switch("log_time", "Log time", False)
#: The parts of a view that have one value each.
_VIEW = (_TAB, replace(STEPS, name="node", default=None), DEGREE, ZOOM, LOG, LOG_TIME)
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
        for parameter in (PACE, _PLAY, *_VIEW):
            own[parameter.name] = parameter.default
            try:
                if parameter.name in query:
                    own[parameter.name] = parameter.parse(query[parameter.name])
            except InputError as error:
                problems.append(str(error))
        view = View(**{parameter.name: own[parameter.name] for parameter in _VIEW})
        if versus := {key: text for key, text in query.items() if key.startswith(_VERSUS)}:
            view = replace(
                view, versus=tuple((key.removeprefix(_VERSUS), text) for key, text in versus.items() if text)
            )
        scenario, more = Scenario.from_query(
            {key: text for key, text in query.items() if key not in own | versus}
        )
        return Link(scenario, own["pace"], view, own["play"], (*problems, *more)[:_MOST_PROBLEMS])

    def query(self) -> str:
        shown = [(PACE, self.pace), *((parameter, getattr(self.view, parameter.name)) for parameter in _VIEW)]
        extra = {p.name: 1 if value is True else value for p, value in shown if value != p.default}
        if self.view.tab == "compare":
            extra |= {_VERSUS + key: text for key, text in self.view.versus or [("rule", "")]}
        return "&".join(filter(None, [self.scenario.to_query(), urlencode(extra)]))
