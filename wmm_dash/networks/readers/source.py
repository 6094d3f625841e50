"""The content of a file, as bytes and as text, with the messages that refer to it."""

import codecs
import io
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...common import memory
from ...common.errors import InputError
from . import limits
from .options import Options
from .preview import Preview

CHUNK = 2**20  # Work is done in pieces of this size so that other threads get their turn.
_HEAD = 2**18

# The mark of UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Bytes that are not UTF-8, as "surrogateescape" leaves them. Each gets a letter of its own, so names
# that differ stay different even when the code page is really another one.
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass
class Source:
    """An unpacked file. `name` is all that messages show of its path, and readers add to `notes`."""

    name: str
    data: bytes | bytearray = field(repr=False)
    notes: list[str] = field(default_factory=list)
    options: Options = field(default_factory=Options.parse)
    preview: Preview = field(default_factory=Preview, repr=False)

    def error(self, problem: str, line: int | None = None, remedies: Any = None) -> InputError:
        return InputError(f"{self.name}{'' if line is None else f', line {line}'}: {problem}", remedies)

    def check_size(self, size: int) -> None:
        """Refuse content of this many bytes if it is too much to hold."""
        if size > limits.MAX_BYTES:
            raise self.error(f"unpacked, it is larger than the limit of {memory.readable(limits.MAX_BYTES)}")
        self.require(2 * size)

    def check_counts(self, nodes: int = 0, links: int = 0) -> None:
        """Refuse a network that is too large. Call this before allocating from a count in the file."""
        for count, most, what in ((nodes, limits.MAX_NODES, "nodes"), (links, limits.MAX_LINKS, "links")):
            if count > most:
                raise self.error(f"it has {count:,} {what} and the limit is {most:,}")
        self.require(100 * nodes + 80 * links)

    def require(self, size: float) -> None:
        memory.require(size, f"reading {self.name}")

    @cached_property
    def head(self) -> str:
        """The start of the file as text, for recognising a format; empty if the file is not text."""
        text = self.data[:_HEAD].decode(self._encoding, "replace")
        if len(_CONTROL.findall(text)) > 1 + len(text) // 100:
            return ""
        return text.replace("\r\n", "\n").replace("\r", "\n") or "\n"

    @cached_property
    def utf8(self) -> bytearray:
        """The whole text as valid UTF-8, with no byte-order mark and with every line ended by LF."""
        errors = "surrogateescape" if self._encoding == "utf-8-sig" else "strict"
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(self._encoding)(errors), True)
        result, guessed = bytearray(), False
        for start in range(0, len(self.data), CHUNK):
            try:
                text = decoder.decode(self.data[start : start + CHUNK], start + CHUNK >= len(self.data))
            except UnicodeError as error:
                raise self.error(f"the {self._encoding.upper()} text is damaged or cut off") from error
            text = text.replace("\ufeff", "")  # Files joined end to end have marks in the middle.
            try:
                result += text.encode()
            except UnicodeEncodeError:
                result += text.translate(_WINDOWS_1252).encode()
                guessed = True
            self.check_size(len(result))
        if guessed:
            self.notes.append(
                "The text is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8."
            )
        if (zero := result.find(0)) >= 0:
            raise self.error("there is a zero byte, so the text is damaged", result.count(b"\n", 0, zero) + 1)
        return result

    @cached_property
    def _encoding(self) -> str:
        for mark, encoding in _MARKS.items():
            if self.data.startswith(mark):
                return encoding
        # UTF-16 without a mark: separators and digits have a zero in every second byte.
        even, odd = self.data[0:1000:2], self.data[1:1000:2]
        for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
            if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
                return encoding
        return "utf-8-sig"
