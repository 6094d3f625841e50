"""MATLAB files up to v7 that hold an adjacency matrix, such as those of Facebook100."""

import io
import struct
import zlib
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ...errors import InputError, quote
from . import mat5
from .description import Description
from .source import Source

_USUAL_NAMES = ("a", "adj", "adjacency", "network", "w")
_LOCAL_INFO = ("status", "gender", "major", "second_major", "dorm", "year", "high_school")
_LEVEL_4_TYPES = {10 * precision + kind for precision in range(6) for kind in range(3)}
_DAMAGE = (ValueError, TypeError, IndexError, KeyError, OverflowError, zlib.error)


def recognises(source: Source) -> bool:
    version = source.data[124:128]
    return version in (b"\x00\x01IM", b"\x01\x00MI") or source.data[:10] == b"MATLAB 5.0" or _level_4(source)


def read(source: Source) -> Description:
    matrices = _load(source)
    name = _adjacency_name(matrices, source)
    matrix = matrices[name]
    size = matrix.shape[0]
    source.check_counts(size, matrix.nnz if sparse.issparse(matrix) else int(np.count_nonzero(matrix)))
    source.notes.append(f"The network is the matrix {quote(name)}; its nodes are numbered from 0.")
    if not sparse.issparse(matrix):
        rows, columns = matrix.nonzero()
        matrix = sparse.coo_array((matrix[rows, columns].astype(np.float64), (rows, columns)), matrix.shape)
    return replace(Description.from_matrix(matrix, name), attributes=_attributes(matrices, size))


def _level_4(source: Source) -> bool:
    """These files have no signature, only five small integers and then a name."""
    if len(source.data) < 22:
        return False
    for order, machine in (("<", 0), (">", 1000)):
        kind, _, _, imaginary, length = struct.unpack_from(order + "5I", source.data)
        if kind - machine in _LEVEL_4_TYPES and imaginary < 2 and 1 < length <= 64:
            return source.data[20:21].isalpha()
    return False


def _load(source: Source) -> dict[str, Any]:
    try:
        if _level_4(source):
            return _load_level_4(source)
        if len(source.data) < mat5.HEADER_BYTES:
            raise mat5.Damaged
        return mat5.Reader(source).matrices()
    except InputError:
        raise
    except _DAMAGE as error:
        raise source.error("the MATLAB file is damaged or cut off") from error


def _load_level_4(source: Source) -> dict[str, Any]:
    """SciPy's reader for this level is plain Python, and it checks the indices of a sparse matrix."""
    from scipy.io.matlab import MatReadError, loadmat

    try:
        with np.errstate(all="raise"):
            variables = loadmat(io.BytesIO(source.data), spmatrix=False)
    except (MatReadError, FloatingPointError) as error:
        raise mat5.Damaged from error
    return {name: value for name, value in variables.items() if value.ndim == 2 and value.dtype.kind in "fiu"}


def _adjacency_name(matrices: dict[str, Any], source: Source) -> str:
    square = [name for name, matrix in matrices.items() if matrix.shape[0] == matrix.shape[1] > 1]
    for usual in _USUAL_NAMES:
        for name in square:
            if name.rpartition(".")[2].lower() == usual:
                return name
    if len(square) == 1:
        return square[0]
    if square:
        listed = ", ".join(map(quote, square[:5]))
        raise source.error(f'there are several square matrices ({listed}); name the network "A"')
    shapes = [f"{quote(name)} is {m.shape[0]:,} × {m.shape[1]:,}" for name, m in list(matrices.items())[:5]]
    raise source.error("; ".join(["there is no square matrix of real numbers", *shapes]))


def _attributes(matrices: dict[str, Any], size: int) -> dict[str, NDArray[Any]]:
    """The columns of Facebook100's `local_info`, and any vector with a value for each node."""
    attributes = {}
    for name, matrix in matrices.items():
        if sparse.issparse(matrix):
            continue
        if matrix.shape in ((size, 1), (1, size)):
            attributes[name] = _widened(matrix.ravel())
        elif name == "local_info" and matrix.shape[0] == size and matrix.shape[1] <= 100:
            numbered = [f"local_info_{index + 1}" for index in range(matrix.shape[1])]
            names = _LOCAL_INFO if len(numbered) == len(_LOCAL_INFO) else numbered
            attributes.update(zip(names, map(_widened, matrix.T), strict=True))
    return attributes


def _widened(values: NDArray[Any]) -> NDArray[Any]:
    """MATLAB stores whole numbers in the narrowest type that fits, where arithmetic would wrap around."""
    return values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
