"""A study's folder. Every file appears whole or not at all, so a study can be killed at any moment."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..common.errors import InputError, quote
from ..common.storage import replacing
from ..scenario.formats import check_version
from .measures import Cell
from .study import Study

VERSION = 1
_MARKER = "study.json"


def claim(path: Path, identity: Mapping[str, Any]) -> dict[str, Any]:
    """Mark a new or empty folder with this identity, or check that it has it; return its whole record."""
    record = {
        "format": "wmm-dash study",
        "version": VERSION,
        "study": json.loads(json.dumps(identity)),
        "networks": {},
    }
    if (path / _MARKER).is_file():
        try:
            found = json.loads((path / _MARKER).read_bytes())
            check_version(found["version"], "study")
            if json.dumps(found["study"]) == json.dumps(record["study"]):
                return found
        except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
            pass
        raise InputError(f"{quote(path, 200)} holds the results of another study; choose another folder")
    if path.is_dir() and any(not entry.name.startswith(".") for entry in path.iterdir()):
        raise InputError(f"{quote(path, 200)} is not empty and holds no study; choose another folder")
    path.mkdir(parents=True, exist_ok=True)
    _write_record(path, record)
    return record


def _write_record(path: Path, record: Mapping[str, Any]) -> None:
    with replacing(path / _MARKER) as partial:
        partial.write_text(json.dumps(record, indent=2) + "\n")


class StudyFolder:
    def __init__(self, path: Path, study: Study) -> None:
        self.path, self.study = path, study
        self.record = claim(path, study.definition())
        (path / "cells").mkdir(exist_ok=True)
        self.cells: dict[tuple[int, ...], Cell] = {}
        for index in np.ndindex(study.shape):
            if self._file(index).exists():
                self._load(index)

    def check_network(self, key: str, name: str, fingerprint: str) -> None:
        """Refuse to mix cells from two networks that went by one name."""
        if key not in self.record["networks"]:
            self.record["networks"][key] = fingerprint
            _write_record(self.path, self.record)
        if self.record["networks"][key] != fingerprint:
            raise InputError(f"{quote(name)} has changed since this study began; choose another folder")

    def store(self, index: tuple[int, ...], cell: Cell) -> None:
        with replacing(self._file(index)) as partial:
            arrays: dict[str, Any] = cell  # the types take a keyword for allow_pickle, which NumPy 2.1 lacks
            np.savez(partial, **arrays)
        self.cells[index] = cell

    def _load(self, index: tuple[int, ...]) -> None:
        try:
            with self._file(index).open("rb") as file:
                self.cells[index] = dict(np.load(file))
        except Exception:
            self._file(index).unlink()  # a power cut can leave a renamed file empty; the cell is done again

    def _file(self, index: tuple[int, ...]) -> Path:
        return self.path / "cells" / f"{'-'.join(map(str, index))}.npz"
