"""Delimited text, which holds an adjacency matrix or an edge list."""

from ..description import Description
from ..signatures import known_kind
from ..source import Source
from . import adjacency, edge_list
from .sample import split_text


def recognises(source: Source) -> bool:
    return bool(source.head) and known_kind(source) is None


def read(source: Source, separator: str | None = None) -> Description:
    head, table = split_text(source, separator)
    return adjacency.describe(head, table) or edge_list.describe(head, table)
