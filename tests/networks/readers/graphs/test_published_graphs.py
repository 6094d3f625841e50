import csv
import re

import networkx as nx
import numpy as np
import pytest

from wmm_dash import read_network


def test_every_published_graph_file_has_the_listed_nodes_and_links(published_data):
    with (published_data / "manifest.tsv").open() as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t"))
    rows = [row for row in rows if re.search(r"\.(gml|graphml|gexf|net|dl|json)\b", row["file"])]
    assert len(rows) >= 11
    for row in rows:
        network = read_network(published_data / row["file"])
        assert (network.size, network.to_scipy().nnz) == (int(row["nodes"]), int(row["links"])), row["file"]


@pytest.mark.parametrize(
    "file", ["lesmis.gml", "miserables.json", "sigma_lesmis_data.json", "LesMiserables.gexf"]
)
def test_les_miserables_has_the_same_weights_in_every_format(published_data, file):
    folder = published_data / "published"
    expected = nx.to_numpy_array(nx.read_gml(folder / "lesmis.gml"), weight="value")
    network = read_network(folder / file, direction="undirected")
    assert np.array_equal(network.to_scipy().toarray(), expected)
    assert network.labels[11] == "Valjean"


def test_the_airline_weights_agree_with_networkx(published_data):
    path = published_data / "published" / "USAir97.net"
    graph = nx.Graph(nx.parse_pajek(re.sub(r"\*Arcs\s*", "", path.read_text())))
    assert np.array_equal(read_network(path).to_scipy().toarray(), nx.to_numpy_array(graph))


def test_the_political_networks_keep_each_nodes_leaning(published_data):
    blogs, books = (read_network(published_data / "published" / f"pol{n}.gml") for n in ("blogs", "books"))
    assert blogs.attributes["value"].dtype == float
    assert blogs.attributes["value"].sum() == 732
    assert set(books.attributes["value"]) == {"l", "n", "c"}


def test_the_karate_clubs_second_matrix_can_be_chosen(published_data):
    path = published_data / "published" / "Zachary_Karate_Club.dl"
    both = np.loadtxt(path, skiprows=7)
    assert np.array_equal(read_network(path).to_scipy().toarray(), both[:34])
    assert np.array_equal(read_network(path, weight="ZACHC").to_scipy().toarray(), both[34:])
