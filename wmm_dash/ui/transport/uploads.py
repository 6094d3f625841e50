"""Receives a visitor's files in pieces, so that the server can hold them to its limit."""

import base64
import hashlib
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ...common.errors import InputError, quote
from ...common.limits import UPLOAD_MIB, setting
from ...common.memory import readable
from ...live.pool import shared_pool
from .feed import Feed
from .messages import UploadPiece

#: Seconds for which a tab's files outlive its page, so that a reload or a lost connection keeps them.
_GRACE = 300
_by_tab: dict[str, "Uploads"] = {}


class Uploads:
    """One browser tab's uploaded files, by checksum, in a temporary folder."""

    def __init__(self, secret: str = "") -> None:
        self._secret = secret
        self.files: dict[str, Path] = {}
        self._limit = setting(UPLOAD_MIB) * 2**20
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._pages = 0
        self._stored = self._received = 0
        self._arriving = ("", 0)
        self._digest = hashlib.sha256()

    @staticmethod
    def of_tab(secret: str) -> "Uploads":
        """The files of the tab that knows this secret. Call `release` when its page closes."""
        uploads = _by_tab.setdefault(secret, Uploads(secret))
        uploads._pages += 1
        return uploads

    def release(self) -> None:
        def expire() -> None:
            self._pages -= 1
            if not self._pages:
                _by_tab.pop(self._secret, None)
                if self._folder:
                    self._folder.cleanup()

        shared_pool().submit(expire, time.monotonic() + (_GRACE if self._folder else 0))

    def keep(self, checksum: str, content: bytes) -> None:
        """Store a file that the server made for this tab."""
        try:
            self._place(checksum).write_bytes(content)
        except OSError as error:
            raise InputError(f"the server could not store the file: {error.strerror}") from error
        self.files[checksum] = self._place(checksum)

    def _place(self, name: str) -> Path:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="wmm-upload-")
        return Path(self._folder.name, name)

    def accept(self, feed: Feed, use: Callable[[str, str, str, Path], None]) -> None:
        """Take a page's uploads, and pass each whole one to `use(kind, name, checksum, path)`."""

        def take(piece: UploadPiece) -> None:
            stored = False
            try:
                self.receive(piece, partial(use, piece.kind))
                stored = True
            finally:
                feed.reply({"number": piece.number, "stored": stored})

        feed.on("upload", take)

    def receive(self, piece: UploadPiece, finished: Callable[[str, str, Path], None]) -> None:
        """Store one piece. After the last, call `finished(name, checksum, path)`."""
        name, size = Path(piece.name.replace("\\", "/")).name or "upload", piece.size
        try:
            data = base64.b64decode(piece.data, validate=True)
        except ValueError:
            raise InputError(f"part of {quote(name)} was damaged on the way; upload it again") from None
        if piece.offset == 0:
            self._arriving, self._received, self._digest = (name, size), 0, hashlib.sha256()
        # Two pages can share these uploads, and their pieces must not mix.
        if (name, size) != self._arriving or piece.offset != self._received:
            raise InputError(f"part of {quote(name)} was lost on the way; upload it again")
        # The size that the browser states allows an early refusal; the bytes that arrive decide.
        size = max(size, self._received + len(data))
        if size > self._limit:
            raise InputError(
                f"{quote(name)} has {readable(size)} and the upload limit is {readable(self._limit)}; "
                "compress it, or put it in the data folder"
            )
        if self._stored + size > 4 * self._limit:
            raise InputError(f"this page already holds {readable(self._stored)} of uploads; use a new tab")
        try:
            unfinished = self._place("partial")
            with unfinished.open("ab" if self._received else "wb") as file:
                file.write(data)
        except OSError as error:
            raise InputError(f"the server could not store {quote(name)}: {error.strerror}") from error
        self._received += len(data)
        self._digest.update(data)
        if self._received == size:
            self._stored += size
            checksum = self._digest.hexdigest()
            self.files[checksum] = unfinished.replace(unfinished.with_name(checksum))
            finished(name, checksum, self.files[checksum])
