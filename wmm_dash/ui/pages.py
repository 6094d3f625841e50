"""Chooses the page for a new session. All pages share one route, so they share its prefix and sign-in."""

from pathlib import Path

import panel as pn

from .dashboard import Dashboard


def open_page(data_folder: Path | None) -> pn.Template:
    if pn.state.session_args.get("page") == [b"studies"]:
        from .studies import StudiesPage

        return StudiesPage(data_folder).template()
    return Dashboard(data_folder).template()
