"""Puts Panel components into one of the HTML pages in `assets/`."""

from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import quote

import jinja2
import panel as pn
from markupsafe import Markup

from . import resources


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(resources.FOLDER), autoescape=True)
    # Styles, script and logo go inside the page, so `panel serve app.py` needs no static folder.
    environment.globals["asset"] = lambda name: Markup(resources.text(name))
    environment.globals["logo_url"] = "data:image/svg+xml," + quote(resources.text("logo.svg"))
    return environment


def page(name: str, parts: Mapping[str, Any], **variables: Any) -> pn.Template:
    """The named page, with each part where the page calls `place(roots.<its name>)`."""
    template = pn.Template(_environment().get_template(name), items=dict(parts))
    for key, value in variables.items():
        template.add_variable(key, value)
    return template
