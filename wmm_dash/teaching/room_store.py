"""Keeps rooms and their answers in SQLite, so that they outlive the server."""

import json
import logging
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from ..scenario.formats import check_version

_log = logging.getLogger(__name__)

VERSION = 1
#: `about` is a JSON object. A room belongs to the server on one port, as several may share a cache folder.
_TABLES = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS rooms (
    code TEXT PRIMARY KEY, port INTEGER NOT NULL, active REAL NOT NULL, about TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS polls (
    room TEXT REFERENCES rooms ON DELETE CASCADE, number INTEGER, about TEXT NOT NULL,
    PRIMARY KEY (room, number));
CREATE TABLE IF NOT EXISTS answers (
    room TEXT REFERENCES rooms ON DELETE CASCADE, poll INTEGER, member TEXT, value REAL NOT NULL,
    PRIMARY KEY (room, poll, member));
PRAGMA user_version = {VERSION};
COMMIT;
"""

About = dict[str, Any]


class RoomStore:
    """Each change is in the file when its method returns. One that cannot be written raises `InputError`.

    Attributes:
        lasting: False if the file cannot be used, so that rooms last only as long as the process.
    """

    def __init__(self, path: Path, port: int) -> None:
        self._port, self.lasting = port, True
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(mode=0o600)
            self._db = _opened(path)
        except (OSError, sqlite3.Error, InputError) as error:
            _log.warning("Classes will not outlive this server, because %s cannot be used: %s", path, error)
            self._db, self.lasting = _opened(":memory:"), False

    def rooms(self) -> list[tuple[str, float, About]]:
        """The code of each of this server's rooms, when it was last in use, and the rest."""
        rows = self._db.execute("SELECT code, active, about FROM rooms WHERE port = ?", [self._port])
        return [(code, active, json.loads(about)) for code, active, about in rows]

    def polls(self, room: str) -> list[About]:
        rows = self._db.execute("SELECT about FROM polls WHERE room = ? ORDER BY number", [room])
        return [json.loads(about) for (about,) in rows]

    def answers(self, room: str, poll: int) -> dict[str, float]:
        """By member."""
        return dict(
            self._db.execute("SELECT member, value FROM answers WHERE room = ? AND poll = ?", [room, poll])
        )

    def has(self, code: str) -> bool:
        return self._db.execute("SELECT 1 FROM rooms WHERE code = ?", [code]).fetchone() is not None

    def save_room(self, code: str, about: About) -> None:
        with self._writing() as db:
            db.execute(
                "INSERT INTO rooms VALUES (?1, ?2, ?3, ?4) "
                "ON CONFLICT (code) DO UPDATE SET active = ?3, about = ?4",
                [code, self._port, time.time(), json.dumps(about)],
            )

    def save_poll(self, room: str, number: int, about: About) -> None:
        with self._writing() as db:
            db.execute("REPLACE INTO polls VALUES (?, ?, ?)", [room, number, json.dumps(about)])

    def save_answer(self, room: str, poll: int, member: str, value: float) -> None:
        with self._writing() as db:
            db.execute("REPLACE INTO answers VALUES (?, ?, ?, ?)", [room, poll, member, value])

    def delete_answers(self, room: str, poll: int, members: Iterable[str]) -> None:
        with self._writing() as db:
            rows = [(room, poll, member) for member in members]
            db.executemany("DELETE FROM answers WHERE room = ? AND poll = ? AND member = ?", rows)

    def delete_room(self, code: str) -> None:
        self._delete("code = ?", code)

    def delete_idle(self, since: float) -> None:
        """Delete the rooms of every server that have not been in use since this time."""
        self._delete("active < ?", since)

    def close(self) -> None:
        self._db.close()

    def _delete(self, condition: str, value: object) -> None:
        with self._writing() as db:
            if db.execute(f"DELETE FROM rooms WHERE {condition}", [value]).rowcount:
                db.commit()
                db.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # or the log would still hold the answers

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._db:
                yield self._db
        except sqlite3.Error as error:
            _log.error("A class could not be stored: %s", error)
            raise InputError(f"The server could not store that ({error}). Try again.") from error


def _opened(path: Path | str) -> sqlite3.Connection:
    db = sqlite3.connect(path, timeout=2)
    try:
        if version := db.execute("PRAGMA user_version").fetchone()[0]:
            check_version(version, "file of classes", VERSION)
        # A commit then outlasts a killed process without waiting for the disk, which would stall every page.
        for setting in (
            "journal_mode = WAL",
            "synchronous = NORMAL",
            "foreign_keys = 1",
            "secure_delete = 1",
        ):
            db.execute(f"PRAGMA {setting}")
        db.executescript(_TABLES)
    except BaseException:
        db.close()
        raise
    return db
