"""The choices that a user has about how a file is understood."""

from dataclasses import dataclass
from typing import Any, Self

from ...common.parameters import Choice, Parameter, Switch, Text

AUTO = "auto"
SHAPES = {
    "edges": "Edge list",
    "matrix": "Matrix",
    "nominations": "Nominations or adjacency list",
    "contacts": "Timed contacts",
}


class _Names(Text):
    """Text that a program may also give as a number, or as a list."""

    def parse(self, value: Any) -> str:
        if isinstance(value, list | tuple):
            value = ",".join(map(str, value))
        return super().parse(str(value) if isinstance(value, int | float) else value)


class _Line(Parameter):
    def parse(self, value: Any) -> str:
        word = "0" if value in (None, "none") else str(value)
        if word != AUTO and not (word.isascii() and word.isdecimal() and len(word) < 10):
            raise self.refuse(value, "auto, a line's number from 1, or 0 for no header")
        return word


#: How the cells of a file are found, and which of them make the network.
TABLE_OPTIONS: tuple[Parameter, ...] = (
    Choice("shape", "Shape", AUTO, options={AUTO: "Automatic"} | SHAPES, help="What kind of table it is."),
    _Line("header_row", "Header row", AUTO, help="The line of the header, from 1; 0 if there is none."),
    _Names("sheet", "Sheet", AUTO, help="The title of a workbook's sheet, or its number from 1."),
    _Names(
        "source",
        "Source column",
        AUTO,
        help="The column of those who listen, by name or number from 1; in a matrix, of the labels, or none.",
    ),
    _Names(
        "target", "Target column", AUTO, help="The column of those who are heard; for nominations, a list."
    ),
    _Names("missing", "Missing values", AUTO, help="Values that mean no answer, such as 9,NA; or none."),
    Text("encoding", "Encoding", AUTO, help="That of the text, such as gbk or cp1250."),
)
#: What is made of the links, whatever their format.
LINK_OPTIONS: tuple[Parameter, ...] = (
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
    _Names(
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
READ_OPTIONS = LINK_OPTIONS + TABLE_OPTIONS


@dataclass(frozen=True)
class Options:
    """A checked value for each of `READ_OPTIONS`."""

    direction: str
    reverse: bool
    weight: str
    self_loops: bool
    drop_negative: bool
    shape: str
    header_row: str
    sheet: str
    source: str
    target: str
    missing: str
    encoding: str

    @classmethod
    def parse(cls, **values: object) -> Self:
        return cls(**{p.name: p.parse(values.get(p.name, p.default)) for p in READ_OPTIONS})
