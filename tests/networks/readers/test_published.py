import csv

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, mmread

from wmm_dash.common.errors import InputError
from wmm_dash.networks.readers import read_network


def test_every_file_has_the_nodes_and_links_in_the_manifest(published_data, subtests):
    with (published_data / "manifest.tsv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    assert rows
    for row in rows:
        with subtests.test(row["file"]):
            if row["links"] == "refused":
                with pytest.raises(InputError):
                    read_network(published_data / row["file"])
            else:
                network = read_network(published_data / row["file"])
                assert (network.size, network.links) == (int(row["nodes"]), int(row["links"]))


def test_the_matrix_from_r_agrees_with_pandas(published_data):
    path = published_data / "published" / "lesmis-mat.csv"
    network, expected = read_network(path), pd.read_csv(path, index_col=0)
    assert list(network.labels) == list(expected.index.str.strip())
    np.testing.assert_array_equal(network.to_scipy().toarray(), expected)


def test_the_workbook_agrees_with_pandas(published_data, links):
    path = published_data / "published" / "cora_edges.xlsx"
    pairs = pd.read_excel(path, index_col=0, dtype=str).to_numpy()[:, :2]
    assert links(path.read_bytes()) == {pair: 1 for a, b in pairs for pair in ((a, b), (b, a))}


@pytest.mark.parametrize("name", ["ca-netscience.mtx", "socfb-Caltech36.mtx"])
def test_matrix_market_agrees_with_scipy(published_data, tmp_path, name):
    path = published_data / "published" / name
    (tmp_path / name).write_bytes(b"%%" + path.read_bytes().lstrip(b"%"))
    assert (read_network(path).to_scipy() != mmread(tmp_path / name, spmatrix=False)).nnz == 0


@pytest.mark.parametrize(
    ("name", "separator", "skip", "column"),
    [
        ("out.moreno_highschool_highschool", " ", 2, 2),
        ("asoiaf-book1-edges.csv", ",", 1, 3),
        ("congress.edgelist", " ", 0, 3),
    ],
)
def test_published_weights_are_exact(published_data, links, name, separator, skip, column):
    path = published_data / "published" / name
    rows = [line.strip(" }").split(separator) for line in path.read_text().splitlines()[skip:]]
    assert {(row[0], row[1]): float(row[column]) for row in rows}.items() <= links(path.read_bytes()).items()


def test_facebook100_agrees_with_scipy(published_data):
    path = published_data / "facebook100" / "Caltech36.mat"
    network, expected = read_network(path), loadmat(path, spmatrix=False)
    assert (network.to_scipy() != expected["A"]).nnz == 0
    np.testing.assert_array_equal(np.column_stack(list(network.attributes.values())), expected["local_info"])
    assert read_network(path, largest_component=True).size == 762


def test_a_published_signed_network_needs_a_decision(published_data):
    path = published_data / "published" / "soc-sign-bitcoinalpha.csv.gz"
    with pytest.raises(InputError, match="1,536 negative weights"):
        read_network(path)
    positive, unweighted = read_network(path, drop_negative=True), read_network(path, weight="none")
    assert positive.size == unweighted.size == 3783
    assert unweighted.links - positive.links == 1536
    assert positive.weights.max() == 10
