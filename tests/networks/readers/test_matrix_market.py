import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from tests.networks.readers.writers import written
from wmm_dash.common.errors import InputError

GENERAL = np.array([[0, 2, 0.5, 0], [1, 4, 0, 0], [0, 3, 0, 0], [0, 0, 0, 0]])


@pytest.mark.parametrize("store", [np.asarray, sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_what_scipy_writes_is_read_back_exactly(read, store, symmetry):
    matrix = GENERAL if symmetry == "general" else GENERAL + GENERAL.T
    network = read(written(lambda stream: mmwrite(stream, store(matrix), symmetry=symmetry)))
    assert network.directed == (symmetry == "general")
    np.testing.assert_array_equal(network.to_scipy().toarray(), matrix)


def test_a_pattern_under_a_single_percent_sign_is_read(links):
    text = "%MatrixMarket matrix coordinate pattern symmetric \n3 3 1\n2 1\n"
    assert links(text) == {("1", "2"): 1, ("2", "1"): 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("real general\n", "cut off before the size"),
        ("real general\n3 3 2\n1 2 1\n", "cut off: it promises 2 entries but lists 1"),
        ("real general\n3 3 1\n1 2", "line 3: the weight is missing"),
        ("real general\n3 3 1\n1 2 1\n2 3 1\n", "line 4: there are more"),
        ("real general\n3 4 1\n1 2 1\n", "line 2: the matrix is not square"),
        ("real general\n3 3 1\n0 2 1\n", 'line 3: index "0" is not from 1 to 3'),
        ("real general\n3 3 999999999999\n", "limit"),
        ("real skew-symmetric\n3 3 1\n2 1 1\n", "line 3: weight -1 is negative"),
        ("complex general\n3 3 1\n1 2 1 1\n", "not a matrix of real numbers"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read("%%MatrixMarket matrix coordinate " + text)


def test_fortran_exponents_are_numbers(links):
    text = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1.5D+00\n2 1 2.5d-1\n"
    assert links(text) == {("1", "2"): 1.5, ("2", "1"): 0.25}
