"""Joins a second table, keyed by node, to a network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..common.errors import InputError, listing, quote
from .network import Network

_KEY_NAMES = ("id", "node", "label", "name", "key")


def with_node_table(network: Network, table: Mapping[str, NDArray[Any]], name: str) -> Network:
    """The network with the table's columns as its first attributes.

    The key is a column called "id" or the like, or else the first that names nodes: by their labels, or by
    their ids in the network's file.
    """
    if len(table) < 2:
        raise InputError(f"{name}: the table needs a column of nodes and a column of values")
    namings = [network.labels]
    if "id" in network.attributes:
        namings.append(np.array([text_of(value) for value in network.attributes["id"]], object))
    matches = {
        column: [len(set(values).intersection(names)) for names in namings]
        for column, values in table.items()
    }
    # Numeric values can match node numbers by chance, so a likelier key wins unless it matches far fewer.
    enough = max(map(max, matches.values())) / 2
    likeliest = sorted(
        table, key=lambda column: column.casefold() not in _KEY_NAMES or not max(matches[column])
    )
    key = next(
        c for c in likeliest if max(matches[c]) >= enough or (c.casefold() in _KEY_NAMES and max(matches[c]))
    )
    names = namings[np.argmax(matches[key])]
    row_of = _rows_by_key(table, key, name)
    rows = np.array([row_of.get(node, -1) for node in names])
    if (rows < 0).all():
        raise InputError(f"{name}: no column names the network's nodes, which are {listing(network.labels)}")

    notes = [
        f"{name}: matched {np.count_nonzero(rows >= 0):,} of {network.size:,} nodes by column {quote(key)}."
    ]
    known = set(names)
    if strangers := [node for node in row_of if node not in known]:
        notes.append(f"{name}: {len(strangers):,} not in the network: {listing(strangers)}.")
    added = {column: np.append(values, "")[rows] for column, values in table.items() if column != key}
    others = {column: values for column, values in network.attributes.items() if column not in added}
    return replace(network, attributes=added | others, notes=(*network.notes, *notes))


def text_of(value: Any) -> str:
    """An attribute's value as a user would type it; empty if it is missing."""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value).strip()


def _rows_by_key(table: Mapping[str, Sequence[str] | NDArray[Any]], key: str, name: str) -> dict[str, int]:
    row_of: dict[str, int] = {}
    for row, node in enumerate(table[key]):
        first = row_of.setdefault(node, row) if node else row
        if first != row and any(column[first] != column[row] for column in table.values()):
            raise InputError(f"{name}: node {quote(node)} has two rows with different values; keep one")
    return row_of
