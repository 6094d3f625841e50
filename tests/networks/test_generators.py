from collections import Counter

import networkx as nx
import numpy as np
import pytest

import wmm_dash as wmm
from wmm_dash.networks.generators import GENERATORS


def matrix(name, **parameters):
    return wmm.generate(name, **parameters).to_scipy()


@pytest.mark.parametrize("name", GENERATORS)
def test_every_generator_gives_a_simple_undirected_graph_decided_by_the_seed(name):
    one, same, other = (matrix(name, nodes=400, seed=seed) for seed in (1, 1, 2))
    assert one.shape == (400, 400)
    assert one.has_canonical_format
    assert (one != one.T).nnz == one.diagonal().sum() == (one != same).nnz == 0
    assert ((one != other).nnz > 0) == GENERATORS[name].random


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("cycle", nx.cycle_graph(16)),
        ("prism", nx.circular_ladder_graph(8)),
        ("lattice", nx.grid_2d_graph(4, 4)),
        ("complete", nx.complete_graph(16)),
    ],
)
def test_regular_graphs_are_the_usual_ones(name, graph):
    np.testing.assert_array_equal(matrix(name, nodes=16).toarray(), nx.to_numpy_array(graph))


def test_ba_grows_from_a_star_with_a_power_law_tail():
    network = wmm.generate("ba", nodes=50_000, seed=1)
    assert network.links == 2 * (9 + 7 * 49_990)
    np.testing.assert_array_equal(network.to_scipy()[:10, :10].toarray(), nx.to_numpy_array(nx.star_graph(9)))
    for degree in (8, 14, 50):
        assert np.mean(network.out_degrees >= degree) == pytest.approx(56 / (degree * (degree + 1)), rel=0.08)


def test_ws_rewires_a_share_p_of_the_ring_and_keeps_either_end():
    assert (
        matrix("ws", nodes=30, p=0) != nx.to_scipy_sparse_array(nx.watts_strogatz_graph(30, 6, 0))
    ).nnz == 0
    links = matrix("ws", nodes=20_000, p=0.3, seed=1).tocoo()
    reach = np.abs(links.row - links.col)
    assert np.mean(np.minimum(reach, 20_000 - reach) > 3) == pytest.approx(0.3, abs=0.01)
    assert wmm.generate("ws", p=1, seed=1).out_degrees.min() < 3, "always keeping one side leaves 3 or more"


@pytest.mark.parametrize("nodes", [200, 2500])
def test_the_configuration_model_has_exactly_the_two_degrees(nodes):
    degrees = wmm.generate("configuration", nodes=nodes, seed=1).out_degrees
    assert Counter(degrees) == {11: 0.9 * nodes, 101: 0.1 * nodes}


def test_an_odd_degree_sum_is_mended_and_noted():
    network = wmm.generate("configuration", nodes=11, k1=3, share=1, seed=1)
    assert list(network.out_degrees) == [4] + [3] * 10
    assert "Node 0 has degree 4" in network.notes[0]


def test_rewiring_keeps_degrees_and_mutual_links():
    network = wmm.generate("configuration", nodes=300, annealed=True, seed=1)
    heard = network.rewire(np.random.default_rng(1))
    listeners = np.repeat(np.arange(300), network.out_degrees)
    assert Counter(zip(listeners, heard, strict=True)) == Counter(zip(heard, listeners, strict=True))


@pytest.mark.parametrize("nodes", [8, 9])
def test_er_can_reach_every_pair(nodes):
    assert wmm.generate("er", nodes=nodes, degree=nodes - 1).links == nodes * (nodes - 1)


def test_er_and_sbm_have_the_mean_degrees_asked_for():
    assert wmm.generate("er", nodes=20_000, degree=6, seed=1).out_degrees.mean() == pytest.approx(6, rel=0.02)
    network = wmm.generate("sbm", nodes=20_000, blocks=3, degree_in=9, degree_out=2, seed=1)
    links, block = network.to_scipy().tocoo(), network.attributes["block"]
    inside = block[links.row] == block[links.col]
    assert (inside.sum() / 20_000, (~inside).sum() / 20_000) == pytest.approx((9, 2), rel=0.03)


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("torus", {}, 'no generator "torus"'),
        ("ba", {"p": 0.1}, 'no parameter "p"; it takes nodes, m, k'),
        ("ba", {"k": 11}, "k must be at most m"),
        ("ba", {"nodes": 5}, "nodes must be at least m"),
        ("ba", {"nodes": 10.5}, "whole number"),
        ("ws", {"b": 5}, "b must be even"),
        ("prism", {"nodes": 7}, "even"),
        ("lattice", {"nodes": 1000}, "961 or 1,024"),
        ("configuration", {"nodes": 50}, "too high for 50 nodes"),
        ("configuration", {"nodes": 12, "k1": 1, "k2": 11, "share": 0.5}, "too high"),
        ("er", {"nodes": 5}, "degree must be at most 4"),
        ("ba", {"seed": -1}, "seed must be"),
    ],
)
def test_impossible_parameters_are_named(name, parameters, message):
    with pytest.raises(wmm.InputError, match=message):
        wmm.generate(name, **parameters)
