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
def environment() -> jinja2.Environment:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(resources.FOLDER), autoescape=True)
    # Styles, script and logo go inside the page, so `panel serve app.py` needs no static folder.
    environment.globals["asset"] = lambda name: Markup(resources.text(name))
    environment.globals["logo_url"] = "data:image/svg+xml," + quote(resources.text("logo.svg"))
    return environment


class _Page(pn.Template):
    """A template without two costs that grow with the square of its parts."""

    def __repr__(self) -> str:
        return "Page"  # Panel describes every part anew each time one is added

    def _init_doc(self, doc: Any = None, *args: Any, **options: Any) -> Any:
        with (doc or pn.state.curdoc).models.freeze():  # Bokeh walks the document for each new root
            return super()._init_doc(doc, *args, **options)


def page(name: str, parts: Mapping[str, Any], **variables: Any) -> pn.Template:
    """The named page, with each part where the page calls `place(roots.<its name>)`."""
    template = _Page(environment().get_template(name), items=dict(parts))
    for key, value in variables.items():
        template.add_variable(key, value)
    return template
