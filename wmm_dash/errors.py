"""The error for mistakes that a user can put right."""


class InputError(ValueError):
    """A value or a file cannot be used. The message says which, why, and what to do."""


def quote(value: object, limit: int = 60) -> str:
    """Show a user's value inside a message: quoted, on one line, and short."""
    text = str(value)
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:limit])
    return f'"{shown}…"' if len(text) > limit else f'"{shown}"'
