"""Composes the page for a new session. All pages share one route, and so its prefix and sign-in."""

from collections.abc import Callable
from pathlib import Path

import panel as pn

from ..common.errors import InputError
from ..teaching.lessons import Lessons
from ..teaching.rooms import Rooms
from ..teaching.teacher import Teaching
from ..ui.dashboard.page import Dashboard
from ..ui.transport.connection import Connection


def open_page(
    data_folder: Path | None,
    on_problem: Callable[[InputError], None] = lambda problem: None,
    rooms: Rooms | None = None,
    connection: Connection | None = None,
) -> pn.Template:
    """`on_problem` hears of everything that the page refuses. Live classes need a server with `rooms`."""
    connection = connection or Connection(pn.state.curdoc)
    if pn.state.session_args.get("page") == [b"studies"]:
        from ..ui.studies.page import StudiesPage

        return StudiesPage(connection, data_folder, on_problem).template()
    dashboard = Dashboard(connection, data_folder, on_problem)
    dashboard.additions.append(Lessons(dashboard.store, dashboard.feed, dashboard.opened_by))
    if rooms:
        dashboard.additions.append(Teaching(rooms, dashboard.store, dashboard.feed))
    return dashboard.template(classes=rooms is not None)
