"""Serves Bokeh's and Panel's scripts in gzip. Each is compressed once, and not for every phone in a hall."""

import asyncio
import gzip
from functools import cache
from pathlib import Path

from bokeh.settings import settings
from panel.io.resources import DIST_DIR
from tornado.web import HTTPError, RequestHandler

from ..common.resources import templates

#: Bokeh's own handler has the first claim on /static, so the pages name this route in its place.
ROUTE = r"/scripts/((?:bokeh[a-z-]*|panel)\.min\.js)"


def use_in_pages() -> None:
    templates().globals["compressed_scripts"] = True


class Script(RequestHandler):
    async def get(self, name: str) -> None:
        path = (settings.bokehjs_path() / "js" if name.startswith("bokeh") else DIST_DIR) / name
        if not path.is_file():
            raise HTTPError(404)
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        if self.get_argument("v", ""):  # the address changes with the content
            self.set_header("Cache-Control", "max-age=31536000, immutable")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.finish(await _compressed(path))
        else:
            self.finish(path.read_bytes())

    head = get


@cache
def _compressed(path: Path) -> asyncio.Future[bytes]:
    return asyncio.get_running_loop().run_in_executor(None, lambda: gzip.compress(path.read_bytes(), 6))
