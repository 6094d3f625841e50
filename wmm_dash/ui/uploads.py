"""Receives a visitor's files in pieces, so that the server can hold them to its limit."""

import base64
import hashlib
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError, quote
from ..memory import readable

UPLOAD_LIMIT = 256 * 2**20


class Uploads:
    """One page's uploaded files, in a temporary folder that goes when the page closes."""

    def __init__(self, limit: int = UPLOAD_LIMIT) -> None:
        self._limit = limit
        self._folder: Path | None = None
        self._stored = self._received = 0
        self._digest = hashlib.sha256()

    def receive(self, piece: dict[str, Any], finished: Callable[[str, str, Path], None]) -> None:
        """Store one piece. After the last, call `finished(name, checksum, path)`."""
        name, size = Path(str(piece["name"]).replace("\\", "/")).name or "upload", int(piece["size"])
        data = base64.b64decode(piece["data"])
        if piece["offset"] == 0:
            self._received, self._digest = 0, hashlib.sha256()
        if piece["offset"] != self._received:
            raise InputError(f"part of {quote(name)} was lost on the way; upload it again")
        # The size that the browser states allows an early refusal; the bytes that arrive decide.
        size = max(size, self._received + len(data))
        if size > self._limit:
            raise InputError(
                f"{quote(name)} has {readable(size)} and the upload limit is {readable(self._limit)}; "
                "compress it, or put it in the data folder"
            )
        if self._stored + size > 4 * self._limit:
            raise InputError(
                f"this page already holds {readable(self._stored)} of uploads; reload it to clear them"
            )
        try:
            self._folder = self._folder or Path(tempfile.mkdtemp(prefix="wmm-upload-"))
            partial = self._folder / "partial"
            with partial.open("ab" if self._received else "wb") as file:
                file.write(data)
        except OSError as error:
            raise InputError(f"the server could not store {quote(name)}: {error.strerror}") from error
        self._received += len(data)
        self._digest.update(data)
        if self._received == size:
            self._stored += size
            checksum = self._digest.hexdigest()
            finished(name, checksum, partial.replace(self._folder / checksum))

    def close(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
