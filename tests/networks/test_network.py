import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import wmm_dash as wmm


def test_weights_round_trip_and_can_be_normalised():
    weights = [[0, 3, 1], [0, 0, 0], [2, 0, 2]]
    network = wmm.Network.from_scipy(sparse.coo_matrix(weights))
    assert (network.size, network.links, network.directed, network.weighted) == (3, 4, True, True)
    assert network.to_scipy().toarray().tolist() == weights
    assert network.to_scipy(normalise=True).toarray().tolist() == [[0, 0.75, 0.25], [0, 0, 0], [0.5, 0, 0.5]]


def test_a_network_shares_no_array_with_its_caller():
    weights = sparse.csr_array([[0.0, 2], [3, 0]])
    network = wmm.Network.from_scipy(weights)
    weights.data[:] = network.to_scipy().data[:] = 9
    assert list(network.weights) == [2, 3]
    with pytest.raises(ValueError, match="read-only"):
        network.csr()[1][0] = 0


def test_networkx_arcs_point_from_listener_to_speaker_and_keep_labels():
    graph = nx.MultiDiGraph([("ann", "bo", {"weight": 2}), ("ann", "bo"), ("bo", "bo")])
    graph.nodes["bo"]["age"] = 30
    network = wmm.Network.from_networkx(graph)
    assert network.to_scipy().toarray().tolist() == [[0, 3], [0, 1]]
    assert (list(network.labels), list(network.attributes["age"])) == (["ann", "bo"], [None, 30])


def test_the_largest_component_keeps_the_original_labels():
    network = wmm.Network.from_networkx(nx.DiGraph(["xy", "ab", "ba", "bc"]))
    assert list(network.largest_component().labels) == ["a", "b", "c"]
    strong = network.largest_component(strong=True)
    assert list(strong.labels) == ["a", "b"]
    assert strong.notes == ("Kept the largest strongly connected component: 2 of 5 nodes.",)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (np.ones((2, 3)), "square, not 2 × 3"),
        ([[0, -1], [1, 0]], r"entry \[0, 1\] is -1"),
        ([[0, 1], [np.nan, 0]], r"entry \[1, 0\] is nan"),
        ([[1j]], "real numbers"),
        ([["a"]], "matrix of numbers"),
        (np.ones((0, 0)), "1 to"),
    ],
)
def test_a_bad_matrix_is_named(weights, message):
    with pytest.raises(wmm.InputError, match=message):
        wmm.Network.from_scipy(weights)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph])
def test_a_networkx_graph_keeps_its_self_loops(kind):
    graph = kind([(0, 1), (1, 0), (2, 2, {"weight": 0.3})])
    for network in (
        wmm.Network.from_networkx(graph),
        wmm.Network.from_scipy(nx.to_scipy_sparse_array(graph, format="coo")),
    ):
        assert network.to_scipy().diagonal().tolist() == [0, 0, 0.3]


def test_a_whole_name_wins_over_a_part_of_one():
    network = wmm.Network.from_networkx(nx.path_graph(["Hana", "Ana", "Joanna", "BO", "Bo"]))
    assert [network.find(text) for text in ("ana", "han", "Bo")] == [1, 0, 4]
    with pytest.raises(wmm.InputError, match="could mean"):
        network.find("an")
