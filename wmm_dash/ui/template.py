"""Puts Panel components into one of the HTML pages in `assets/`."""

from collections.abc import Mapping
from typing import Any

import panel as pn

from ..common import resources
from ..networks.readers import READ_OPTIONS


class _Page(pn.Template):
    """A template without two costs that grow with the square of its parts."""

    def __repr__(self) -> str:
        return "Page"  # Panel describes every part anew each time one is added

    def server_doc(self, doc: Any = None, *args: Any, **options: Any) -> Any:
        with (doc or pn.state.curdoc).models.freeze():  # Bokeh walks the document for each new root
            return super().server_doc(doc, *args, **options)


def page(name: str, parts: Mapping[str, Any], **variables: Any) -> pn.Template:
    """The named page, with each part where the page calls `place(roots.<its name>)`."""
    template = _Page(resources.templates().get_template(name), items=dict(parts))
    template.add_variable("read_options", {option.name: option for option in READ_OPTIONS})
    for key, value in variables.items():
        template.add_variable(key, value)
    return template
