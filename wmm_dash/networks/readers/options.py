"""The choices that a user has about how a file is understood."""

from dataclasses import dataclass
from typing import Self

from ...common.parameters import Choice, Parameter, Switch, Text

READ_OPTIONS: tuple[Parameter, ...] = (
    Choice(
        "direction",
        "Direction",
        "auto",
        options={"auto": "From the file", "directed": "Directed", "undirected": "Undirected"},
        help="In a directed network, a link from a to b means that a listens to b.",
    ),
    Switch(
        "reverse",
        "Reverse the links",
        False,
        help="For files in which a link from a to b means that a influences b.",
    ),
    Text(
        "weight",
        "Weight column",
        "auto",
        help="The column's name, or its number in a file with no header; auto finds it, none ignores it.",
    ),
    Switch("self_loops", "Keep self-loops", True, help="A node with a self-loop also listens to itself."),
    Switch(
        "drop_negative",
        "Drop negative links",
        False,
        help="The model has no negative weights. Leave such links out instead of refusing the file.",
    ),
)


@dataclass(frozen=True)
class Options:
    """A checked value for each of `READ_OPTIONS`."""

    direction: str
    reverse: bool
    weight: str
    self_loops: bool
    drop_negative: bool

    @classmethod
    def parse(cls, **values: object) -> Self:
        return cls(**{option.name: option.parse(values[option.name]) for option in READ_OPTIONS})
