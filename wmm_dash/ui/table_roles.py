"""The roles that a user can give the columns of a table, and the reading options that they come to."""

from ..common.errors import InputError
from ..networks.readers.preview import Preview, Role

_WORDS: dict[Role, str] = {
    "source": "Source",
    "target": "Target",
    "weight": "Weight",
    "time": "Time",
    "value": "Values",
    "unused": "Not used",
}
_OFFERED: dict[str, tuple[Role, ...]] = {
    "matrix": ("source", "value"),
    "nominations": ("source", "target", "unused"),
}
_USUAL: tuple[Role, ...] = ("source", "target", "weight", "unused")
#: More targets than this go by their numbers, which keeps the option and the link short.
_MOST_NAMES = 10


def menu(shape: str, role: Role) -> dict[Role, str]:
    """The roles, in words, that a column can be given if it has this one."""
    words = _WORDS | ({"source": "Labels"} if shape == "matrix" else {})
    # A column of times is already unused, and the reader would go on calling it one.
    offered = [choice for choice in _OFFERED.get(shape, _USUAL) if (role, choice) != ("time", "unused")]
    return {choice: words[choice] for choice in (*offered, role)}


def reassigned(shape: str, roles: list[Role], column: int, role: Role) -> list[Role]:
    """If only one column can have the role, the one that had it gives way, or swaps where that is needed."""
    old = roles[column]
    if role in ("source", "weight") or (role == "target" and shape != "nominations"):
        spare: Role = "value" if shape == "matrix" else old if old in ("source", "target") else "unused"
        roles = [spare if held == role else held for held in roles]
    return [*roles[:column], role, *roles[column + 1 :]]


def options_for(preview: Preview, roles: list[Role]) -> dict[str, str]:
    """The options that give the columns these roles. Their names depend on the header, so that is fixed."""
    sources, targets = (
        [name for name, role in zip(preview.columns, roles, strict=False) if role == end]
        for end in ("source", "target")
    )
    options = {"shape": preview.shape, "header_row": str(preview.header_row)}
    if preview.shape == "matrix":
        return options | {"source": sources[0] if sources else "none"}
    if not sources:
        raise InputError("Make one column the source: those who listen")
    if not targets:
        raise InputError("Make a column the target: those who are heard")
    if len(targets) > _MOST_NAMES:
        targets = [str(column + 1) for column, role in enumerate(roles) if role == "target"]
    options |= {"source": sources[0], "target": ",".join(targets)}
    if "weight" in roles:
        options["weight"] = preview.weights[roles.index("weight")]
    elif "weight" in preview.roles or preview.shape == "edges":
        options["weight"] = "none"
    return options
