"""A script that rewrites a MATLAB v7.3 file on standard input as a level 5 file on standard output.

Its arguments are the most bytes to unpack and the deepest structure to enter. See `mat73.py`.
"""

import io
import sys
from collections.abc import Iterator
from typing import Any

TOO_LARGE = 3
_NUMERIC = (b"double", b"single", b"logical", b"int", b"uint")


class Converter:
    def __init__(self, budget: int) -> None:
        self.budget = budget

    def variables(self, group: Any, depth: int, prefix: str = "") -> Iterator[tuple[str, Any]]:
        import h5py

        for name in group:
            if name.startswith("#") or (item := _member(group, name)) is None:
                continue
            if "MATLAB_sparse" in item.attrs:
                if "data" not in item or _member(item, "data").dtype.kind in "biuf":
                    yield prefix + name, self._sparse(item)
            elif isinstance(item, h5py.Group):
                if depth:
                    yield from self.variables(item, depth - 1, f"{prefix}{name}.")
            elif _is_real_matrix(item):
                yield prefix + name, self._values(item).T  # MATLAB stores columns first.

    def _sparse(self, group: Any) -> Any:
        from scipy import sparse

        starts = self._values(_member(group, "jc")).ravel()
        shape = (int(group.attrs["MATLAB_sparse"]), len(starts) - 1)
        if "data" not in group:
            return sparse.csc_array(shape)
        rows, data = (self._values(_member(group, name)).ravel() for name in ("ir", "data"))
        matrix = sparse.csc_array((data.astype(float), rows.astype(int), starts.astype(int)), shape)
        matrix.check_format(full_check=True)
        return matrix

    def _values(self, dataset: Any) -> Any:
        if dataset.external or dataset.is_virtual:
            raise ValueError("the values are in another file")
        self.budget -= dataset.nbytes
        if self.budget < 0:
            sys.exit(TOO_LARGE)
        return dataset[()]


def _member(group: Any, name: str) -> Any:
    """None for a link, which could lead to another file."""
    import h5py

    return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None


def _is_real_matrix(dataset: Any) -> bool:
    kind = dataset.attrs.get("MATLAB_class", b"double")
    numeric = (kind.encode() if isinstance(kind, str) else kind).startswith(_NUMERIC)
    return (
        numeric and dataset.ndim == 2 and dataset.dtype.kind in "biuf" and "MATLAB_empty" not in dataset.attrs
    )


def main(budget: int, depth: int) -> None:
    import h5py
    from scipy.io import savemat

    converted = io.BytesIO()
    with h5py.File(io.BytesIO(sys.stdin.buffer.read())) as file:
        savemat(converted, dict(Converter(budget).variables(file, depth)))
    sys.stdout.buffer.write(converted.getbuffer())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
