"""Turns the arguments of `fit` into a design, a table and a network."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..common.errors import InputError
from ..networks.network import Network
from ..networks.readers.options import Options
from ..scenario import Scenario
from .columns import Columns, FileColumns, FrameColumns
from .design import Design
from .result import Fit


def fit_inputs(table: Any, network: Any, arguments: Mapping[str, Any]) -> Fit:
    design = Design.parse(**{name: value for name, value in arguments.items() if value is not None})
    return Fit(_columns(table, design), design, None if network is None else _network(network))


def _columns(table: Any, design: Design) -> Columns:
    if isinstance(table, pd.DataFrame):
        return FrameColumns(table)
    if isinstance(table, str | os.PathLike):
        return FileColumns.read(table, None, design)
    raise InputError(f"the table must be a DataFrame, a path or an example, not {type(table).__name__}")


def _network(given: Any) -> Network:
    if isinstance(given, Network):
        return given
    if isinstance(given, str | os.PathLike):
        given = Scenario(network=os.fspath(given))
    if isinstance(given, Scenario):
        return given.load_network()
    from ..networks.in_memory import KINDS, from_memory

    if not isinstance(given, KINDS):
        raise InputError(
            "the network must be a name, a path, a Network, a networkx graph, a matrix, "
            f"a DataFrame of links or a Scenario, not {type(given).__name__}"
        )
    return from_memory(given, Options.parse())[0]
