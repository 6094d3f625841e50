"""Chooses the page for a new session. All pages share one route, so they share its prefix and sign-in."""

from collections.abc import Callable
from pathlib import Path

import panel as pn

from ..common.errors import InputError
from ..teaching.rooms import Rooms
from ..ui.dashboard.page import Dashboard


def open_page(
    data_folder: Path | None,
    on_problem: Callable[[InputError], None] = lambda problem: None,
    rooms: Rooms | None = None,
) -> pn.Template:
    """`on_problem` hears of everything that the page refuses. Live classes need a server with `rooms`."""
    if pn.state.session_args.get("page") == [b"studies"]:
        from ..ui.studies.page import StudiesPage

        return StudiesPage(data_folder, on_problem).template()
    return Dashboard(data_folder, on_problem, rooms).template()
