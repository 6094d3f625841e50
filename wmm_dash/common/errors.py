"""The error for mistakes that a user can put right."""

from collections.abc import Collection, Mapping
from itertools import islice
from typing import Any


class InputError(ValueError):
    """A value or a file cannot be used. The message says which, why, and what to do.

    `remedies` lets the page offer a way out: a button's label, and the settings that it changes.
    """

    def __init__(self, message: str, remedies: Mapping[str, Mapping[str, Any]] | None = None) -> None:
        super().__init__(message)
        self.remedies = remedies or {}

    @property
    def message(self) -> str:
        """The text alone, for a caller that offers the remedies in a way of its own."""
        return str(self.args[0])


class Question(InputError):
    """A file can be read in several ways. Each remedy is one of them, as arguments of the reader."""

    def __str__(self) -> str:
        ways = (
            f"\n  {label}\n    {', '.join(f'{name}={value!r}' for name, value in options.items())}"
            for label, options in self.remedies.items()
        )
        return self.message + "".join(ways)


def listing(values: Collection[object], limit: int = 5) -> str:
    """The first few values, quoted, for a message."""
    more = f" and {len(values) - limit:,} more" if len(values) > limit else ""
    return ", ".join(quote(value, 30) for value in islice(values, limit)) + more


def quote(value: object, limit: int = 60) -> str:
    """Show a user's value inside a message: quoted, on one line, and short."""
    text = str(value)
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:limit])
    return f'"{shown}…"' if len(text) > limit else f'"{shown}"'
