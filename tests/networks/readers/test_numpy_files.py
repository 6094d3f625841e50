import gzip

import numpy as np
import pytest
from scipy import sparse

from tests.networks.readers.writers import npy, npz, written, zipped
from wmm_dash.common.errors import InputError

MATRIX = np.array([[0, 2, 0], [0, 0, 3], [1, 0, 0]])
SAVED = {
    **{kind: npz(sparse.coo_array(MATRIX).asformat(kind)) for kind in ("csr", "csc", "coo", "bsr", "dia")},
    "npy": npy(MATRIX),
    "big-endian, columns first": npy(np.asfortranarray(MATRIX, ">f4")),
    "savez": written(lambda stream: np.savez(stream, A=MATRIX, names=["a", "b", "c"])),
    "gzipped": gzip.compress(npy(MATRIX)),
    "zipped": zipped({"net.npz": npz(sparse.csr_array(MATRIX))}),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_matrix_is_read_as_it_was_saved(read, form):
    np.testing.assert_array_equal(read(SAVED[form]).to_scipy().toarray(), MATRIX)


def csr(**changes):
    parts = {"format": b"csr", "shape": [2, 2], "data": [1, 1], "indices": [1, 0], "indptr": [0, 1, 2]}
    return written(lambda stream: np.savez(stream, **parts | changes))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([{}])), "pickled"),
        (npy(np.ones((2, 3))), "2 × 3"),
        (npy(MATRIX)[:-1], "cut off"),
        (csr(indices=[1, 10**6]), "damaged"),
        (csr(indptr=[0, 10**6, 0]), "damaged"),
        (csr(shape=[10**12, 10**12]), "limit"),
    ],
    ids=["pickle", "not square", "cut", "index", "pointer", "size"],
)
def test_a_faulty_file_is_refused_with_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
