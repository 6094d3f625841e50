"""Finds the files of `assets/`: inside an installed package, or beside the package in a checkout."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
FOLDER = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


@cache
def text(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")
