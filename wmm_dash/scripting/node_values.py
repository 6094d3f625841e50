"""A value for each node, given in node order or by label."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common.errors import InputError, listing, quote


def in_node_order(setting: str, values: Any, nodes: Sequence[Any], needed: NDArray[np.bool_]) -> NDArray[Any]:
    """The values as a node attribute. A Series or dict must cover the `needed` nodes, and may have others."""
    if isinstance(values, pd.Series | Mapping):
        column = _by_label(setting, values, nodes, needed)
    else:
        column = np.array(values, None if isinstance(values, np.ndarray) else object)
        if column.shape != (len(nodes),):
            found = f"{len(column):,}" if column.ndim == 1 else f"the shape {column.shape}"
            raise InputError(f"{setting} needs one value for each of the {len(nodes):,} nodes, not {found}")
    column = np.where(pd.isna(column), np.nan, column.astype(object))
    try:
        return column.astype(float)
    except (TypeError, ValueError):
        return column  # words, for opinion_map


def _by_label(setting: str, values: Any, nodes: Sequence[Any], needed: NDArray[np.bool_]) -> NDArray[Any]:
    if isinstance(values, pd.Series) and values.index.has_duplicates:
        repeated = values.index[values.index.duplicated()][0]
        raise InputError(f"{setting} has more than one value for the node {quote(repeated)}")
    # A file's labels are text, so 7 also stands for "7", and the other way round.
    known = {str(label): value for label, value in values.items()} | dict(values.items())
    missing = [
        node
        for node, need in zip(nodes, needed, strict=True)
        if need and not {node, str(node)} & known.keys()
    ]
    if missing:
        raise InputError(
            f"{setting} has no value for {len(missing):,} of the nodes: {listing(missing)}. "
            f"It is matched by label, and its labels are {listing(list(values.keys())) or 'none'}"
        )
    return np.fromiter((known.get(node, known.get(str(node))) for node in nodes), object)
