"""Composes the page for a new session. All pages share one route, and so its prefix and sign-in."""

from collections.abc import Callable
from pathlib import Path

import panel as pn

from ..common.errors import InputError
from ..teaching.lessons import Lessons
from ..teaching.teacher import Teaching
from ..ui.dashboard.page import Dashboard
from ..ui.store import Store
from ..ui.transport.connection import Connection
from ..ui.transport.feed import Feed


def open_page(
    data_folder: Path | None,
    on_problem: Callable[[InputError], None] = lambda problem: None,
    teaching: Callable[[Store, Feed, Lessons], Teaching] | None = None,
    connection: Connection | None = None,
) -> None:
    """`on_problem` hears of everything that the page refuses. Without `teaching` it has no live classes."""
    connection = connection or Connection(pn.state.curdoc)
    if pn.state.session_args.get("page") == [b"studies"]:
        from ..ui.studies.page import StudiesPage

        StudiesPage(connection, data_folder, on_problem).show()
        return
    if pn.state.session_args.get("page") == [b"fit"]:
        from ..ui.fit.page import FitPage

        FitPage(connection, data_folder, on_problem).show()
        return
    dashboard = Dashboard(connection, data_folder, on_problem)
    dashboard.additions.append(lessons := Lessons(dashboard.store, dashboard.feed, dashboard.opened_by))
    if teaching:
        dashboard.additions.append(teacher := teaching(dashboard.store, dashboard.feed, lessons))
        connection.on_close(teacher.close)
    dashboard.show(classes=teaching is not None)
