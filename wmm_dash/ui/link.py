"""The page's URL: a scenario, and how to play it."""

from dataclasses import dataclass
from typing import Any

import panel as pn

from ..errors import InputError
from ..parameters import Switch
from ..scenario import Scenario
from .store import PACE

_PLAY = Switch("play", "Play at once", False)
_ADDED_BY_OTHERS = ("bokeh-", "utm_", "fbclid")


@dataclass(frozen=True)
class Link:
    scenario: Scenario
    pace: str = PACE.default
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
        for parameter in (PACE, _PLAY):
            try:
                playback[parameter.name] = parameter.parse(query.pop(parameter.name, parameter.default))
            except InputError as error:
                problems.append(str(error))
        scenario, more = Scenario.from_query(query)
        return Link(scenario, problems=(*problems, *more), **playback)

    def query(self) -> str:
        return self.scenario.to_query() + ("" if self.pace == PACE.default else f"&pace={self.pace}")
