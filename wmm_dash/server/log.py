"""The server's log: one format for all libraries, and no alarm when a visitor leaves in mid-message."""

import asyncio
import logging
from typing import Any

from bokeh.util.logconfig import basicConfig
from tornado.websocket import WebSocketClosedError

#: Bokeh and Panel each warn of a message that found its connection closed.
_SENDERS = ("bokeh.server.views.ws", "panel.io.document")


def start_logging(loop: asyncio.AbstractEventLoop) -> None:
    basicConfig(format="%(asctime)s %(levelname)s %(message)s", force=True)
    logging.getLogger("wmm_dash").setLevel(logging.INFO)
    for name in _SENDERS:
        logging.getLogger(name).addFilter(lambda record: "as connection was closed" not in str(record.msg))
    loop.set_exception_handler(_report_unless_gone)


def _report_unless_gone(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """A write that nobody awaits fails here if its visitor has just gone, which is no fault."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)
