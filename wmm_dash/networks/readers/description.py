"""What a file states about a network, in terms that are the same for every format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...common.arrays import Floats, Ints


@dataclass(frozen=True)
class Column:
    """A property of the edges that could be their weight.

    Attributes:
        name: Its name in the file, or its number from 1 if it has none.
        read: Gives one number for each edge, or raises InputError. Only likely weights are read.
        numeric: False if it seems to hold text, so that it is never suggested.
        conventional: True if the format keeps weights here, whatever the name.
        on_request: True if it is no weight merely for being the only column of numbers.
    """

    name: str
    read: Callable[[], Floats]
    numeric: bool = True
    conventional: bool = False
    on_request: bool = False


@dataclass(frozen=True)
class Description:
    """Nodes and edges as the file lists them, before anything is merged, dropped or mirrored.

    Attributes:
        size: The number of nodes.
        sources, targets: For each edge, its two nodes as numbers from 0. The source listens.
        directed: What the file declares: for all edges, for each edge, or None if it is silent.
        evidence: How it declares that, worded to follow "because".
        lines: The line on which each edge is written, if the format has lines.
    """

    size: int
    sources: Ints
    targets: Ints
    labels: Sequence[str] | NDArray[np.object_] | None = None
    attributes: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    columns: Sequence[Column] = ()
    directed: bool | NDArray[np.bool_] | None = None
    evidence: str = "the file says so"
    lines: Ints | None = None

    @classmethod
    def from_matrix(cls, matrix: Any, name: str) -> Self:
        """Describe a square matrix, sparse or dense, in which row i lists those to whom i listens."""
        entries = sparse.coo_array(matrix, dtype=np.float64)
        entries.eliminate_zeros()
        rows = entries.tocsr()
        directed = (rows != rows.T).nnz > 0
        evidence = f"the matrix is {'not ' if directed else ''}symmetric"
        described = cls(rows.shape[0], entries.row, entries.col, directed=directed, evidence=evidence)
        if (entries.data == 1).all():
            return described
        return replace(described, columns=[Column(name, lambda: entries.data, conventional=True)])

    def line(self, edge: int) -> int | None:
        return None if self.lines is None else int(self.lines[edge])
