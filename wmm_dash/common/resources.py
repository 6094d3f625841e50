"""Finds the files of `assets/`: inside an installed package, or beside the package in a checkout."""

from base64 import b64encode
from functools import cache
from pathlib import Path
from urllib.parse import quote

import jinja2
from markupsafe import Markup

_PACKAGE = Path(__file__).resolve().parent.parent
FOLDER = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
TEMPLATES = FOLDER / "templates"


@cache
def text(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


@cache
def picture(name: str) -> str:
    """One of `assets/pictures` as an address that holds it."""
    return "data:image/webp;base64," + b64encode((FOLDER / "pictures" / f"{name}.webp").read_bytes()).decode()


@cache
def templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(TEMPLATES)
    environment = jinja2.Environment(loader=loader, autoescape=True, auto_reload=False)
    # Styles, script and logo go inside the page, so `panel serve app.py` needs no static folder.
    environment.globals["asset"] = lambda name: Markup(text(name))
    environment.globals["picture"] = picture
    environment.globals["logo_url"] = "data:image/svg+xml," + quote(text("templates/logo.svg"))
    return environment
