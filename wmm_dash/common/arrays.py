"""Names for the array types that the package passes around."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]

_Array = TypeVar("_Array", bound=np.ndarray)


def frozen(array: _Array) -> _Array:
    """Make an array read-only, so that threads and pages can share it."""
    array.setflags(write=False)
    return array


def sums(sets: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of the values in each numbered set. NumPy's types take `bincount` to give integers."""
    return np.asarray(np.bincount(sets, values, count), np.float64)
